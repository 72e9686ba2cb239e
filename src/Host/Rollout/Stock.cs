using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>One product's doses through the days of a plan. The oldest are used first.</summary>
/// <param name="laterDoses">The second and later doses that come from it, in the order in which one day's are served.</param>
internal sealed class Stock(StockOutline outline, int[] laterDoses)
{
    private readonly PlanPart unused = outline.Unused;
    private readonly bool hasLosses = outline.Wasted is not null || outline.Expired is not null;
    private StockRule rule;
    private int nextLaterDose;
    private double thrownAway, delivered, outOfDate, takenToday;

    public double Level { get; private set; }

    public double Delivery { get; private set; }

    /// <summary>Today's level once the delivery is in.</summary>
    public double BeforeDoses { get; private set; }

    public double AfterLaterDoses { get; private set; }

    /// <summary>Whether it has given every later dose that is due today.</summary>
    public bool IsReady { get; private set; }

    /// <summary>The share of today's first doses that the open schedules leave.</summary>
    public double Unclaimed { get; set; }

    /// <summary>What schedules with no share have taken today.</summary>
    public double TakenAsRest { get; set; }

    /// <summary>The day on which the next cohort to be served fell due for <see cref="DueDose"/>.</summary>
    public int DueDay { get; private set; }

    public int DueDose => laterDoses[nextLaterDose];

    /// <param name="firstDueDay">No dose falls due before it.</param>
    public void Restart(StockRule given, int firstDueDay)
    {
        rule = given;
        (Level, thrownAway, delivered, outOfDate, nextLaterDose) = (0, 0, 0, 0, 0);
        DueDay = laterDoses.Length > 0 ? firstDueDay : int.MaxValue;
    }

    /// <summary>What a dose of this size takes from the stock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostOf(double size) => rule.Wastage == 0 ? size : size / (1 - rule.Wastage);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Receive(int day)
    {
        Delivery = rule.Deliveries[day];
        Level += Delivery;
        (BeforeDoses, takenToday) = (Level, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginFirstDoses(bool isReady) => (IsReady, AfterLaterDoses, Unclaimed, TakenAsRest) = (isReady, Level, 1, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(double doses)
    {
        Level -= doses;
        takenToday += doses;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PassToNextCohort()
    {
        nextLaterDose++;
        if (nextLaterDose == laterDoses.Length)
        {
            nextLaterDose = 0;
            DueDay++;
        }
    }

    /// <summary>Writes the day's losses and what is left into the plan.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Close(int day, double[] plan)
    {
        if (hasLosses)
        {
            NoteLosses(day, plan);
        }
        double left = Math.Round((Level + thrownAway) * 1e6) / 1e6;
        plan[unused.Start + day] = left > 0 ? left : 0;
    }

    public void ThrowAway(bool keepingFraction)
    {
        double lost = keepingFraction ? Math.Floor(Level + Planner.Slack) : Level;
        thrownAway += lost;
        Level -= lost;
    }

    private void NoteLosses(int day, double[] plan)
    {
        if (outline.Wasted is { } wasted)
        {
            plan[wasted.Start + day] = takenToday * rule.Wastage;
        }
        if (outline.Expired is { } expired)
        {
            plan[expired.Start + day] = Expire(day);
        }
    }

    /// <summary>As the oldest go first, whatever exceeds the deliveries that are still in date is out of date.</summary>
    private double Expire(int day)
    {
        delivered += Delivery;
        double lastUsableToday = day + 1 - rule.ShelfLifeDays;
        if (lastUsableToday >= 0)
        {
            outOfDate += rule.Deliveries[(int)lastUsableToday];
        }
        double expired = Level - (delivered - outOfDate);
        if (expired < Planner.Slack)
        {
            return 0;
        }
        Level -= expired;
        return expired;
    }
}
