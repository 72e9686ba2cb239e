using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Text;

namespace SvEir.Host.Backends.Gpu;

/// <summary>The cuda, opencl and ilgpu-cpu back ends: runs on those of some devices that pass the self-test.</summary>
internal sealed class DeviceBackend(IReadOnlyList<ComputeDevice> devices, DeviceSettings settings) : IBackend
{
    private readonly Dictionary<bool, DeviceTeam> teams = [];

    public string Name => devices[0].Backend;

    public string Description => LatestTeam.Description;

    public int Threads => settings.Threads;

    public int WantedLanes => LatestTeam.WantedLanes;

    public IReadOnlyList<ComputeDevice> Devices => devices;

    private DeviceTeam LatestTeam => teams.Values.LastOrDefault() ?? new DeviceTeam(devices, settings);

    /// <param name="numbers">If there are none, every GPU, or else every device.</param>
    public static DeviceBackend Open(string name, IReadOnlyList<int> numbers, DeviceSettings settings)
    {
        ComputeDevice[] found = Drivers.Find(name, settings.Threads);
        if (found.Length == 0)
        {
            throw new DeviceException($"{name} is not usable: {Drivers.WhyNone(name)}.");
        }
        if (numbers.Where(number => number >= found.Length).ToArray() is [int missing, ..])
        {
            string known = string.Join(", ", found.Select(device => $"{device.Number} ({device.Name})"));
            throw new InputException(new Place("--device"), $"there is no {name} device {missing}; this machine has {known}.");
        }
        bool anyGpu = found.Any(device => device.IsGpu);
        bool IsWanted(ComputeDevice device) => numbers.Count > 0 ? numbers.Contains(device.Number) : device.IsGpu == anyGpu;
        return new DeviceBackend([.. found.Where(IsWanted)], settings);
    }

    public void Run(IEnumerable<Batch> batches)
    {
        foreach ((bool deterministic, _, IEnumerable<Batch> some) in BatchRuns.Of(batches, batch => batch.Program.Deterministic))
        {
            TeamFor(deterministic).Run(some);
        }
    }

    public void Filter(FilterRun[] runs) => TeamFor(deterministic: false).Filter(runs);

    public void Dispose()
    {
        foreach (ComputeDevice device in devices)
        {
            device.Dispose();
        }
    }

    /// <summary>The first call for each kind of run compiles the kernel and tests each device.</summary>
    private DeviceTeam TeamFor(bool deterministic)
    {
        if (teams.TryGetValue(deterministic, out DeviceTeam? team))
        {
            return team;
        }
        (ComputeDevice[] usable, string[] refusals) = DeviceTeam.Test(devices, deterministic);
        if (usable.Length == 0)
        {
            throw new DeviceException(string.Join(' ', refusals));
        }
        Array.ForEach(refusals, settings.Note);
        teams[deterministic] = new DeviceTeam(usable, settings);
        return teams[deterministic];
    }
}
