using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;
using Entry = System.Collections.Generic.KeyValuePair<SvEir.Tests.Reference.Planning.Protection, double[]>;

namespace SvEir.Tests.Reference.Planning;

/// <summary>Where a vaccinated person in the plan really is.</summary>
/// <param name="Had">By the latest dose whose effect is due, whether or not it had any.</param>
/// <param name="Failed">Whether that dose's schedule failed in them.</param>
/// <param name="Holds">The first level of the dose that protects them, or an unprotected level.</param>
/// <param name="Day">That of the dose that protects them.</param>
internal readonly record struct Protection(Standing Had, bool Failed, Level Holds, int Day);

/// <summary>By subgroup, so many of the people that the plan has in a pool move to a level.</summary>
internal sealed record PoolMove(Level Pool, Level To, double[] People, double[] Of);

/// <summary>Goes through the plan again to follow each dose's effect, and so finds the share of each pool that moves on each day.</summary>
internal sealed class Pools
{
    private readonly Setup setup;
    private readonly Dictionary<Dose, int> startDays = [];
    private readonly Book<Protection> people = [];

    /// <summary>The doses that have been given and have yet to take effect. Their people age and die meanwhile.</summary>
    private readonly List<Injection> pending = [];

    public Pools(Setup setup)
    {
        this.setup = setup;
        foreach (Dose dose in setup.Doses)
        {
            IEnumerable<int> nextEffects = dose.Next is { } next && !dose.Schedule.IsPlain
                ? [next.GapDays + next.OnsetDays]
                : setup.Following(dose).Select(schedule => schedule.WaitAfter(dose) + schedule.First.OnsetDays);
            startDays[dose] = nextEffects.DefaultIfEmpty(int.MaxValue).Min();
        }
        Array.ForEach(setup.PriorDoses, AddPrior);
        for (int day = setup.EarliestDay; day <= setup.LastDay; day++)
        {
            RunDay(day);
        }
    }

    /// <summary>By day, the moves to a next phase. They happen together.</summary>
    public Dictionary<int, PoolMove[]> Passing { get; } = [];

    /// <summary>By day and dose, the moves to its first phase. They happen together.</summary>
    public Dictionary<(int Day, Dose Dose), PoolMove[]> Effects { get; } = [];

    /// <summary>Whether people are in a pool at the end of a day, so many days after a dose.</summary>
    public bool Hold(Dose dose, int days) => days >= startDays[dose];

    /// <summary>Null for those who are followed as a cohort at the end of that day.</summary>
    private Level? PoolOf(Protection protection, int day)
    {
        if (protection.Holds.Dose is not { } dose)
        {
            return protection.Holds;
        }
        return Hold(dose, day - protection.Day) ? dose.PhaseAfter(day - protection.Day) : null;
    }

    private Book<Level> InPools(int day, Func<Protection, bool> counts)
    {
        Book<Level> pools = [];
        foreach ((Protection protection, double[] count) in people)
        {
            if (PoolOf(protection, day) is { } pool && counts(protection))
            {
                pools.Enter(pool, count);
            }
        }
        return pools;
    }

    private void AddPrior(PriorDoses prior)
    {
        List<PriorDoses> doses = prior.SinceInEffect(setup);
        for (int piece = 0; piece < setup.Line.Pieces.Count; piece++)
        {
            double[] dosed = prior.In(piece, setup);
            AddUnvaccinated(doses[0].Dose, doses[0].Day, piece, dosed, prior.IsUnasked(setup));
            foreach ((PriorDoses earlier, PriorDoses later) in doses.Zip(doses.Skip(1)))
            {
                pending.Add(new Injection(later.Dose, later.Day, new Standing(earlier.Dose, earlier.Day, piece, default), [.. dosed]));
            }
        }
    }

    private void RunDay(int day)
    {
        people.DropEmpty();
        setup.Demography.AgeAndDie(day, [.. people.Values, .. pending.Select(injection => injection.People)]);
        Passing[day] = [.. PassingOn(day)];

        ILookup<bool, Injection> toUnvaccinated = setup.Plan.InjectionsByDay[day].ToLookup(injection => injection.Before.Latest is null);
        pending.AddRange(toUnvaccinated[false].Select(injection => injection with { People = [.. injection.People] }));
        foreach (Dose dose in setup.Doses)
        {
            bool IsDue(Injection injection) => injection.Dose == dose && injection.Day + dose.OnsetDays == day;
            Effects[(day, dose)] = pending.Any(IsDue) ? TakeEffect(dose, day, pending.FindAll(IsDue)) : [];
            pending.RemoveAll(IsDue);
        }
        foreach (Injection injection in toUnvaccinated[true])
        {
            AddUnvaccinated(injection.Dose, day, injection.Before.Piece, injection.People, isUnasked: false);
        }
    }

    private IEnumerable<PoolMove> PassingOn(int day)
    {
        Book<Level> all = InPools(day - 1, _ => true), passing = InPools(day - 1, each => PoolOf(each, day) != PoolOf(each, day - 1));
        double[] nobody = setup.Axes.Each(0);
        foreach ((Level phase, Level next) in setup.Doses.SelectMany(dose => dose.Phases.Zip(dose.Phases.Skip(1))))
        {
            double[] there = all.GetValueOrDefault(phase, nobody), moved = passing.GetValueOrDefault(phase, nobody);
            double[] AllIfNobody(double[] counts) => setup.Axes.Each(subgroup => there[subgroup] > 0 ? counts[subgroup] : 1);
            yield return new PoolMove(phase, next, AllIfNobody(moved), AllIfNobody(there));
        }
    }

    private PoolMove[] TakeEffect(Dose dose, int day, List<Injection> injections)
    {
        Book<Level> before = InPools(day, _ => true), moved = [];
        foreach ((Protection source, double[] count) in Reached(injections))
        {
            double laterTake = source.Failed ? 0 : 1;
            double[] take = dose.Number == 1 ? dose.Schedule.Take : setup.Axes.Each(laterTake);
            double[] working = Settle(dose, day - dose.OnsetDays, source, count, take);
            if (PoolOf(source, day) is { } pool)
            {
                moved.Enter(pool, working);
            }
        }
        return [.. moved.Select(each => new PoolMove(each.Key, dose.PhaseAfter(dose.OnsetDays), each.Value, before[each.Key]))];
    }

    /// <summary>Takes out those whom doses reach: their own cohorts, each evenly, as the planner cannot tell who is protected.</summary>
    private Book<Protection> Reached(List<Injection> injections)
    {
        Book<Protection> reached = [];
        ILookup<Standing, Entry> byStanding = people.ToLookup(entry => entry.Key.Had);
        foreach (IGrouping<Standing, Injection> given in injections.GroupBy(injection => injection.Before))
        {
            Entry[][] cohorts = [[.. byStanding[given.Key]]];
            foreach (int subgroup in setup.Axes.Subgroups)
            {
                double doses = given.Sum(injection => injection.People[subgroup]);
                foreach ((Protection source, double count) in Book<Protection>.TakeInTurn(cohorts, subgroup, doses))
                {
                    reached.Enter(source, setup.Axes.Count, subgroup, count);
                }
            }
        }
        return reached;
    }

    private void AddUnvaccinated(Dose dose, int day, int piece, double[] dosed, bool isUnasked)
    {
        var before = new Protection(new Standing(null, 0, piece, default), Failed: false, dose.Schedule.Unprotected, 0);
        Settle(dose, day, before, dosed, dose.Schedule.Take, isUnasked);
    }

    /// <summary>Enters people in whom a dose was due to take effect, with new ranks, and tells in how many it did.</summary>
    private double[] Settle(Dose dose, int doseDay, Protection before, double[] dosed, double[] take, bool isUnasked = false)
    {
        Standing Had(Band band) => new(dose, doseDay, before.Had.Piece, band);
        double[] working = setup.Axes.Each(subgroup => dosed[subgroup] * take[subgroup]);
        double[] failing = setup.Axes.Each(subgroup => dosed[subgroup] - working[subgroup]);
        foreach ((Band band, double[] ranked) in setup.Line.Ranked(dose, working, isUnasked))
        {
            people.Enter(new Protection(Had(band), Failed: false, dose.Phases[0], doseDay), ranked);
        }
        foreach ((Band band, double[] ranked) in setup.Line.Ranked(dose, failing, isUnasked))
        {
            people.Enter(before with { Had = Had(band), Failed = true }, ranked);
        }
        return working;
    }
}
