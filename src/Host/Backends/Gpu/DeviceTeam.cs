using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using ILGPU.Runtime;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;

namespace SvEir.Host.Backends.Gpu;

/// <summary>Shares batches among devices whose kernels are loaded. A faster device comes back sooner for more.</summary>
internal sealed class DeviceTeam(IReadOnlyList<ComputeDevice> devices, DeviceSettings settings) : IBackend
{
    /// <summary>A slice is divided among its policies' structures, and a device collects one share while it computes the next.</summary>
    private const int FillsInASlice = 4;

    /// <summary>Those that can filter too, once they have been tested for it.</summary>
    private ComputeDevice[]? filtering;

    public string Name => devices[0].Backend;

    public string Description
    {
        get
        {
            string names = string.Join(" and ", devices.Select(device => device.Name));
            return devices.Any(device => device.Compiled.AnyUsed) ? $"{Name}, {names}, compiled kernel" : $"{Name}, {names}";
        }
    }

    public int Threads => settings.Threads;

    public int WantedLanes => FillsInASlice * devices.Sum(device => device.BusyLanes);

    /// <summary>Compiles for and tests all devices at once, and gives those that pass and a sentence about each other.</summary>
    public static (ComputeDevice[] Usable, string[] Refusals) Test(IReadOnlyList<ComputeDevice> devices, bool deterministic) =>
        Test(devices, device => device.Refusal(deterministic));

    public void Run(IEnumerable<Batch> batches)
    {
        using IEnumerator<Batch> source = batches.GetEnumerator();
        var queue = new ShareQueue(source, devices.Count);

        // Every device has a share before any has two.
        Share?[] firstShares = [.. devices.Select(queue.Next)];
        List<Task> serving = [];
        foreach ((ComputeDevice device, Share? firstShare) in devices.Zip(firstShares))
        {
            serving.Add(StartServing(queue, device, device.Runners[0], firstShare));
            serving.Add(StartServing(queue, device, device.Runners[1], null));
        }
        Task.WaitAll(serving);

        if (queue.Failure is not var (error, culprit))
        {
            return;
        }
        if (error is AcceleratorException or DeviceException)
        {
            throw new DeviceException($"{culprit.Label} failed: {DriverErrors.Describe(error)}.") { Unfinished = queue.Unfinished };
        }
        ExceptionDispatchInfo.Throw(error);
    }

    public void Filter(FilterRun[] runs)
    {
        filtering ??= TestForFilters();
        var shares = new ConcurrentQueue<FilterRun[]>(runs.GroupBy(run => run.Batch).SelectMany(batch =>
        {
            int even = (batch.Count() + filtering.Length - 1) / filtering.Length;
            return batch.Chunk(Math.Min(even, filtering.Max(device => device.Filters.FiltersAtOnce(batch.Key))));
        }));
        if (OnEach(filtering, device => ServeFilters(shares, device)).FirstOrDefault(failure => failure is not null) is { } first)
        {
            throw new DeviceException(first);
        }
    }

    /// <summary>The devices are their finder's to dispose of.</summary>
    public void Dispose() { }

    private static (ComputeDevice[] Usable, string[] Refusals) Test(IReadOnlyList<ComputeDevice> devices, Func<ComputeDevice, string?> test)
    {
        string?[] refusals = OnEach(devices, test);
        return ([.. devices.Where((_, index) => refusals[index] is null)], [.. refusals.OfType<string>()]);
    }

    /// <summary>Side by side, with a thread for each.</summary>
    private static string?[] OnEach(IReadOnlyList<ComputeDevice> devices, Func<ComputeDevice, string?> work)
    {
        Task<string?>[] tasks = [.. devices.Select(device => Task.Factory.StartNew(
            () => work(device), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        return Task.WhenAll(tasks).GetAwaiter().GetResult();
    }

    private ComputeDevice[] TestForFilters()
    {
        (ComputeDevice[] usable, string[] refusals) = Test(devices, device => device.FilterRefusal());
        if (usable.Length == 0)
        {
            throw new DeviceException(string.Join(' ', refusals));
        }
        Array.ForEach(refusals, settings.Note);
        return usable;
    }

    /// <summary>Says what went wrong, if the device fails.</summary>
    private string? ServeFilters(ConcurrentQueue<FilterRun[]> shares, ComputeDevice device)
    {
        try
        {
            while (shares.TryDequeue(out FilterRun[]? share))
            {
                device.Filters.Run(share, settings);
            }
            return null;
        }
        catch (Exception error) when (error is AcceleratorException or DeviceException)
        {
            shares.Clear();
            return $"{device.Label} failed: {DriverErrors.Describe(error)}.";
        }
    }

    private Task StartServing(ShareQueue queue, ComputeDevice device, DeviceRunner runner, Share? first) => Task.Factory.StartNew(
        () => Serve(queue, device, runner, first), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Serve(ShareQueue queue, ComputeDevice device, DeviceRunner runner, Share? first)
    {
        try
        {
            for (Share? next = first ?? queue.Next(device); next is { } share; next = queue.Next(device))
            {
                runner.Run(share, settings);
                queue.Finish(share);
            }
        }
        catch (Exception error)
        {
            queue.Fail(error, device);
        }
    }
}
