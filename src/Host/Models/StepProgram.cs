using SvEir.Kernels.Steps;

namespace SvEir.Host.Models;

/// <summary>A value that the host supplies for each point.</summary>
/// <param name="Source">Which of the model's values it is.</param>
/// <param name="People">Whether it counts people, and so is held as integers in a stochastic run.</param>
internal readonly record struct Coefficient(int Source, int Length, bool People);

/// <summary>All that the kernel needs to run a model, but for the coefficients' values.</summary>
/// <param name="Segments">For each step that is run, the segment that it is tallied in.</param>
/// <param name="Slots">The size of a lane's state.</param>
/// <param name="FirstTallySlot">The tallies are the slots from this one on, and are all that is read back.</param>
/// <param name="TallySlots">Where each tally starts, counted from <paramref name="FirstTallySlot"/>.</param>
/// <param name="GuardSlots">By guard: where its first failing day is noted for each age group, counted likewise.</param>
internal sealed record StepProgram(
    bool Deterministic, Instruction[] Code, Sections Sections, int[] Segments, Coefficient[] Coefficients,
    int Slots, int FirstTallySlot, int[] TallySlots, (int Guard, int Slot)[] GuardSlots)
{
    /// <summary>The state of one lane may not be larger than this.</summary>
    public const int MaxSlots = 4_000_000;

    /// <summary>The slots that carry a lane's own history from one day to the next: people, cohorts, rings and lags.</summary>
    public int[] StoreSlots { get; init; } = [];

    public int Steps => Segments.Length;

    /// <summary>How many numbers one point's coefficients have.</summary>
    public long CoefficientNumbers => Coefficients.Sum(coefficient => (long)coefficient.Length);

    public int BytesPerSlot => Deterministic ? sizeof(double) : sizeof(float);
}
