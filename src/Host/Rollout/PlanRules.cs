namespace SvEir.Host.Rollout;

/// <param name="Deliveries">Doses on each day.</param>
internal readonly record struct StockRule(double[] Deliveries, double ShelfLifeDays, double Wastage);

/// <param name="Queues">Those that it serves, in order.</param>
/// <param name="Share">By day. If null, what the other open schedules leave.</param>
/// <param name="Open">By day; if null, always.</param>
/// <param name="Uptake">By age; if null, everyone accepts.</param>
/// <param name="Take">By age; if null, it works in everyone.</param>
internal readonly record struct ScheduleRule(int[] Queues, double[]? Share, double[]? Open, double[]? Uptake, double[]? Take);

/// <summary>People who had a dose before the plan begins, spread evenly from one day to another. Both days are negative.</summary>
/// <param name="Share">Of the population, by age.</param>
internal readonly record struct PriorDose(int Dose, int FirstDay, int LastDay, double[] Share);

/// <summary>For each member of a queue, the stretch of its age group's line that it holds, as shares of the group.</summary>
internal sealed record TierStretches(double[] From, double[] To);

/// <summary>The numbers that one plan is made from. They are overwritten for the next, so that a sweep makes no garbage.</summary>
internal sealed class PlanRules(PlanOutline outline)
{
    public StockRule[] Stocks { get; } = new StockRule[outline.Stocks.Length];

    public ScheduleRule[] Schedules { get; } = new ScheduleRule[outline.Schedules.Length];

    /// <summary>For each dose, the share of a whole one that a person takes.</summary>
    public double[] Sizes { get; } = new double[outline.Doses.Length];

    /// <summary>For each dose, the days since the one before; 0 for a schedule's first.</summary>
    public int[] GapDays { get; } = new int[outline.Doses.Length];

    /// <summary>For each queue, how its doses are split, by age. If null, in proportion to the people waiting.</summary>
    public double[]?[] Weights { get; } = new double[outline.Queues.Length][];

    /// <summary>Without a register: the people in each member of a queue.</summary>
    public double[] Willing { get; set; } = [];

    public RegisterRules? Register { get; set; }
}

/// <param name="Stretches">By day. Days on which the same tiers are open share one.</param>
/// <param name="Turnover">Null if nobody is born or ages.</param>
internal sealed record RegisterRules(double[] Population, TierStretches[] Stretches, PriorDose[] Prior, Turnover? Turnover);
