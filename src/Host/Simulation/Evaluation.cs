namespace SvEir.Host.Simulation;

/// <summary>The value of each measure, in each replicate of each point.</summary>
internal sealed class Evaluation(int points, int replicates, int measures)
{
    private readonly double[] values = GC.AllocateUninitializedArray<double>(checked(points * replicates * measures));

    public int Points => points;

    public int Replicates => replicates;

    /// <summary>By point: why it could not be simulated, or null. The values of such a point are NaN.</summary>
    public InputException?[] Errors { get; } = new InputException?[points];

    /// <summary>By replicate.</summary>
    public Span<double> this[int point, int measure] => values.AsSpan((measure * points + point) * replicates, replicates);

    public Evaluation ThrowIfAnyFailed() => Errors.FirstOrDefault(error => error is not null) is { } error ? throw error : this;
}
