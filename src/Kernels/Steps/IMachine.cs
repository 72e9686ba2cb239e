namespace SvEir.Kernels.Steps;

/// <summary>Consecutive slots of a block of lanes. Element slot * Vectors + v is vector v of that slot.</summary>
internal interface IRow<TRow, R> where TRow : struct, IRow<TRow, R>
{
    R this[int element] { get; set; }

    TRow Skip(int elements);
}

/// <summary>Where the interpreter finds its program and data: a block of lanes on a CPU, or one thread's lane on a GPU.</summary>
internal interface IMachine<TRow, R> where TRow : struct, IRow<TRow, R>
{
    /// <summary>The vectors in each slot.</summary>
    int Vectors { get; }

    TRow Row(int slot);

    ref readonly Instruction Instruction(int index);

    /// <summary>The run of days that a step's outcomes are tallied in.</summary>
    int SegmentOf(int step);

    /// <summary>Whether a coefficient is the same in every vector.</summary>
    bool IsShared(int coefficient);

    /// <summary>One element of a coefficient that is shared. It makes no call, so a loop around it keeps its sums in registers.</summary>
    R SharedCoefficient(int coefficient, int element);

    /// <summary>One element of a coefficient, for the parameter point of each lane in a vector.</summary>
    R Coefficient(int coefficient, int element, int vector);

    /// <summary>Runs an instruction on a ring for one lane at a time, if the lanes differ in that ring's length.</summary>
    bool TryRunLaneByLane(in Instruction x, int step);
}
