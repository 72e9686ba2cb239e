using SvEir.Tests.Reference.Simulation;
using Entry = System.Collections.Generic.KeyValuePair<SvEir.Tests.Reference.Planning.Standing, double[]>;

namespace SvEir.Tests.Reference.Planning;

/// <summary>All that the planner knows of a person, but for their subgroup.</summary>
/// <param name="Latest">Null for the unvaccinated.</param>
internal readonly record struct Standing(Dose? Latest, int Day, int Piece, Band Band);

/// <summary>Everyone in the plan, by their latest dose and its day, their piece of the line and the band of their rank.</summary>
internal sealed class Register
{
    private readonly Setup setup;
    private readonly Plan plan;
    private readonly Line line;
    private readonly Book<Standing> people = [];

    /// <param name="plan">Is told of every dose.</param>
    public Register(Setup setup, Plan plan)
    {
        this.setup = setup;
        this.plan = plan;
        line = setup.Line;
        for (int piece = 0; piece < line.Pieces.Count; piece++)
        {
            double[] unvaccinated = InPiece(piece, setup.Population);
            foreach (PriorDoses prior in setup.PriorDoses)
            {
                double[] dosed = prior.In(piece, setup);
                Enter(prior.Dose, prior.Day, piece, dosed, prior.IsUnasked(setup));
                unvaccinated = [.. unvaccinated.Zip(dosed, (all, some) => Math.Max(0, all - some))];
            }
            Enter(null, 0, piece, unvaccinated);
        }
    }

    public void AgeAndDie(int day)
    {
        people.DropEmpty();
        setup.Demography.AgeAndDie(day, people.Values);
    }

    public void AddBirths(double[] births)
    {
        for (int piece = 0; piece < line.Pieces.Count; piece++)
        {
            Enter(null, 0, piece, InPiece(piece, births));
        }
    }

    /// <summary>The cohorts whose schedule has another dose for them by today, in the order in which they are served.</summary>
    public (Dose Latest, int Day)[] Due(int today) =>
    [
        .. people.Keys.Where(standing => standing.Latest?.Next is { } next && standing.Day + next.GapDays <= today)
            .Select(standing => (Latest: standing.Latest!, standing.Day))
            .Distinct()
            .OrderBy(cohort => cohort.Day + cohort.Latest.Next!.GapDays)
            .ThenBy(cohort => Array.IndexOf(setup.Doses, cohort.Latest)),
    ];

    public double[] InCohort(Dose latest, int day)
    {
        Entry[] cohort = Cohort(latest, day);
        return setup.Axes.Each(subgroup => Book<Standing>.Sum(cohort, subgroup));
    }

    /// <summary>Gives a cohort its next dose: in each subgroup, to the same share of every piece.</summary>
    public void GiveNext(Dose latest, int day, double[] shares, int today)
    {
        foreach ((Standing standing, double[] waiting) in Cohort(latest, day))
        {
            double[] dosed = setup.Axes.Each(subgroup => waiting[subgroup] * shares[subgroup]);
            people[standing] = setup.Axes.Each(subgroup => waiting[subgroup] - dosed[subgroup]);
            Give(new Injection(latest.Next!, today, standing, dosed));
        }
    }

    /// <summary>By subgroup, the whole people of a tier who are waiting for a schedule's first dose.</summary>
    public double[] Queue(Schedule schedule, Tier tier, int today)
    {
        double[][] byEntry = Array.ConvertAll(schedule.Follows, last => Count(Waiting(schedule, last, tier, today)));
        return setup.Axes.Each(subgroup => byEntry.Sum(waiting => Whole(waiting[subgroup])));
    }

    public void GiveFirst(Schedule schedule, Tier tier, double[] doses, int today)
    {
        double[] left = [.. doses];
        Book<Standing> dosed = [];
        foreach (Dose? last in schedule.Follows)
        {
            List<(int Subgroup, Entry[] Cohorts)> waiting = Waiting(schedule, last, tier, today);
            double[] counts = Count(waiting), given = setup.Axes.Each(subgroup => Math.Min(left[subgroup], Whole(counts[subgroup])));
            left = setup.Axes.Each(subgroup => left[subgroup] - given[subgroup]);
            foreach ((int subgroup, Entry[] cohorts) in waiting.Where(each => given[each.Subgroup] > 0))
            {
                double wanted = Book<Standing>.Sum(cohorts, subgroup) * given[subgroup] / counts[subgroup];
                foreach ((Standing standing, double count) in Book<Standing>.TakeInTurn(cohorts.Chunk(1), subgroup, wanted))
                {
                    dosed.Enter(standing, doses.Length, subgroup, count);
                }
            }
        }
        foreach ((Standing standing, double[] count) in dosed)
        {
            Give(new Injection(schedule.First, today, standing, count));
        }
    }

    private static double Whole(double waiting) => Math.Floor(waiting + 1e-6);

    private double[] InPiece(int piece, double[] all) => setup.Axes.Each(subgroup => all[subgroup] * line.Pieces.Width(subgroup, piece));

    private Entry[] Cohort(Dose latest, int day) => [.. people.Where(entry => entry.Key.Latest == latest && entry.Key.Day == day)];

    private double[] Count(List<(int Subgroup, Entry[] Cohorts)> waiting)
    {
        double[] counts = new double[setup.Axes.Count];
        foreach ((int subgroup, Entry[] cohorts) in waiting)
        {
            counts[subgroup] += Book<Standing>.Sum(cohorts, subgroup);
        }
        return counts;
    }

    /// <summary>For each piece and band of each subgroup that is waiting, its cohorts from the oldest.</summary>
    private List<(int Subgroup, Entry[] Cohorts)> Waiting(Schedule schedule, Dose? last, Tier tier, int today)
    {
        int latestDay = last is null ? int.MaxValue : today - schedule.WaitAfter(last);
        IEnumerable<Entry> ready = people.Where(entry => entry.Key.Latest == last && entry.Key.Day <= latestDay);
        List<(int, Entry[])> waiting = [];
        foreach (var alike in ready.GroupBy(entry => (entry.Key.Piece, entry.Key.Band)))
        {
            Entry[] cohorts = [.. alike.OrderBy(entry => entry.Key.Day)];
            foreach (int subgroup in setup.Axes.Subgroups)
            {
                bool accepts = line.Accepts(schedule, last, alike.Key.Band, subgroup);
                if (accepts && line.TierOf(today, subgroup, alike.Key.Piece) == tier)
                {
                    waiting.Add((subgroup, cohorts));
                }
            }
        }
        return waiting;
    }

    private void Give(Injection injection)
    {
        plan.Injections.Add(injection);
        Enter(injection.Dose, injection.Day, injection.Before.Piece, injection.People);
    }

    private void Enter(Dose? latest, int day, int piece, double[] more, bool isUnasked = false)
    {
        foreach ((Band band, double[] ranked) in line.Ranked(latest, more, isUnasked))
        {
            people.Enter(new Standing(latest, day, piece, band), ranked);
        }
    }
}
