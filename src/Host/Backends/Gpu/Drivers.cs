using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace SvEir.Host.Backends.Gpu;

/// <summary>Asks the drivers what devices there are. Calling this is what first loads ILGPU.</summary>
internal static class Drivers
{
    /// <summary>ILGPU's CPU accelerator starts two threads for each of its multiprocessors.</summary>
    private const int MostCpuMultiprocessors = 64;

    /// <summary>On Linux, ILGPU asks for libcuda.so and libOpenCL.so, which only development packages are sure to install.</summary>
    static Drivers() => NativeLibrary.SetDllImportResolver(typeof(Context).Assembly, (name, _, _) =>
        OperatingSystem.IsLinux() && name is "cuda" or "OpenCL" && NativeLibrary.TryLoad($"lib{name}.so.1", out nint found) ? found : 0);

    public static ComputeDevice[] Find(string backend, int threads) => backend switch
    {
        BackendTable.Cuda => [.. CudaDevice.GetDevices(_ => true).Select((device, number) => new ComputeDevice(backend, number, device))],
        BackendTable.OpenCl => [.. OpenClDevices().Select((device, number) => new OpenClDevice(number, device))],
        _ => [new ComputeDevice(backend, 0, Cpu(threads))],
    };

    public static IEnumerable<CLDevice> OpenClDevices() => CLDevice.GetDevices(_ => true).Cast<CLDevice>();

    public static CPUDevice Cpu(int threads) => new(2, 1, Math.Min(threads, MostCpuMultiprocessors));

    /// <summary>Why <see cref="Find"/> found nothing.</summary>
    public static string WhyNone(string backend) => backend switch
    {
        _ when OperatingSystem.IsMacOS() => "macOS has neither CUDA nor OpenCL 2.0",
        BackendTable.Cuda when !Installed("nvcuda", "libcuda.so.1") => "NVIDIA's driver is not installed",
        BackendTable.Cuda => "NVIDIA's driver reports no GPU",
        _ when !Installed("opencl", "libOpenCL.so.1") => "no OpenCL driver is installed",
        _ => "no OpenCL driver reports a device",
    };

    private static bool Installed(string onWindows, string onLinux) =>
        NativeLibrary.TryLoad(OperatingSystem.IsWindows() ? onWindows : onLinux, out _);
}
