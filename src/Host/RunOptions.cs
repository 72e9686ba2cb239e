namespace SvEir.Host;

/// <summary>The common options of the command line. What is left null comes from the scenario.</summary>
public sealed class RunOptions
{
    /// <summary>How many replicates. Giving it makes the run stochastic, unless <see cref="Deterministic"/> is set.</summary>
    public int? Replicates { get; init; }

    /// <summary>Picks the random numbers.</summary>
    public long? Seed { get; init; }

    /// <summary>Whether to run on expected values: once, or once for each draw of any uncertain inputs.</summary>
    public bool Deterministic { get; init; }

    /// <summary>The policies to run.</summary>
    public IReadOnlyList<string>? Policies { get; init; }

    /// <summary>auto, simd, scalar, cuda, opencl or ilgpu-cpu. All give the same digits.</summary>
    public string Backend { get; init; } = "auto";

    /// <summary>How a GPU runs the model: auto, compiled or interpreted. All give the same digits.</summary>
    public string Kernel { get; init; } = "auto";

    /// <summary>CPU threads; by default one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>Told each note and warning that the command line would print.</summary>
    public Action<string>? OnNote { get; init; }
}
