using System.Numerics;
using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using SvEir.Host.Models;
using SvEir.Host.Simulation;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Gpu;

/// <summary>
/// One thread's way into a device: its own stream, inputs and copy of the tallies. The state is the device's, and belongs to
/// whichever runner has the turn.
/// </summary>
internal sealed class DeviceRunner
{
    private const int LanesPerCollector = 1024;

    private readonly ComputeDevice device;
    private readonly DeviceBuffer state, tallies;
    private readonly Lock turn;
    private readonly AcceleratorStream stream;
    private readonly DeviceSteps steps;
    private byte[] received = [];

    private DeviceRunner(ComputeDevice device, DeviceBuffer state, Lock turn)
    {
        (this.device, this.state, this.turn, tallies) = (device, state, turn, new DeviceBuffer(device));
        stream = device.Accelerator.CreateStream();
        steps = new DeviceSteps(device, stream);
    }

    public static DeviceRunner[] PairFor(ComputeDevice device)
    {
        (DeviceBuffer state, Lock turn) = (new DeviceBuffer(device), new Lock());
        return [new(device, state, turn), new(device, state, turn)];
    }

    /// <summary>Runs the lanes and collects them, in smaller parts if the device's memory runs out.</summary>
    public void Run(Share share, DeviceSettings settings)
    {
        device.Accelerator.Bind();
        StepProgram program = share.Batch.Program;
        for (int done = 0; done < share.Lanes;)
        {
            int lanes = Math.Min(share.Lanes - done, device.LanesAtOnce(program));
            var part = new Share(share.Batch, share.FirstLane + done, lanes);
            bool collected = program.Deterministic ? TryRun<Double1, double>(part, settings) : TryRun<Single1, float>(part, settings);
            done += collected ? part.Lanes : 0;
        }
    }

    /// <summary>False if the lanes must be run again: fewer at once, or by the interpreter.</summary>
    private bool TryRun<R, T>(Share share, DeviceSettings settings) where R : unmanaged where T : unmanaged, INumber<T>
    {
        int stride = DeviceSteps.StrideFor(share.Lanes);
        ProgramKernel kernel = device.Compiled.For(share.Batch.Program, settings);
        Kernel? compiled = settings.Kernel == KernelChoice.Interpreted ? null : kernel.Loaded;
        try
        {
            (ArrayView<R> result, TimeSpan taken) = Compute<R>(share, stride, compiled);
            Receive(result);
            device.Timed(share.Lanes * Work.InAllSteps(share.Batch.Program), taken);
            kernel.AddInterpreted(compiled is null ? taken : TimeSpan.Zero);
        }
        catch (AcceleratorException error) when (compiled is not null && DriverErrors.MayComeFromAKernel(error))
        {
            device.Compiled.Withdraw(kernel, $"with a compiled kernel {DriverErrors.Describe(error)}", settings);
            return false;
        }
        catch (Exception error) when (DriverErrors.IsOutOfMemory(error))
        {
            // OpenCL allocates on first use, so this can come from a copy or a launch too.
            Shrink(share);
            return false;
        }

        if (compiled is not null && !IsSound<T>(kernel, share, stride))
        {
            device.Compiled.Withdraw(kernel, "a compiled kernel disagrees with the CPU", settings);
            return false;
        }
        if (compiled is not null)
        {
            device.Compiled.AnyUsed = true;
        }
        Collect<T>(share, stride, settings.Threads);
        return true;
    }

    /// <summary>Whether what a compiled kernel has just sent back may be used.</summary>
    private bool IsSound<T>(ProgramKernel kernel, Share share, int stride) where T : unmanaged, INumber<T>
    {
        if (!kernel.IsTrusted)
        {
            Share[] samples = SpotCheck.SamplesOf(share);
            if (!samples.All(sample => SpotCheck.Agrees(share, sample, Received<T>(), stride)))
            {
                return false;
            }
            kernel.AddAgreed(samples.Sum(sample => sample.Lanes));
        }

        // The other runner may have found it wrong meanwhile.
        return kernel.Loaded is not null;
    }

    private void Collect<T>(Share share, int stride, int threads) where T : unmanaged, INumber<T>
    {
        int parts = (share.Lanes + LanesPerCollector - 1) / LanesPerCollector;
        Parallel.For(0, parts, new ParallelOptions { MaxDegreeOfParallelism = threads }, part =>
        {
            int first = part * LanesPerCollector, lanes = Math.Min(LanesPerCollector, share.Lanes - first);
            share.Batch.Collect(share.FirstLane + first, lanes, Received<T>()[first..], stride);
        });
    }

    private ReadOnlySpan<T> Received<T>() where T : unmanaged => MemoryMarshal.Cast<byte, T>(received.AsSpan());

    /// <summary>Gives the tallies, still on the device, and how long its launches took.</summary>
    /// <param name="compiled">If null, the interpreter runs every step; else only the set-up.</param>
    private (ArrayView<R> Tallies, TimeSpan Taken) Compute<R>(Share share, int stride, Kernel? compiled) where R : unmanaged
    {
        (Batch batch, StepProgram program) = (share.Batch, share.Batch.Program);
        IEnumerable<int> lanes = Enumerable.Range(share.FirstLane, share.Lanes);
        LegRunner<R> advance = steps.Load(program, compiled, batch.Pool<R>(), batch.Offsets, [.. lanes.Select(batch.FirstOffsetOf)]);
        long tallyStart = (long)program.FirstTallySlot * stride, length = (long)program.Slots * stride;
        ArrayView<R> result = tallies.Reserve<R>(length - tallyStart);
        TimeSpan total = TimeSpan.Zero;

        lock (turn)
        {
            ArrayView<R> slots = state.Reserve<R>(length);
            slots.MemSetToZero(stream);
            foreach ((int index, Leg leg) in batch.Legs.Index())
            {
                if (!program.Deterministic)
                {
                    ReadOnlySpan<int> replicates = [.. lanes.Select(lane => batch.ReplicateOf(lane, index))];
                    slots.Cast<int>().SubView(Slots.Replicate * stride, replicates.Length).CopyFromCPU(stream, replicates);
                }
                total += advance(slots, stride, leg);
            }
            if (length > tallyStart)
            {
                slots.SubView(tallyStart).CopyTo(stream, result);
                stream.Synchronize();
            }
        }
        return (result, total);
    }

    private void Receive<R>(ArrayView<R> view) where R : unmanaged
    {
        int bytes = (int)view.LengthInBytes;
        received = received.Length >= bytes ? received : GC.AllocateUninitializedArray<byte>(bytes);
        view.CopyToCPU(stream, MemoryMarshal.Cast<byte, R>(received.AsSpan(0, bytes)));
    }

    private void Shrink(Share share)
    {
        long bytesPerLane = (long)share.Batch.Program.Slots * share.Batch.Program.BytesPerSlot;
        if (share.Lanes == 1)
        {
            throw new DeviceException($"it has too little free memory for even one replicate, of {bytesPerLane:N0} bytes");
        }
        lock (turn)
        {
            state.Release();
            tallies.Release();
            steps.Release();
            device.MostBytes = Math.Min(device.MostBytes, share.Lanes / 2 * bytesPerLane);
        }
    }
}
