using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using SvEir.Host.Backends.Gpu;
using SvEir.Kernels.Devices;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Tests.Backends;

/// <summary>ILGPU's CPU accelerator posing as a GPU, with the faults that a real one might have.</summary>
internal sealed class FakeGpu(int number = 0) : ComputeDevice("cuda", number, Drivers.Cpu(1))
{
    /// <summary>One context keeps what it has compiled, which saves a second for each fake.</summary>
    private static readonly Context Shared = KernelSource.CreateContext();

    private static readonly Lock Compiling = new();

    public override string Name => $"fake {Number}";

    public override bool IsGpu => true;

    /// <summary>Its stochastic kernel does not draw.</summary>
    public bool Miscompiles { get; init; }

    /// <summary>Allocating more than this fails with <see cref="Error"/>.</summary>
    public long LargestBuffer { get; set; } = long.MaxValue;

    public CLError Error { get; set; } = CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE;

    /// <summary>If set, compiling fails unless others come to compile at the same time.</summary>
    public Barrier? Meeting { get; init; }

    public bool LacksDoubles { get; init; }

    public int Refusals { get; private set; }

    public bool HasWorked => LongestLaunch > TimeSpan.Zero;

    protected override bool HasDoubles => !LacksDoubles;

    public override MemoryBuffer1D<byte, Stride1D.Dense> Allocate(long bytes)
    {
        if (bytes > LargestBuffer)
        {
            Refusals++;
            throw new CLException(Error);
        }
        return base.Allocate(bytes);
    }

    protected override Accelerator Open(Context context) => base.Open(Shared);

    protected override CompiledKernel Generate(MethodInfo entryPoint)
    {
        MethodInfo wrong = typeof(DeviceKernel).GetMethod(nameof(DeviceKernel.Advance))!
            .MakeGenericMethod(typeof(Single1), typeof(Expected<Single1>));
        Assert.True(Meeting?.SignalAndWait(TimeSpan.FromMinutes(2)) ?? true);
        lock (Compiling)
        {
            return base.Generate(Miscompiles ? wrong : entryPoint);
        }
    }
}
