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
    private readonly ScheduleOutline[] schedules;
    private readonly Stock[] stocks;
    private readonly FixedRoll fixedRoll;
    private readonly Budget[] budgets;
    private readonly Account[] accounts;
    private readonly QueueAccount[] queueAccounts;
    private readonly bool[] open;
    private readonly long[] given;
    private readonly double[] weights;

    /// <summary>For each member of a queue: what rounding has cost it so far.</summary>
    private readonly double[] owed;

    private Roll roll;
    private bool carriesFractions;

    public Planner(PlanOutline outline)
    {
        (this.outline, schedules) = (outline, outline.Schedules);
        Rules = new PlanRules(outline);
        stocks = [.. outline.Stocks.Select((stock, index) => new Stock(stock, LaterDosesFrom(index)))];
        roll = fixedRoll = new FixedRoll(outline, Rules);
        budgets = new Budget[stocks.Length];
        (accounts, open) = (new Account[schedules.Length], new bool[schedules.Length]);
        (queueAccounts, owed) = (new QueueAccount[outline.Queues.Length], new double[outline.Members]);
        (given, weights) = (new long[outline.Ages], new double[outline.Ages]);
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
        carriesFractions = Array.Exists(accounts, account => account.Dropped > MostDropped * account.Offered)
            || Array.Exists(queueAccounts, queue => queue.MostOwed > Math.Max(1, MostDropped * queue.Served));
        if (carriesFractions)
        {
            Run(plan);
        }

        // A register can be large.
        roll = fixedRoll;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double PeopleFor(double doses, double cost) => cost == 1 ? doses : doses / cost;

    private int[] LaterDosesFrom(int stock) => [.. outline.Doses.Index()
        .Where(dose => dose.Item.IsLater && schedules[dose.Item.Schedule].Stock == stock).Select(dose => dose.Index)];

    private void Restart(double[] plan)
    {
        Array.Clear(plan);
        Array.Clear(accounts);
        Array.Clear(queueAccounts);
        Array.Clear(owed);
        roll = Rules.Register is { } register ? new Register(outline, Rules, register, plan) : fixedRoll.Restart(plan);
        for (int stock = 0; stock < stocks.Length; stock++)
        {
            stocks[stock].Restart(Rules.Stocks[stock], roll.EarliestDay);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(double[] plan)
    {
        Restart(plan);
        for (int day = 0; day < outline.Days; day++)
        {
            roll.BeginDay(day);
            for (int index = 0; index < stocks.Length; index++)
            {
                Stock stock = stocks[index];
                stock.Receive(day);
                double before = stock.Level;
                bool isReady = day >= outline.FirstDay && GiveLaterDoses(stock, day);
                budgets[index] = new Budget(isReady, Free: stock.Level, LaterDoses: before - stock.Level, Unclaimed: 1, TakenAsRest: 0);
            }
            GiveFirstDoses(day);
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
    private bool GiveLaterDoses(Stock stock, int today)
    {
        for (; stock.DueDay <= today; stock.PassToNextCohort())
        {
            int dose = stock.DueDose;
            int dosedOn = stock.DueDay - Rules.GapDays[dose];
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
    private void GiveFirstDoses(int day)
    {
        for (int s = 0; s < schedules.Length; s++)
        {
            ref Budget budget = ref budgets[schedules[s].Stock];
            ref ScheduleRule rule = ref Rules.Schedules[s];
            bool isInSeason = rule.Open is null || rule.Open[day] > 0;
            open[s] = budget.IsReady && isInSeason && (schedules[s].OpensAfter.Length == 0 || !roll.HoldsBack(s));
            if (open[s])
            {
                budget.Unclaimed -= rule.Share?[day] ?? 0;
            }
        }
        for (int s = 0; s < schedules.Length; s++)
        {
            if (!open[s] || !roll.AnyoneWaits(s))
            {
                continue;
            }
            if (Rules.Schedules[s].Share is { } share)
            {
                Serve(s, day, OfferAt(share[day], s));
            }
            else
            {
                budgets[schedules[s].Stock].TakenAsRest += Serve(s, day, OfferOfRest(s, day));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double OfferAt(double share, int s)
    {
        ref Budget budget = ref budgets[schedules[s].Stock];
        double delivery = stocks[schedules[s].Stock].Delivery;
        return schedules[s].Source switch
        {
            DoseSource.Stock => share * budget.Free,
            DoseSource.DeliveryLeft => share * double.MaxNative(delivery - budget.LaterDoses, 0),
            _ => share * delivery / 2,
        };
    }

    /// <summary>For a schedule that has no share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double OfferOfRest(int s, int day)
    {
        int stock = schedules[s].Stock;
        if (schedules[s].Source != DoseSource.Stock)
        {
            double unclaimed = OfferAt(double.MaxNative(budgets[stock].Unclaimed, 0), s);
            return double.MaxNative(unclaimed - budgets[stock].TakenAsRest, 0);
        }
        double reserved = 0;
        for (int later = s + 1; later < schedules.Length; later++)
        {
            if (open[later] && schedules[later].Stock == stock && Rules.Schedules[later].Share is { } share && roll.AnyoneWaits(later))
            {
                reserved += OfferAt(share[day], later);
            }
        }
        return reserved == 0 ? stocks[stock].Level : double.MaxNative(stocks[stock].Level - reserved, 0);
    }

    /// <summary>Returns the doses that it took.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Serve(int s, int day, double todaysOffer)
    {
        Stock stock = stocks[schedules[s].Stock];
        ref Account account = ref accounts[s];
        double cost = stock.CostOf(Rules.Sizes[schedules[s].FirstDose]);
        double offer = todaysOffer + account.Owed;
        double available = double.MinNative(offer, stock.Level);
        long offered = Whole(PeopleFor(available, cost)), left = offered;
        bool leavesSome = false;
        foreach (int queue in Rules.Schedules[s].Queues)
        {
            ReadOnlySpan<long> waiting = roll.Waiting(s, queue, out long total);
            if (left > 0 && total > 0)
            {
                long served = ServeQueue(s, queue, day, Math.Min(left, total), waiting, total);
                left -= served;
                total -= served;
                stock.Take(served * cost);
            }
            leavesSome |= total > 0;
            if (leavesSome && left == 0)
            {
                break;
            }
        }

        account.Owed = 0;
        if (leavesSome)
        {
            double spent = offered * cost;
            account.Offered += available;
            account.Dropped += available - spent;
            account.Owed = carriesFractions ? Math.Min(offer - spent, cost) : 0;
        }
        return (offered - left) * cost;
    }

    /// <summary>Serves up to some of a queue's people, and returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long ServeQueue(int s, int queue, int day, long people, ReadOnlySpan<long> waiting, long total)
    {
        ref QueueAccount account = ref queueAccounts[queue];
        if (people == total)
        {
            roll.GiveFirstDoses(s, queue, day, waiting);
            account.Served += total;
            return total;
        }

        DoseQueue members = outline.Queues[queue];
        Span<long> shares = given.AsSpan(0, waiting.Length);
        members.Weigh(Rules.Weights[queue], waiting, weights, totals: shares);
        Span<double> owedHere = members.In(owed);
        DoseSplit.Share(people, waiting, weights, shares, owedHere, repays: carriesFractions);
        roll.GiveFirstDoses(s, queue, day, shares);

        (long served, double mostOwed) = (0, account.MostOwed);
        for (int member = 0; member < shares.Length; member++)
        {
            served += shares[member];
            mostOwed = double.MaxNative(mostOwed, Math.Abs(owedHere[member]));
        }
        account = new QueueAccount(account.Served + served, mostOwed);
        return served;
    }

    /// <summary>What one stock has for today's first doses.</summary>
    /// <param name="IsReady">Whether it has given every later dose that is due.</param>
    /// <param name="Unclaimed">The share that the open schedules leave.</param>
    /// <param name="TakenAsRest">The doses that schedules with no share have taken.</param>
    private record struct Budget(bool IsReady, double Free, double LaterDoses, double Unclaimed, double TakenAsRest);

    /// <summary>
    /// What a schedule is owed from yesterday; and over the days on which people were left waiting, its offers and losses.
    /// </summary>
    private record struct Account(double Owed, double Offered, double Dropped);

    /// <param name="MostOwed">The furthest that rounding has taken any age group from its share.</param>
    private record struct QueueAccount(long Served, double MostOwed);
}
