using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>
/// Plans who gets a dose on each day, without regard to the epidemic. Second and later doses come first and never early; when a
/// stock runs out they wait, longest overdue first. One planner serves one thread, for plan after plan.
/// </summary>
internal sealed class Planner
{
    /// <summary>Keeps a sum of fractions from falling just short of the whole dose that it stands for.</summary>
    public const double Slack = 1e-6;

    /// <summary>Rounding each day by itself, as published plans do, may cost a schedule or an age group this share of its doses.</summary>
    private const double MostDropped = 1e-3;

    private readonly PlanOutline outline;
    private readonly Stock[] stocks;
    private readonly Claimant[] claimants;
    private readonly QueueAccount[] queueAccounts;
    private readonly long[] given;
    private readonly double[] weights;

    /// <summary>For each member of a queue: what rounding has cost it so far.</summary>
    private readonly double[] owed;

    private FixedRoll fixedRoll;
    private bool carriesFractions;

    public Planner(PlanOutline outline)
    {
        this.outline = outline;
        Rules = new PlanRules(outline);
        stocks = [.. outline.Stocks.Select((stock, index) => new Stock(stock, LaterDosesFrom(index)))];
        claimants = [.. outline.Schedules.Select((schedule, index) => new Claimant(index, stocks[schedule.Stock], schedule.Source))];
        fixedRoll = new FixedRoll(outline, Rules);
        (queueAccounts, owed) = (new QueueAccount[outline.Queues.Length], new double[outline.Members]);
        (given, weights) = (new long[outline.Subgroups], new double[outline.Subgroups]);
    }

    /// <summary>To be filled in before each plan.</summary>
    public PlanRules Rules { get; }

    /// <summary>People, rounded down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Whole(double people) => double.ConvertToIntegerNative<long>(double.ClampNative(people + Slack, 0, 1e15));

    /// <param name="plan">Receives the plan, as the outline says.</param>
    public void Plan(double[] plan)
    {
        carriesFractions = false;
        Run(plan);
        carriesFractions = Array.Exists(claimants, claimant => claimant.HasDroppedOver(MostDropped))
            || Array.Exists(queueAccounts, queue => queue.MostOwed > Math.Max(1, MostDropped * queue.Served));
        if (carriesFractions)
        {
            Run(plan);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double PeopleFor(double doses, double cost) => cost == 1 ? doses : doses / cost;

    private int[] LaterDosesFrom(int stock) => [.. outline.Doses.Index()
        .Where(dose => dose.Item.IsLater && outline.Schedules[dose.Item.Schedule].Stock == stock).Select(dose => dose.Index)];

    private void Run(double[] plan)
    {
        Array.Clear(plan);
        Array.Clear(queueAccounts);
        Array.Clear(owed);
        if (Rules.Register is { } people)
        {
            var register = new Register(outline, Rules, people, plan);
            Run(ref register, plan);
        }
        else
        {
            fixedRoll.Restart(plan);
            Run(ref fixedRoll, plan);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run<TRoll>(ref TRoll roll, double[] plan) where TRoll : IRoll
    {
        for (int stock = 0; stock < stocks.Length; stock++)
        {
            stocks[stock].Restart(Rules.Stocks[stock], roll.EarliestDay);
        }
        foreach (Claimant claimant in claimants)
        {
            claimant.Restart(Rules.Schedules[claimant.Index], Rules.Sizes[outline.Schedules[claimant.Index].FirstDose]);
        }
        for (int day = 0; day < outline.Days; day++)
        {
            roll.BeginDay(day);
            foreach (Stock stock in stocks)
            {
                stock.Receive(day);
                bool isReady = day >= outline.FirstDay && GiveLaterDoses(ref roll, stock, day);
                stock.BeginFirstDoses(isReady);
            }
            GiveFirstDoses(ref roll, day);
            foreach (Stock stock in stocks)
            {
                stock.Close(day, plan);
                if (!outline.KeepsUnused)
                {
                    stock.ThrowAway(keepingFraction: carriesFractions);
                }
            }
            roll.EndDay(day);
        }
    }

    /// <summary>False if the stock ran out first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool GiveLaterDoses<TRoll>(ref TRoll roll, Stock stock, int today) where TRoll : IRoll
    {
        for (; stock.DueDay <= today; stock.PassToNextCohort())
        {
            int dose = stock.DueDose;
            int dosedOn = stock.DueDay - Rules.GapDays[dose];
            if (dosedOn < roll.EarliestDay)
            {
                continue;
            }
            double cost = stock.CostOf(Rules.Sizes[dose]);
            (double people, bool areAll) = roll.GiveLaterDoses(dose, dosedOn, today, PeopleFor(stock.Level, cost));
            stock.Take(cost * people);
            if (!areAll)
            {
                return false;
            }
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GiveFirstDoses<TRoll>(ref TRoll roll, int day) where TRoll : IRoll
    {
        foreach (Claimant claimant in claimants)
        {
            claimant.IsOpen = claimant.Stock.IsReady && claimant.IsInSeason(day) && !roll.HoldsBack(claimant.Index);
            if (claimant.IsOpen && claimant.Share is { } share)
            {
                claimant.Stock.Unclaimed -= share[day];
            }
        }
        foreach (Claimant claimant in claimants)
        {
            if (!claimant.IsOpen || !roll.AnyoneWaits(claimant.Index))
            {
                continue;
            }
            if (claimant.Share is { } share)
            {
                Serve(ref roll, claimant, day, claimant.OfferAt(share[day]));
            }
            else
            {
                claimant.Stock.TakenAsRest += Serve(ref roll, claimant, day, OfferOfRest(ref roll, claimant, day));
            }
        }
    }

    /// <summary>For a schedule that has no share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double OfferOfRest<TRoll>(ref TRoll roll, Claimant claimant, int day) where TRoll : IRoll
    {
        Stock stock = claimant.Stock;
        if (claimant.Source != DoseSource.Stock)
        {
            double unclaimed = claimant.OfferAt(double.MaxNative(stock.Unclaimed, 0));
            return double.MaxNative(unclaimed - stock.TakenAsRest, 0);
        }
        double reserved = 0;
        foreach (Claimant later in claimants.AsSpan(claimant.Index + 1))
        {
            if (later.IsOpen && later.Stock == stock && later.Share is { } share && roll.AnyoneWaits(later.Index))
            {
                reserved += later.OfferAt(share[day]);
            }
        }
        return reserved == 0 ? stock.Level : double.MaxNative(stock.Level - reserved, 0);
    }

    /// <summary>Returns the doses that it took.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Serve<TRoll>(ref TRoll roll, Claimant claimant, int day, double todaysOffer) where TRoll : IRoll
    {
        (Stock stock, double cost) = (claimant.Stock, claimant.Cost);
        double offer = todaysOffer + claimant.Owed;
        double available = double.MinNative(offer, stock.Level);
        long offered = Whole(PeopleFor(available, cost)), left = offered;
        bool leavesSome = false;
        foreach (int queue in claimant.Queues)
        {
            ReadOnlySpan<long> waiting = roll.Waiting(claimant.Index, queue, out long total);
            if (total == 0)
            {
                continue;
            }
            long served = left > 0 ? ServeQueue(ref roll, claimant.Index, queue, day, Math.Min(left, total), waiting, total) : 0;
            left -= served;
            stock.Take(served * cost);
            leavesSome |= served < total;
            if (leavesSome && left == 0)
            {
                break;
            }
        }

        double spent = offered * cost;
        claimant.Owed = leavesSome && carriesFractions ? Math.Min(offer - spent, cost) : 0;
        if (leavesSome)
        {
            claimant.NoteRounding(available, spent);
        }
        return (offered - left) * cost;
    }

    /// <summary>Serves up to some of a queue's people, and returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long ServeQueue<TRoll>(ref TRoll roll, int schedule, int queue, int day, long people, ReadOnlySpan<long> waiting, long total)
        where TRoll : IRoll
    {
        ref QueueAccount account = ref queueAccounts[queue];
        bool needsNoSplit = people == total || waiting.Length == 1;
        if (needsNoSplit)
        {
            roll.GiveFirstDoses(schedule, queue, day, people == total ? waiting : new ReadOnlySpan<long>(in people));
            account.Served += people;
            return people;
        }

        DoseQueue members = outline.Queues[queue];
        Span<long> shares = given.AsSpan(0, waiting.Length);
        members.Weigh(Rules.Weights[queue], waiting, weights, totals: shares);
        Span<double> owedHere = members.In(owed);
        DoseSplit.Share(people, waiting, weights, shares, owedHere, repays: carriesFractions);
        roll.GiveFirstDoses(schedule, queue, day, shares);

        (long served, double mostOwed) = (0, account.MostOwed);
        for (int member = 0; member < shares.Length; member++)
        {
            served += shares[member];
            mostOwed = double.MaxNative(mostOwed, Math.Abs(owedHere[member]));
        }
        account = new QueueAccount(account.Served + served, mostOwed);
        return served;
    }

    /// <param name="MostOwed">The furthest that rounding has taken any age group from its share.</param>
    private record struct QueueAccount(long Served, double MostOwed);
}
