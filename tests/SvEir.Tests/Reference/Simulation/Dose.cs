namespace SvEir.Tests.Reference.Simulation;

/// <summary>One of a schedule's doses.</summary>
/// <param name="number">From 1.</param>
/// <param name="gapDays">Since the dose before.</param>
internal sealed class Dose(Schedule schedule, int number, double size, int gapDays)
{
    public Schedule Schedule => schedule;

    public int Number => number;

    public double Size => size;

    public int GapDays => gapDays;

    /// <summary>For a first dose, they begin on its day.</summary>
    public List<Level> Phases { get; } = [];

    /// <summary>From the dose to the first phase that is written.</summary>
    public int OnsetDays { get; set; }

    public Dose? Previous => schedule.Doses.ElementAtOrDefault(number - 2);

    public Dose? Next => schedule.Doses.ElementAtOrDefault(number);

    /// <summary>The phase that people are in at the end of a day, so many days after the dose.</summary>
    public Level PhaseAfter(int days) => Phases.FindLast(phase => phase.AfterDays <= days)!;
}
