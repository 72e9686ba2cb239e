using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Storage;

namespace SvEir.Host.Analyses.Inference;

/// <summary>
/// Keeps a sampler's state in the result's folder, from which the same job goes on after a kill. The file is the SHA-256 of the state,
/// and then the state as JSON. It is named after the job, so no other job reads or overwrites it.
/// </summary>
internal sealed class FitCheckpoint(InferencePlan plan, StagedFolder folder, Action<string> note)
{
    private const int Format = 1;

    /// <summary>Saving takes at most one part in this many of the time.</summary>
    private const int Thrift = 50;

    private readonly string name = NameOf(plan);
    private readonly Stopwatch sinceSaved = Stopwatch.StartNew();
    private TimeSpan lastSaving;

    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Null if there is nothing to go on from.</summary>
    public SamplerState? Resume()
    {
        if (folder.ReadCheckpoint(name) is not { } bytes)
        {
            return null;
        }
        ReadOnlySpan<byte> json = bytes.AsSpan(Math.Min(SHA256.HashSizeInBytes, bytes.Length));
        if (!bytes.AsSpan().StartsWith(SHA256.HashData(json)))
        {
            note($"The saved state of this fit in {folder.Location} is damaged, so it starts again.");
            return null;
        }
        SamplerState state = JsonSerializer.Deserialize<SamplerState>(json)!;
        int limit = plan.IterationsFor(state);
        if (state.Iterations.Count > limit || state.Abandoned.Exists(length => length >= plan.Iterations))
        {
            note($"The saved state of this fit in {folder.Location} is past {limit:N0} iterations, so it starts again.");
            return null;
        }
        string stage = state.IsWarm ? $"after {state.Iterations.Count:N0} iterations" : "in its warm-up";
        note($"Resuming the fit in {folder.Location}, {stage}.");
        return state;
    }

    public void SaveIfDue(SamplerState state)
    {
        if (sinceSaved.Elapsed >= Interval * Math.Max(1, Thrift * lastSaving.TotalSeconds))
        {
            Save(state);
        }
    }

    /// <summary>Chains that have not converged are kept, so that a higher limit goes on from them.</summary>
    public void Close(SamplerState state, bool converged)
    {
        if (converged)
        {
            folder.DropCheckpointsOnCommit();
        }
        else
        {
            Save(state);
        }
    }

    /// <summary>The limit of iterations changes no draw, so it is no part of the name.</summary>
    private static string NameOf(InferencePlan plan)
    {
        Scenario scenario = plan.Simulator.Scenario;
        TableEntry section = scenario.Document.Section(InferencePlan.Section).Without("iterations");
        string job = $"{Format} {Manifest.CurrentVersion}\n{scenario.With(InferencePlan.Section, section).ToToml()}";
        return $"fit-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(job)))[..32]}";
    }

    private void Save(SamplerState state)
    {
        sinceSaved.Restart();
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(state);
        folder.SaveCheckpoint(name, [.. SHA256.HashData(json), .. json]);
        lastSaving = sinceSaved.Elapsed;
        sinceSaved.Restart();
    }
}
