using SvEir.Host.Text;

namespace SvEir.Host.Rollout;

/// <summary>What a schedule's share of first doses is a share of.</summary>
internal enum DoseSource
{
    /// <summary>All that is in stock once today's second doses are given.</summary>
    Stock,

    /// <summary>Today's delivery less today's second doses.</summary>
    DeliveryLeft,

    /// <summary>Half of today's delivery, which holds back a second dose for each first.</summary>
    HalfDelivery,
}

/// <summary>Where one result lies in a plan's array: so many numbers for each day.</summary>
internal readonly record struct PlanPart(int Start, int Width)
{
    public Span<double> On(int day, double[] plan) => plan.AsSpan(Start + day * Width, Width);
}

/// <param name="Expired">Null if its doses keep.</param>
/// <param name="Wasted">Null if it has no wastage.</param>
internal sealed record StockOutline(PlanPart Unused, PlanPart? Expired, PlanPart? Wasted);

/// <summary>People to whom a schedule is open: those whose latest dose was this one, at least so many days ago.</summary>
internal readonly record struct Origin(int Dose, int WaitDays)
{
    public static Origin Unvaccinated => new(-1, 0);
}

/// <param name="FirstDose">Its place among the doses of all schedules. The others follow it.</param>
/// <param name="OpensAfter">The queues that must be empty, at the start of a day, before it gives first doses.</param>
/// <param name="IsPlain">Whether its cohorts are whole people, who were all unvaccinated.</param>
/// <param name="Newcomers">The unvaccinated to whom it gives a dose, by age; null if it is not open to them.</param>
internal sealed record ScheduleOutline(
    int Stock, int FirstDose, DoseSource Source, Origin[] Origins, int[] OpensAfter, bool IsPlain, PlanPart? Newcomers);

/// <param name="IsLater">False for a schedule's first.</param>
/// <param name="Delay">The days until it takes effect.</param>
/// <param name="People">Those who are given it, by age.</param>
/// <param name="Draws">The pools that people leave when it takes effect.</param>
internal sealed record DoseOutline(int Schedule, bool IsLater, int Delay, PlanPart People, PoolDraw[] Draws);

/// <summary>The people whose protection comes from one dose, or from none because a schedule did not take.</summary>
/// <param name="Pools">The days since the dose on which each of its pools begins.</param>
/// <param name="Endings">For each pool but the last: the share that passes to the next, by age.</param>
internal sealed record BookOutline(int[] Pools, PlanPart[] Endings);

/// <param name="Shares">For each of the book's pools: the share that leaves, by age.</param>
internal sealed record PoolDraw(int Book, PlanPart[] Shares);

/// <summary>What is the same in the plans of all the points that share a model, and where each result lies in a plan's one array.</summary>
internal sealed class PlanOutline
{
    public const int MaxNumbers = 200_000_000;

    /// <summary>Where the schedules are written.</summary>
    public required Place Place { get; init; }

    public required int Days { get; init; }

    public required int Subgroups { get; init; }

    /// <summary>No dose is given before it.</summary>
    public required int FirstDay { get; init; }

    /// <summary>Whether doses left at night are still there in the morning.</summary>
    public required bool KeepsUnused { get; init; }

    /// <summary>Whether who is waiting depends on more than the doses that each queue has had.</summary>
    public required bool NeedsRegister { get; init; }

    public required DoseQueue[] Queues { get; init; }

    public required StockOutline[] Stocks { get; init; }

    public required ScheduleOutline[] Schedules { get; init; }

    public required DoseOutline[] Doses { get; init; }

    /// <summary>One for each dose, and then one for each schedule's unprotected.</summary>
    public required BookOutline[] Books { get; init; }

    public required int Length { get; init; }

    public int Members => Queues[^1].Start + Queues[^1].Ages.Length;

    public int UnprotectedBook(int schedule) => Doses.Length + schedule;
}
