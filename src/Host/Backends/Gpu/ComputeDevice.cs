using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Runtime;
using SvEir.Host.Backends.Emitting;
using SvEir.Host.Backends.Gpu.Filtering;
using SvEir.Host.Models;
using SvEir.Host.Simulation;
using SvEir.Kernels.Filtering;

namespace SvEir.Host.Backends.Gpu;

/// <summary>What a report of a device's speed should say about it.</summary>
internal sealed record DeviceFacts(int Number, string Name, bool Gpu, long? MemoryBytes, string? Driver, double LongestLaunchSeconds);

/// <summary>A device that ILGPU drives, with its compiled kernels and its memory. It is opened when it is first used.</summary>
/// <param name="number">As given to --device.</param>
internal class ComputeDevice(string backend, int number, Device device) : IDisposable
{
    /// <summary>Rows start at multiples of this many lanes, so that a warp's access is one aligned transaction.</summary>
    public const int Warp = 32;

    /// <summary>Small groups spread a small job over all multiprocessors, and fit whatever registers the kernel needs.</summary>
    protected const int GroupSize = 64;

    /// <summary>
    /// A launch cannot be shorter than one step, so the slot operations in a step are limited until the device has been timed.
    /// The first number takes about 0.1 s at 30 GB/s. The second takes 0.2 s where each resident thread has 4 MB/s.
    /// </summary>
    private const long StepWorkOfAnyDevice = 1 << 28, StepWorkPerThread = 1 << 16;

    private readonly Dictionary<bool, Kernel> interpreters = [];
    private readonly Dictionary<bool, string?> faults = [];
    private Context? context;
    private Accelerator? accelerator;
    private DeviceRunner[]? runners;
    private CompiledKernels? compiled;
    private DeviceFilters? filters;
    private string? filterFault;
    private long timedStepWork;

    public string Backend => backend;

    public int Number => number;

    public virtual string Name => IsGpu ? device.Name : "ILGPU's CPU accelerator";

    public virtual bool IsGpu => device.AcceleratorType != AcceleratorType.CPU;

    public string Label => $"{backend} device {number} ({Name})";

    public DeviceFacts Facts =>
        new(number, Name, IsGpu, device.MemorySize < long.MaxValue ? device.MemorySize : null, Driver, LongestLaunch.TotalSeconds);

    /// <summary>For the lanes' state, whose indices are 32-bit. The rest is left to tallies, the display and other programs.</summary>
    public long MostBytes { get; set; } = Math.Min(device.MemorySize / 4, int.MaxValue / 8 * 7);

    /// <summary>What a launch aims at. Windows resets a display's GPU after about 2 s in one kernel.</summary>
    public TimeSpan LaunchTime { get; set; } = TimeSpan.FromMilliseconds(100);

    /// <summary>Since the self-test, whose first launch may include the driver's compiling.</summary>
    public TimeSpan LongestLaunch { get; set; }

    /// <summary>Each device has a context of its own, because a failed compilation spoils the context that it was made in.</summary>
    public Accelerator Accelerator
    {
        get
        {
            context ??= KernelSource.CreateContext();
            return accelerator ??= Open(context);
        }
    }

    /// <summary>How many lanes at once keep it busy.</summary>
    public int BusyLanes => IsGpu ? Math.Max(device.MaxNumThreads, 1 << 16) : 4 * GroupSize * device.NumMultiprocessors;

    /// <summary>Two, which take turns: one copies and collects while the other computes.</summary>
    public IReadOnlyList<DeviceRunner> Runners => runners ??= DeviceRunner.PairFor(this);

    public CompiledKernels Compiled => LazyInitializer.EnsureInitialized(ref compiled, () => new CompiledKernels(this));

    /// <summary>Once <see cref="FilterRefusal"/> has found nothing wrong.</summary>
    public DeviceFilters Filters => filters ?? throw new InvalidOperationException($"{Label} has not been tested for filters.");

    protected virtual string? Driver => null;

    protected virtual bool HasDoubles => true;

    /// <summary>Why the device cannot be used for this kind of run, or null. The first call compiles the kernel and tests it.</summary>
    public string? Fault(bool deterministic)
    {
        if (!faults.TryGetValue(deterministic, out string? fault))
        {
            fault = Lack(deterministic) ?? Attempt(() => LoadAndTest(deterministic));
            faults[deterministic] = fault;
        }
        return fault;
    }

    /// <summary><see cref="Fault"/> as a sentence.</summary>
    public string? Refusal(bool deterministic) => Fault(deterministic) is { } fault ? $"{Label} is not usable: {fault}." : null;

    /// <summary>Why it cannot run particle filters, as a sentence, or null. The first call compiles their kernel and tests it.</summary>
    public string? FilterRefusal()
    {
        if (filters is null && filterFault is null)
        {
            filterFault = Fault(deterministic: false) ?? (HasDoubles ? Attempt(LoadAndTestFilters) : "it has no double precision");
        }
        return filterFault is null ? null : $"{Label} cannot run particle filters: {filterFault}.";
    }

    public Kernel InterpreterFor(bool deterministic) => interpreters[deterministic];

    /// <summary>Generates and loads a kernel. One thread at a time may call it.</summary>
    public Kernel Compile(MethodInfo entryPoint, bool deterministic)
    {
        Accelerator.Bind();
        return Load(Generate(entryPoint), deterministic);
    }

    /// <summary>Frees what ILGPU keeps of a compilation, which after a failure would make the next fail too.</summary>
    public void ForgetCompilation()
    {
        Accelerator.Context.ClearCache(ClearCacheMode.Everything);
        Accelerator.ClearCache(ClearCacheMode.Everything);
    }

    /// <summary>A device that proves fast may take more lanes of a large model.</summary>
    public void Timed(long work, TimeSpan taken) => timedStepWork = (long)(work * (LaunchTime.Ticks / (taken.Ticks + 1.0)));

    /// <summary>As many as keep the device busy, if its memory and its watchdog allow them.</summary>
    public int LanesAtOnce(StepProgram program)
    {
        long inMemory = MostBytes / ((long)program.Slots * program.BytesPerSlot);
        long stepWork = Math.Max(Math.Max(StepWorkOfAnyDevice, StepWorkPerThread * device.MaxNumThreads), timedStepWork);
        long inTime = stepWork / Work.InLongestStep(program);
        int lanes = (int)Math.Min(BusyLanes, Math.Min(inMemory, inTime));
        return lanes >= Warp ? lanes / Warp * Warp : Math.Max(lanes, 1);
    }

    public virtual MemoryBuffer1D<byte, Stride1D.Dense> Allocate(long bytes) => Accelerator.Allocate1D<byte>(bytes);

    /// <summary>Disposing of the accelerator frees its kernels, streams and buffers.</summary>
    public void Dispose()
    {
        try
        {
            accelerator?.Dispose();
            context?.Dispose();
        }
        catch (AcceleratorException)
        {
            // A device that has failed fails again here, and the first failure is the one to report.
        }
    }

    /// <summary>What the device is known to lack, before any attempt.</summary>
    protected virtual string? Lack(bool deterministic) => null;

    protected virtual Accelerator Open(Context context) => device.CreateAccelerator(context);

    /// <summary>ILGPU's part: from a method to PTX or OpenCL.</summary>
    protected virtual CompiledKernel Generate(MethodInfo entryPoint) =>
        Accelerator.CompileKernel(EntryPointDescription.FromImplicitlyGroupedKernel(entryPoint));

    /// <summary>The driver's part: from PTX or OpenCL to machine code.</summary>
    protected virtual Kernel Load(CompiledKernel generated, bool deterministic) =>
        Accelerator.LoadImplicitlyGroupedKernel(generated, device.AcceleratorType == AcceleratorType.CPU ? 1 : GroupSize);

    private string? LoadAndTest(bool deterministic)
    {
        interpreters[deterministic] = Compile(KernelTypes.Interpreter(deterministic), deterministic);
        return SelfTest.Disagreement(this, deterministic);
    }

    private string? LoadAndTestFilters()
    {
        filters = new DeviceFilters(this, Compile(typeof(FilterKernel).GetMethod(nameof(FilterKernel.Run))!, deterministic: false));
        return FilterSelfTest.Disagreement(this);
    }

    /// <param name="test">Gives the reason, if it fails.</param>
    private string? Attempt(Func<string?> test)
    {
        try
        {
            string? disagreement = test();
            LongestLaunch = TimeSpan.Zero;
            return disagreement;
        }
        catch (Exception error) when (error is not InputException)
        {
            // Drivers and ILGPU's compiler fail in many ways, and none of them should end a run that has another device.
            return DriverErrors.Describe(error);
        }
    }
}
