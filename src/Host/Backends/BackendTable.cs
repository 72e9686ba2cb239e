using SvEir.Host.Inputs;

namespace SvEir.Host.Backends;

/// <summary>The back ends, by name.</summary>
internal static class BackendTable
{
    public const int MaxThreads = 4096;

    public static readonly string[] Names = ["auto", "simd", "scalar"];

    /// <param name="threads">If null, one for each core.</param>
    public static IBackend Create(string name, int? threads = null)
    {
        int count = threads ?? Environment.ProcessorCount;
        return name switch
        {
            "auto" or "simd" => new CpuBackend(CpuBackend.WidestVectors, count),
            "scalar" => new CpuBackend(CpuBackend.Scalar, count),
            _ => throw Spelling.Unknown(new Place("--backend"), "back end", name, Names),
        };
    }
}
