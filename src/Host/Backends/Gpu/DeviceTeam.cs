using System.Runtime.ExceptionServices;
using ILGPU.Runtime;
using SvEir.Host.Simulation;

namespace SvEir.Host.Backends.Gpu;

/// <summary>Shares batches among devices whose kernels are loaded. A faster device comes back sooner for more.</summary>
internal sealed class DeviceTeam(IReadOnlyList<ComputeDevice> devices, int threads) : IBackend
{
    public string Name => devices[0].Backend;

    public string Description => $"{Name}, {string.Join(" and ", devices.Select(device => device.Name))}";

    public int Threads => threads;

    public void Run(IEnumerable<Batch> batches)
    {
        using IEnumerator<Batch> source = batches.GetEnumerator();
        var gate = new Lock();
        Dictionary<Batch, int> unfinished = [];
        Share left = default;
        (Exception Error, ComputeDevice Device)? failure = null;

        // Every device has a share before any has two.
        Share?[] firstShares = [.. devices.Select(Next)];
        Task.WaitAll(devices.SelectMany((device, index) => device.Runners.Select((runner, turn) => Task.Factory.StartNew(
            () => Serve(device, runner, turn == 0 ? firstShares[index] : null),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))));
        if (failure is var (error, culprit))
        {
            ExceptionDispatchInfo.Throw(error is AcceleratorException or DeviceException
                ? new DeviceException($"{culprit.Label} failed: {DriverErrors.Describe(error)}.") { Unfinished = [.. unfinished.Keys] }
                : error);
        }

        void Serve(ComputeDevice device, DeviceRunner runner, Share? first)
        {
            try
            {
                for (Share? next = first ?? Next(device); next is { } share; next = Next(device))
                {
                    runner.Run(share, threads);
                    lock (gate)
                    {
                        if ((unfinished[share.Batch] -= share.Lanes) == 0)
                        {
                            unfinished.Remove(share.Batch);
                        }
                    }
                }
            }
            catch (Exception thrown)
            {
                lock (gate)
                {
                    failure ??= (thrown, device);
                }
            }
        }

        Share? Next(ComputeDevice device)
        {
            lock (gate)
            {
                if (failure is not null || (left.Lanes == 0 && !source.MoveNext()))
                {
                    return null;
                }
                if (left.Lanes == 0)
                {
                    left = new Share(source.Current, 0, unfinished[source.Current] = source.Current.Lanes);
                }
                int even = (left.Batch.Lanes + devices.Count - 1) / devices.Count;
                Share share = left with { Lanes = Math.Min(Math.Min(even, device.LanesAtOnce(left.Batch.Program)), left.Lanes) };
                left = new Share(left.Batch, left.FirstLane + share.Lanes, left.Lanes - share.Lanes);
                return share;
            }
        }
    }

    /// <summary>The devices are their finder's to dispose of.</summary>
    public void Dispose() { }
}
