using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>
/// The roll of a campaign in which nobody joins a queue once it has begun. As a struct, it is inlined into the planner.
/// </summary>
internal struct FixedRoll(PlanOutline outline, PlanRules rules) : IRoll
{
    private readonly long[] waiting = new long[outline.Members], totals = new long[outline.Queues.Length];

    /// <summary>For each dose: those of a cohort that has been served in part who still wait, by age and in all.</summary>
    private readonly long[][] due = RowsOfLaterDoses(outline);
    private readonly long[] dueTotals = new long[outline.Doses.Length];

    private readonly long[] given = new long[outline.Subgroups];
    private readonly double[] weights = new double[outline.Subgroups];
    private double[] plan = [];

    public readonly int EarliestDay => 0;

    public void Restart(double[] result)
    {
        plan = result;
        Array.Clear(dueTotals);
        for (int queue = 0; queue < totals.Length; queue++)
        {
            DoseQueue members = outline.Queues[queue];
            totals[queue] = 0;
            for (int member = members.Start; member < members.Start + members.Ages.Length; member++)
            {
                waiting[member] = (long)rules.Willing[member];
                totals[queue] += waiting[member];
            }
        }
    }

    public readonly void BeginDay(int day)
    {
    }

    public readonly void EndDay(int day)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool AnyoneWaits(int schedule) => AnyoneIn(rules.Schedules[schedule].Queues);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool HoldsBack(int schedule) => AnyoneIn(outline.Schedules[schedule].OpensAfter);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ReadOnlySpan<long> Waiting(int schedule, int queue, out long total)
    {
        total = totals[queue];
        return total == 0 ? [] : outline.Queues[queue].In(waiting);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void GiveFirstDoses(int schedule, int queue, int day, ReadOnlySpan<long> people)
    {
        DoseQueue members = outline.Queues[queue];
        Span<long> left = members.In(waiting);
        Span<double> record = outline.Doses[outline.Schedules[schedule].FirstDose].People.On(day, plan);
        long served = 0;
        for (int member = 0; member < people.Length; member++)
        {
            long some = people[member];
            record[members.Ages[member]] += some;
            left[member] -= some;
            served += some;
        }
        totals[queue] -= served;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly (double People, bool AreAll) GiveLaterDoses(int dose, int dosedOn, int day, double affordable)
    {
        long[] cohort = due[dose];
        long total = dueTotals[dose];
        long most = Planner.Whole(affordable);
        Span<double> record = outline.Doses[dose].People.On(day, plan);
        if (total == 0)
        {
            ReadOnlySpan<double> dosed = outline.Doses[dose - 1].People.On(dosedOn, plan);
            for (int age = 0; age < dosed.Length; age++)
            {
                cohort[age] = double.ConvertToIntegerNative<long>(dosed[age]);
                total += cohort[age];
            }
        }
        if (total == 0)
        {
            return (0, true);
        }

        long[] shares = cohort;
        if (most < total)
        {
            DoseSplit.InProportion(most, cohort, weights, given);
            shares = given;
        }
        long served = 0;
        for (int age = 0; age < record.Length; age++)
        {
            long some = shares[age];
            record[age] += some;
            cohort[age] -= some;
            served += some;
        }
        dueTotals[dose] = total - served;
        return (served, served == total);
    }

    private static long[][] RowsOfLaterDoses(PlanOutline outline) =>
        Array.ConvertAll(outline.Doses, dose => new long[dose.IsLater ? outline.Subgroups : 0]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool AnyoneIn(int[] queues)
    {
        foreach (int queue in queues)
        {
            if (totals[queue] > 0)
            {
                return true;
            }
        }
        return false;
    }
}
