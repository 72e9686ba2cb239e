using SvEir.Host.Backends.Gpu;
using SvEir.Host.Models;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Text;

namespace SvEir.Host.Backends;

/// <summary>
/// Starts on the CPU, and moves to the GPUs once a job has proved large enough to repay compiling for them, if they pass the
/// self-test and win a short race. The digits are the same on both, so it can move, or move back, in the middle of a job.
/// </summary>
/// <param name="find">The devices of a back end. Until it is called, neither ILGPU nor a driver is loaded.</param>
internal sealed class AutoBackend(IBackend cpu, Func<string, ComputeDevice[]> find, DeviceSettings settings) : IBackend
{
    /// <summary>Roughly what one thread does on a stochastic run; only the order of magnitude matters.</summary>
    private const double WorkPerSecond = 2e9;

    /// <summary>By kind of run, once they have been sought: the GPUs, or null if the CPU is to do it all.</summary>
    private readonly Dictionary<bool, Winner?> winners = [];
    private readonly List<ComputeDevice> found = [];
    private IBackend? used;
    private double seconds;
    private bool filtersFailed;

    /// <summary>Of work on the CPU, done or at hand: about what it costs to compile, test and race.</summary>
    public double LeastSeconds { get; init; } = 5;

    /// <summary>No GPU could gain on a smaller batch. The CPU's slices of a large model are not much larger, and must count.</summary>
    public int LeastLanes { get; init; } = 256;

    /// <summary>Over all the filters of a call. Each observation takes nine launches, which the race does not time.</summary>
    public int LeastParticles { get; init; } = 16_384;

    /// <summary>How many times as fast as the CPU the GPUs must be in the race.</summary>
    public double LeastGain { get; init; } = 1.2;

    /// <summary>Times the GPUs against the CPU, on a deterministic run or not.</summary>
    public Func<IBackend, IBackend, bool, RaceResult> Racing { get; init; } = Race.Run;

    public string Name => (used ?? cpu).Name;

    public string Description => used is null ? cpu.Description : $"{used.Description}; and on {cpu.Description}";

    public int Threads => cpu.Threads;

    /// <summary>The CPU's, until GPUs have won.</summary>
    public int WantedLanes => winners.Values.Max(winner => winner?.Gpus.WantedLanes) ?? cpu.WantedLanes;

    public void Run(IEnumerable<Batch> batches)
    {
        foreach ((bool onGpus, Batch first, IEnumerable<Batch> some) in BatchRuns.Of(batches, GoesToGpus))
        {
            bool deterministic = first.Program.Deterministic;
            if (!onGpus || winners[deterministic] is not { Gpus: var gpus })
            {
                cpu.Run(some);
                continue;
            }
            try
            {
                used = gpus;
                gpus.Run(some);
            }
            catch (DeviceException error)
            {
                settings.Note($"{error.Message} Going on with {cpu.Name}.");
                winners[deterministic] = null;
                cpu.Run(error.Unfinished);
            }
        }
    }

    public void Filter(FilterRun[] runs)
    {
        long particles = runs.Sum(run => (long)run.Batch.Particles);
        bool onGpus = !filtersFailed && particles >= LeastParticles && GoesToGpus(particles, runs[0].Batch.Program);
        if (!onGpus || winners[false] is not { Gpus: var gpus })
        {
            cpu.Filter(runs);
            return;
        }
        try
        {
            gpus.Filter(runs);
            used = gpus;
        }
        catch (DeviceException error)
        {
            settings.Note($"{error.Message} Going on with {cpu.Name}.");
            filtersFailed = true;
            cpu.Filter(runs);
        }
    }

    public void Dispose()
    {
        found.ForEach(device => device.Dispose());
        cpu.Dispose();
    }

    private bool GoesToGpus(Batch batch) => GoesToGpus(batch.Lanes, batch.Program);

    /// <summary>Counts the lanes' work towards <see cref="LeastSeconds"/>, and seeks GPUs when that is reached.</summary>
    private bool GoesToGpus(long lanes, StepProgram program)
    {
        if (lanes < LeastLanes)
        {
            return false;
        }
        bool deterministic = program.Deterministic;
        seconds += (double)lanes * Work.InAllSteps(program) / WorkPerSecond / Threads;
        if (seconds >= LeastSeconds && !winners.ContainsKey(deterministic))
        {
            winners[deterministic] = Choose(deterministic);
        }
        return winners.GetValueOrDefault(deterministic) is { } winner && lanes >= winner.LeastLanes;
    }

    /// <summary>CUDA comes first, since NVIDIA's GPUs are listed under both.</summary>
    private Winner? Choose(bool deterministic)
    {
        List<string> reasons = [];
        foreach (string name in (string[])[BackendTable.Cuda, BackendTable.OpenCl])
        {
            ComputeDevice[] devices = find(name);
            found.AddRange(devices);
            (ComputeDevice[] usable, string[] refusals) = DeviceTeam.Test([.. devices.Where(device => device.IsGpu)], deterministic);
            if (usable.Length > 0)
            {
                Array.ForEach(refusals, settings.Note);
                return Judge(usable, deterministic);
            }
            reasons.AddRange(refusals);
        }
        string reason = reasons.Count > 0 ? string.Join(' ', reasons) : "no GPU was found; sveir devices says why.";
        settings.Note($"Staying on {cpu.Name}: {reason}");
        return null;
    }

    private Winner? Judge(ComputeDevice[] gpus, bool deterministic)
    {
        // A long job comes to run compiled, so that is how the GPUs race.
        DeviceSettings racing = settings.Kernel == KernelChoice.Auto ? settings with { Kernel = KernelChoice.Compiled } : settings;
        var team = new DeviceTeam(gpus, settings);
        string description = team.Description;
        RaceResult race;
        try
        {
            race = Racing(new DeviceTeam(gpus, racing), cpu, deterministic);
        }
        catch (DeviceException error)
        {
            settings.Note($"Staying on {cpu.Name}: {error.Message}");
            return null;
        }
        Array.ForEach(gpus, gpu => gpu.Compiled.AnyUsed = false);

        string result = $"{description} ran a trial at {Figures.Readable(race.Gain)} times the speed of {cpu.Name}.";
        if (race.Gain < LeastGain)
        {
            settings.Note($"Staying on {cpu.Name}: {result}");
            return null;
        }
        settings.Note($"Moving to {team.Name}: {result}");
        return new Winner(team, race.LeastLanes);
    }

    /// <param name="LeastLanes">The CPU is faster over a smaller batch.</param>
    private sealed record Winner(IBackend Gpus, int LeastLanes);
}
