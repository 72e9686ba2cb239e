using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;

namespace SvEir.Host.Backends.Gpu;

/// <summary>
/// An OpenCL device. ILGPU offers no way to pass build options or to do without the generic address space, so this class
/// builds the program itself and reaches into four private members of ILGPU, whose version is pinned for that reason.
/// </summary>
internal class OpenClDevice(int number, CLDevice device) : ComputeDevice(BackendTable.OpenCl, number, device)
{
    private const long CorrectlyRoundedDivideAndSqrt = 1 << 7;

    private readonly bool hasGenericPointers = device.Capabilities.GenericAddressSpace;

    public override string Name => device.Name.Trim();

    public override bool IsGpu => device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU);

    protected override string Driver =>
        $"{device.PlatformName} {CLAPI.CurrentAPI.GetDeviceInfo(device.DeviceId, CLDeviceInfoType.CL_DRIVER_VERSION)}";

    protected override bool HasDoubles => device.Capabilities.Float64;

    protected override string? Lack(bool deterministic)
    {
        if (device.CLStdVersion < CLBackend.MinimumVersion)
        {
            return $"it has {device.DeviceVersion}, and 2.0 or later is needed";
        }
        if (deterministic)
        {
            return HasDoubles ? null : "it has no double precision, which deterministic runs need";
        }
        CLAPI.CurrentAPI.GetDeviceInfo(device.DeviceId, CLDeviceInfoType.CL_DEVICE_SINGLE_FP_CONFIG, out long arithmetic);
        bool roundsCorrectly = (arithmetic & CorrectlyRoundedDivideAndSqrt) != 0;
        return roundsCorrectly ? null : "it cannot round division and square roots correctly, so its digits would differ from the CPU's";
    }

    protected override Accelerator Open(Context context)
    {
        MostBytes = Math.Min(MostBytes, device.GetDeviceInfo<long>(CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE));
        SetGenericAddressSpace(device.Capabilities, true);
        return base.Open(context);
    }

    protected override Kernel Load(CompiledKernel generated, bool deterministic)
    {
        var openCl = (CLCompiledKernel)generated;
        (nint program, nint kernel) = Build(Adapt(OpenClText.Of(openCl)), openCl, deterministic);

        // ILGPU loads an empty kernel of the same name, which gives its launcher, and is then handed the real one.
        CLAPI api = CLAPI.CurrentAPI;
        nint largestGroup = api.GetKernelWorkGroupInfo<nint>(kernel, device.DeviceId, CLKernelWorkGroupInfoType.CL_KERNEL_WORK_GROUP_SIZE);
        var empty = new CLCompiledKernel(
            Accelerator.Context, (SeparateViewEntryPoint)EntryPointOf(generated), generated.Info,
            $"kernel void {generated.Name}() {{ }}", openCl.CVersion);
        var loaded = (CLKernel)Accelerator.LoadImplicitlyGroupedKernel(empty, (int)Math.Min(GroupSize, largestGroup));
        api.ReleaseKernel(loaded.KernelPtr);
        api.ReleaseProgram(loaded.ProgramPtr);
        (KernelOf(loaded), ProgramOf(loaded)) = (kernel, program);
        return loaded;
    }

    /// <summary>
    /// A kernel points only into buffers, so a device without generic pointers can use global ones.
    /// Were that untrue, the build would fail.
    /// </summary>
    protected virtual string Adapt(string source) =>
        hasGenericPointers ? source : source.Replace("__generic", "global", StringComparison.Ordinal);

    private (nint Program, nint Kernel) Build(string source, CLCompiledKernel generated, bool deterministic)
    {
        CLAPI api = CLAPI.CurrentAPI;
        string rounding = deterministic ? "" : " -cl-fp32-correctly-rounded-divide-sqrt";
        CLException.ThrowIfFailed(api.CreateProgram(Accelerator.NativePtr, source, out nint program));
        CLError error = api.BuildProgram(program, device.DeviceId, $"-w -cl-std={generated.CVersion}{rounding}");
        if (error != CLError.CL_SUCCESS)
        {
            api.GetProgramBuildLog(program, device.DeviceId, out string? log);
            api.ReleaseProgram(program);
            throw new DeviceException($"its driver reported {error}, and its compiler said: {DriverErrors.OnOneLine(log ?? "nothing")}");
        }
        CLException.ThrowIfFailed(api.CreateKernel(program, generated.Name, out nint kernel));
        return (program, kernel);
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "set_GenericAddressSpace")]
    private static extern void SetGenericAddressSpace(CLCapabilityContext capabilities, bool value);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_EntryPoint")]
    private static extern EntryPoint EntryPointOf(CompiledKernel kernel);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "kernelPtr")]
    private static extern ref nint KernelOf(CLKernel kernel);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "programPtr")]
    private static extern ref nint ProgramOf(CLKernel kernel);
}
