using SvEir.Host.Backends.Cpu;
using SvEir.Host.Backends.Gpu;
using SvEir.Host.Simulation;
using SvEir.Host.Text;

namespace SvEir.Host.Backends;

/// <summary>The back ends, by name.</summary>
internal static class BackendTable
{
    public const int MaxThreads = 4096;

    public const string Auto = "auto", Simd = "simd", Scalar = "scalar", Cuda = "cuda", OpenCl = "opencl", IlgpuCpu = "ilgpu-cpu";

    public const string Compiled = "compiled", Interpreted = "interpreted";

    public static readonly string[] Names = [Auto, Simd, Scalar, Cuda, OpenCl, IlgpuCpu];

    /// <summary>As given to --kernel, in the order of <see cref="KernelChoice"/>.</summary>
    public static readonly string[] KernelNames = [Auto, Compiled, Interpreted];

    /// <param name="threads">If null, one for each core.</param>
    /// <param name="devices">Their numbers under cuda or opencl; if there are none, every GPU.</param>
    /// <param name="note">Told of a device that is taken up or left out, from any thread.</param>
    public static IBackend Create(
        string name, int? threads = null, IReadOnlyList<int>? devices = null, Action<string>? note = null, string kernel = Auto)
    {
        if (!Names.Contains(name))
        {
            throw Spelling.Unknown(new Place("--backend"), "back end", name, Names);
        }
        if (devices is [_, ..] && name is not (Cuda or OpenCl))
        {
            throw new InputException(
                new Place("--device"), $"devices are numbered within a back end, so add --backend {Cuda} or {OpenCl}; see sveir devices.");
        }
        int count = threads ?? Environment.ProcessorCount;
        var settings = new DeviceSettings(count, KernelFor(name, kernel), note ?? Ignore);
        return name switch
        {
            Scalar => new CpuBackend(CpuBackend.Scalar, count),
            Simd => new CpuBackend(CpuBackend.WidestVectors, count) { Narrows = true },
            Auto => new AutoBackend(Create(Simd, count), backend => Drivers.Find(backend, count), settings),
            _ => DeviceBackend.Open(name, devices ?? [], settings),
        };
    }

    /// <summary>Refuses a choice that the back end does not have.</summary>
    public static KernelChoice KernelFor(string backend, string kernel)
    {
        var place = new Place("--kernel");
        if (!KernelNames.Contains(kernel))
        {
            throw Spelling.Unknown(place, "kind of kernel", kernel, KernelNames);
        }
        var choice = (KernelChoice)Array.IndexOf(KernelNames, kernel);
        if (choice == KernelChoice.Compiled && backend is Simd or Scalar)
        {
            throw new InputException(place, $"{backend} has no compiled kernel; use auto or interpreted, or --backend {Cuda} or {OpenCl}.");
        }
        return choice;
    }

    private static void Ignore(string note) { }
}
