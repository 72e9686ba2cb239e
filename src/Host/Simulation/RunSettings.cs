using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation;

/// <summary>A scenario's [run] section. Command-line options are written into it, so the stored scenario repeats the run.</summary>
/// <param name="Replicates">1 in a deterministic run, unless inputs are uncertain.</param>
/// <param name="ChosenPolicies">Null if none were named.</param>
/// <param name="Period">The period that a table or report leads with.</param>
internal sealed record RunSettings(int Replicates, long Seed, bool Deterministic, IReadOnlyList<string>? ChosenPolicies, Period Period)
{
    public const int DefaultReplicates = 1000, DefaultSeed = 1, MaxReplicates = 1_000_000_000;

    /// <summary>The largest whole number that every TOML and JSON reader keeps exactly.</summary>
    public const long MaxSeed = (1L << 53) - 1;

    /// <summary>Asking for replicates asks for a stochastic run, unless a deterministic one is asked for too.</summary>
    public static Scenario Override(Scenario scenario, Entry? replicates, Entry? seed, bool deterministic, Entry? policies)
    {
        TableEntry run = scenario.Document.Section("run");
        Entry? mode = deterministic || replicates is not null ? new FlagEntry(deterministic, run.Place) : null;
        return scenario.With("run", run
            .With("replicates", replicates ?? run["replicates"] ?? new NumberEntry(DefaultReplicates, run.Place))
            .With("seed", seed ?? run["seed"] ?? new NumberEntry(DefaultSeed, run.Place))
            .With("deterministic", mode ?? run["deterministic"])
            .With("policies", policies ?? run["policies"]));
    }

    public static RunSettings Read(Scenario scenario)
    {
        TableEntry run = scenario.Document.Section("run").Allow(
            "replicates", "seed", "deterministic", "policies", "period", "keep", "uncertain", "draws", "states", "cost", "health",
            "more_is_better", "threshold", Detail.Key);
        bool deterministic = run["deterministic"]?.AsFlag() ?? false;
        int replicates = (int)(run["replicates"]?.AsWhole(1, MaxReplicates) ?? DefaultReplicates);
        string[]? named = run["policies"]?.AsList().Select(policy => policy.AsOneOf("policy", scenario.Policies)).ToArray();
        return new RunSettings(
            deterministic ? 1 : replicates, run["seed"]?.AsWhole(0, MaxSeed) ?? DefaultSeed, deterministic,
            named is null or [] ? null : [.. scenario.Policies.Where(named.Contains)],
            PeriodOf(scenario, run));
    }

    /// <summary>The period that a section names, or else the scenario's last.</summary>
    public static Period PeriodOf(Scenario scenario, TableEntry section) =>
        section["period"] is { } period ? scenario.PeriodNamed(TomlWriter.Word(period), period.Place) : scenario.Periods[^1];
}
