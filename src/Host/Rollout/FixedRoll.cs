using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>The roll of a campaign in which nobody joins a queue once it has begun. It is far faster than a register.</summary>
internal sealed class FixedRoll(PlanOutline outline, PlanRules rules) : Roll
{
    private readonly long[] waiting = new long[outline.Members], totals = new long[outline.Queues.Length];

    /// <summary>For each dose: those of a cohort that has been served in part who still wait, by age and in all.</summary>
    private readonly long[][] due = Array.ConvertAll(outline.Doses, dose => new long[dose.IsLater ? outline.Ages : 0]);
    private readonly long[] dueTotals = new long[outline.Doses.Length];

    private readonly long[] given = new long[outline.Ages];
    private readonly double[] weights = new double[outline.Ages];
    private double[] plan = [];

    public FixedRoll Restart(double[] result)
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
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool AnyoneWaits(int schedule) => AnyoneIn(rules.Schedules[schedule].Queues);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool HoldsBack(int schedule) => AnyoneIn(outline.Schedules[schedule].OpensAfter);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<long> Waiting(int schedule, int queue, out long total)
    {
        total = totals[queue];
        return outline.Queues[queue].In(waiting);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void GiveFirstDoses(int schedule, int queue, int day, ReadOnlySpan<long> people)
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
    public override (double People, bool AreAll) GiveLaterDoses(int dose, int dosedOn, int day, double affordable)
    {
        long[] cohort = due[dose];
        long total = dueTotals[dose];
        if (total == 0 && dosedOn >= 0)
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
        long most = Planner.Whole(affordable);
        if (most < total)
        {
            DoseSplit.InProportion(most, cohort, weights, given);
            shares = given;
        }
        Span<double> record = outline.Doses[dose].People.On(day, plan);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AnyoneIn(int[] queues)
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
