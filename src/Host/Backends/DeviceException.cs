using SvEir.Host.Simulation;

namespace SvEir.Host.Backends;

/// <summary>A device or its driver is missing or has failed. The input may be fine, and another back end would run it.</summary>
public sealed class DeviceException : Exception
{
    internal DeviceException(string message) : base(message) { }

    /// <summary>The batches that were taken but not finished.</summary>
    internal IReadOnlyList<Batch> Unfinished { get; init; } = [];
}
