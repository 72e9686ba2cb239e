using SvEir.Tests.Reference.Language;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>One run of the reference simulator, which follows the manual and shares nothing with the engine.</summary>
internal sealed class Replicate
{
    private readonly Setup setup;
    private readonly Draws draws;
    private readonly Population people;
    private readonly History past = new();

    /// <param name="random">Null for a deterministic run.</param>
    public Replicate(Setup setup, Random? random = null)
    {
        this.setup = setup;
        draws = new Draws(random);
        people = InitialPeople.Of(setup);
        var dosing = new Dosing(setup, people, draws);
        for (int day = setup.EarliestDay; day < setup.FirstDay; day++)
        {
            dosing.RunDay(day);
        }
        for (int day = setup.FirstDay; day <= setup.LastDay; day++)
        {
            RunDay(day, dosing);
        }
    }

    /// <summary>What an outcome sees on a day.</summary>
    public Scope On(int day) => new(setup, day) { Moment = past.Days[day] };

    private void RunDay(int day, Dosing dosing)
    {
        Tally start = people.Count();
        var flows = new Tally(setup.Axes.Count);
        Scope Now() => new(setup, day) { Moment = new Moment(start, start, people.Count(), _ => flows, past) };

        for (int step = 0; step < setup.StepsPerDay; step++)
        {
            RunStep(Now(), flows);
        }
        EndFixedStays(Now(), flows);
        dosing.RunDay(day);
        foreach (Flow flow in setup.Model.Flows.Where(flow => flow.Kind == "people"))
        {
            Scope now = Now();
            List<(Cohort, double)> picked = Picked(flow, now);
            Count(flow, picked, flows);
            people.Apply(flow.Branch(picked, now, draws, flows));
        }
        past.Days[day] = Now().Moment!;
    }

    private void RunStep(Scope today, Tally flows)
    {
        Tally start = today.Moment!.Latest;
        List<Step> slopes = [new Step(today, people, start, draws)];
        double[] weights = [1];
        if (setup.Scheme == "rk4")
        {
            weights = [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6];
            foreach (double along in (double[])[0.5, 0.5, 1])
            {
                Population trial = people.Copy();
                trial.Apply(slopes[^1].Moves, along);
                slopes.Add(new Step(today, trial, start, draws));
            }
        }
        foreach ((Step slope, double weight) in slopes.Zip(weights))
        {
            people.Apply(slope.Moves, weight);
            flows.Add(slope.Moved, weight);
        }
    }

    /// <summary>They end together, so every share sees the same people.</summary>
    private void EndFixedStays(Scope now, Tally flows)
    {
        var ending = setup.Model.Flows.Where(flow => flow.Kind == "after_days")
            .Select(flow => (Flow: flow, Leaving: people.Where(cohort => flow.AppliesTo(cohort, setup) && cohort.Progress == now.Day)))
            .ToList();
        ending.ForEach(stay => Count(stay.Flow, stay.Leaving, flows));
        ending.ForEach(stay => people.Apply(stay.Flow.Branch(stay.Leaving, now, draws, flows)));
    }

    private List<(Cohort, double)> Picked(Flow flow, Scope now)
    {
        List<(Cohort, double)> picked = [];
        double[] amounts = setup.SharedOut(now.Read(flow.Amount)).Numbers;
        for (int subgroup = 0; subgroup < amounts.Length; subgroup++)
        {
            double wanted = draws.Rounded(amounts[subgroup]);
            if (flow.Sources.Length == 0)
            {
                picked.Add((new Cohort(null, subgroup, Level.None), wanted));
                continue;
            }
            var sources = people.Where(cohort => cohort.Subgroup == subgroup && flow.AppliesTo(cohort, setup));
            double[] counts = Array.ConvertAll(sources, source => source.People);
            picked.AddRange(sources.Select(source => source.Cohort).Zip(draws.Pick(wanted, counts.Sum(), counts)));
        }
        return picked;
    }

    private static void Count(Flow flow, IEnumerable<(Cohort Cohort, double People)> leaving, Tally flows)
    {
        foreach ((Cohort cohort, double count) in leaving)
        {
            flows.Add(flow.Name, cohort.Level, cohort.Subgroup, count);
        }
    }
}
