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

/// <summary>People who are offered a first dose together.</summary>
/// <param name="People">By age.</param>
/// <param name="Weights">By age: how doses are split. If null, in proportion to the people waiting.</param>
internal sealed record DoseQueue(long[] People, double[]? Weights);

/// <param name="GapDays">0 for a single dose.</param>
/// <param name="Share">By day. If null, what the other open schedules leave.</param>
/// <param name="Queues">Those that it serves, in order.</param>
/// <param name="OpensAfter">The queues that must be empty, at the start of a day, before it gives first doses.</param>
internal sealed record DosePlan(
    int GapDays, double FirstSize, double SecondSize, double[]? Share, DoseSource Source, int[] Queues, int[] OpensAfter);

/// <summary>
/// Plans who gets a dose on each day, without regard to the epidemic. Second doses come first and never early; when stock
/// runs out they wait, longest overdue first.
/// </summary>
internal sealed class Planner
{
    /// <summary>Keeps a sum of fractions from falling just short of the whole dose that it stands for.</summary>
    private const double Slack = 1e-6;

    private readonly DoseQueue[] queues;
    private readonly DosePlan[] schedules;
    private readonly int ages;
    private readonly long[][] waiting;
    private readonly long[] waitingInQueue, given;
    private readonly double[] weights;
    private readonly Queue<(int Schedule, long[] People)> overdue = [];
    private double stock;

    /// <param name="supply">Doses delivered on each day.</param>
    /// <param name="firstDay">No dose is given before it.</param>
    /// <param name="keepUnused">Whether doses left at night are still there in the morning.</param>
    public Planner(double[] supply, int firstDay, bool keepUnused, int ages, DoseQueue[] queues, DosePlan[] schedules)
    {
        (this.ages, this.queues, this.schedules) = (ages, queues, schedules);
        waiting = [.. queues.Select(queue => queue.People.ToArray())];
        (waitingInQueue, given, weights) = ([.. waiting.Select(people => people.Sum())], new long[ages], new double[ages]);
        First = [.. schedules.Select(_ => new double[supply.Length * ages])];
        Second = [.. schedules.Select(_ => new double[supply.Length * ages])];
        Unused = new double[supply.Length];

        double expired = 0;
        for (int day = 0; day < supply.Length; day++)
        {
            stock += supply[day];
            double before = stock;
            GiveSecondDoses(day);
            if (day >= firstDay && overdue.Count == 0)
            {
                GiveFirstDoses(day, supply[day], before - stock);
            }
            Unused[day] = Math.Max(0, Math.Round(stock + expired, 6));
            (stock, expired) = keepUnused ? (stock, 0.0) : (0.0, expired + stock);
        }
    }

    /// <summary>People given a first dose, by schedule, then by day and age.</summary>
    public double[][] First { get; }

    public double[][] Second { get; }

    /// <summary>By day: the doses delivered so far and not given.</summary>
    public double[] Unused { get; }

    private void GiveSecondDoses(int day)
    {
        for (int s = 0; s < schedules.Length; s++)
        {
            int gap = schedules[s].GapDays;
            if (gap > 0 && day >= gap && First[s].AsSpan((day - gap) * ages, ages) is var cohort && cohort.ContainsAnyExcept(0))
            {
                overdue.Enqueue((s, Array.ConvertAll(cohort.ToArray(), people => (long)people)));
            }
        }
        while (overdue.TryPeek(out (int Schedule, long[] People) due))
        {
            double size = schedules[due.Schedule].SecondSize;
            stock -= size * Give(PeopleFor(stock, size), due.People, null, Second[due.Schedule].AsSpan(day * ages));
            if (due.People.AsSpan().ContainsAnyExcept(0))
            {
                return;
            }
            overdue.Dequeue();
        }
    }

    private void GiveFirstDoses(int day, double delivery, double secondDoses)
    {
        Span<bool> open = stackalloc bool[schedules.Length];
        double free = stock, unclaimed = 1;
        for (int s = 0; s < schedules.Length; s++)
        {
            open[s] = true;
            foreach (int queue in schedules[s].OpensAfter)
            {
                open[s] &= waitingInQueue[queue] == 0;
            }
            unclaimed -= open[s] ? schedules[s].Share?[day] ?? 0 : 0;
        }

        for (int s = 0; s < schedules.Length; s++)
        {
            DosePlan schedule = schedules[s];
            double share = !open[s] ? 0 : schedule.Share?[day] ?? Math.Max(unclaimed, 0);
            double offered = schedule.Source switch
            {
                DoseSource.Stock => schedule.Share is null && open[s] ? stock : share * free,
                DoseSource.DeliveryLeft => share * Math.Max(delivery - secondDoses, 0),
                _ => share * delivery / 2,
            };
            long people = PeopleFor(Math.Min(offered, stock), schedule.FirstSize);
            foreach (int queue in schedule.Queues)
            {
                if (people > 0 && waitingInQueue[queue] > 0)
                {
                    long served = Give(people, waiting[queue], queues[queue].Weights, First[s].AsSpan(day * ages));
                    (people, waitingInQueue[queue]) = (people - served, waitingInQueue[queue] - served);
                    stock -= served * schedule.FirstSize;
                }
            }
        }
    }

    private static long PeopleFor(double doses, double size) => (long)Math.Clamp(doses / size + Slack, 0, 1e15);

    private long Give(long people, long[] queue, double[]? fixedWeights, Span<double> record)
    {
        for (int age = 0; age < ages; age++)
        {
            weights[age] = fixedWeights?[age] ?? queue[age];
        }
        DoseSplit.Share(people, queue, weights, given);
        for (int age = 0; age < ages; age++)
        {
            queue[age] -= given[age];
            record[age] += given[age];
        }
        return given.Sum();
    }
}
