using System.Diagnostics;
using ILGPU;
using ILGPU.Runtime;
using SvEir.Host.Models;
using SvEir.Host.Simulation;
using SvEir.Kernels.Devices;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Gpu;

/// <summary>Runs some steps of the first lanes of a state, whose slots are a stride apart, and says how long its launches took.</summary>
internal delegate TimeSpan LegRunner<R>(ArrayView<R> state, int stride, Leg leg) where R : unmanaged;

/// <summary>A step program and its coefficients on a device, and the launches that run it.</summary>
internal sealed class DeviceSteps(ComputeDevice device, AcceleratorStream stream)
{
    private readonly DeviceBuffer code = new(device), segments = new(device), pool = new(device), offsets = new(device),
        firstOffsets = new(device);

    private delegate void Launcher<R>(
        AcceleratorStream stream, Index1D lanes, Launch launch, ArrayView<R> state, ArrayView<Instruction> code, ArrayView<int> segments,
        ArrayView<R> pool, ArrayView<int> offsets, ArrayView<int> firstOffsets) where R : unmanaged;

    /// <summary>Rows start at multiples of a warp, unless there is less than one.</summary>
    public static int StrideFor(int lanes) =>
        lanes < ComputeDevice.Warp ? lanes : (lanes + ComputeDevice.Warp - 1) / ComputeDevice.Warp * ComputeDevice.Warp;

    /// <summary>What it returns serves until the next call.</summary>
    /// <param name="compiled">If null, the interpreter runs every step; else only the set-up.</param>
    /// <param name="pointOffsets">Point by coefficient: where each starts in <paramref name="numbers"/>.</param>
    /// <param name="laneOffsets">By lane: where its point starts in <paramref name="pointOffsets"/>.</param>
    public LegRunner<R> Load<R>(
        StepProgram program, Kernel? compiled, ReadOnlySpan<R> numbers, ReadOnlySpan<int> pointOffsets, ReadOnlySpan<int> laneOffsets)
        where R : unmanaged
    {
        int lanes = laneOffsets.Length;
        ArrayView<int> firstOffsetView = firstOffsets.Upload(stream, laneOffsets), offsetView = offsets.Upload(stream, pointOffsets);
        ArrayView<int> segmentView = segments.Upload<int>(stream, program.Segments);
        ArrayView<Instruction> codeView = code.Upload<Instruction>(stream, program.Code);
        ArrayView<R> poolView = pool.Upload(stream, numbers);
        var setUp = device.InterpreterFor(program.Deterministic).CreateLauncherDelegate<Launcher<R>>();
        Launcher<R> steps = compiled?.CreateLauncherDelegate<Launcher<R>>() ?? setUp;
        return Run;

        TimeSpan Run(ArrayView<R> state, int stride, Leg leg)
        {
            TimeSpan total = TimeSpan.Zero;
            Pacing.Run(program, leg.FirstStep, leg.EndStep, device.LaunchTime, (first, end) =>
            {
                long start = Stopwatch.GetTimestamp();
                Launcher<R> launch = first == Leg.SetUp ? setUp : steps;
                launch(
                    stream, lanes, new Launch(stride, first, end, program.Sections, leg.Seed), state, codeView, segmentView, poolView,
                    offsetView, firstOffsetView);
                stream.Synchronize();
                TimeSpan taken = Stopwatch.GetElapsedTime(start);
                device.LongestLaunch = taken > device.LongestLaunch ? taken : device.LongestLaunch;
                total += taken;
                return taken;
            });
            return total;
        }
    }

    public void Release()
    {
        foreach (DeviceBuffer buffer in (DeviceBuffer[])[code, segments, pool, offsets, firstOffsets])
        {
            buffer.Release();
        }
    }
}
