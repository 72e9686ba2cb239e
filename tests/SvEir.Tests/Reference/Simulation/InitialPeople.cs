using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Planning;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Simulation;

internal static class InitialPeople
{
    public static Population Of(Setup setup)
    {
        Population people = Unvaccinated(setup);
        if (setup.PriorDoses.Length > 0)
        {
            AddPriorDoses(setup, people);
        }
        return people;
    }

    /// <summary>By subgroup, the eligible; or all who start where doses move people, if the eligible are only a sample of those.</summary>
    public static double[] BlindCrowd(Setup setup) =>
        [.. Tier.Eligible(setup).Zip(Movable(setup), (eligible, people) => Shares.Whole(Math.Max(eligible, people)))];

    private static double[] Movable(Setup setup) => Unvaccinated(setup).Sum(cohort => setup.Model.DosesMove.Contains(cohort.Compartment));

    private static Population Unvaccinated(Setup setup)
    {
        Axes axes = setup.Axes;
        var people = new Population(axes.Count);
        double[] rest = InWholePeople(setup, setup.Population, By.Age);
        double[] Given(object initial) => InWholePeople(setup, setup.SharedOut(setup.Start.Read(initial)).Numbers, By.Nothing);
        foreach ((string name, TomlTable keys) in setup.File.Members("compartments").OrderBy(each => each.Keys.Find("initial") is "rest"))
        {
            object initial = keys.Find("initial") ?? 0.0;
            double[] counts = initial is "rest" ? [.. rest] : Given(initial);
            int due = Routes.Beginning(setup, name, setup.FirstDay - 1);
            int days = keys.Find("spread") is true ? due - setup.FirstDay + 1 : 1;
            foreach ((int subgroup, double count) in counts.Index())
            {
                rest[subgroup] -= count;
                for (int day = 1; day <= days; day++)
                {
                    double leaving = Whole(setup, count * day / days) - Whole(setup, count * (day - 1) / days);
                    people.Add(new Cohort(name, subgroup, setup.Model.LevelsOf(name)[0], Progress: due - days + day), leaving);
                }
            }
        }
        return people;
    }

    private static void AddPriorDoses(Setup setup, Population people)
    {
        double[] movable = Movable(setup), total = PriorDoses.Total(setup), sampled = setup.IsBlind ? BlindCrowd(setup) : movable;
        double[] crowd = setup.Axes.Each(subgroup => Math.Max(total[subgroup], Math.Max(movable[subgroup], sampled[subgroup])));
        foreach ((Cohort cohort, double count) in people.Where(cohort => setup.Model.DosesMove.Contains(cohort.Compartment)))
        {
            double runningTotal = 0;
            foreach ((Cohort dosed, double planned) in PlacesOfPriorDoses(setup, cohort))
            {
                double before = Whole(setup, runningTotal);
                runningTotal += count * Functions.Divide(planned, crowd[cohort.Subgroup]);
                people.Apply([new Move(cohort, dosed, Whole(setup, runningTotal) - before)]);
            }
        }
    }

    /// <summary>In order of rounding: where a cohort's people could be, and how many of their subgroup the plan has there.</summary>
    private static IEnumerable<(Cohort Cohort, double People)> PlacesOfPriorDoses(Setup setup, Cohort cohort)
    {
        List<(Cohort Cohort, double People, int Day)> places = [];
        foreach (PriorDoses prior in setup.PriorDoses.Select(prior => prior.SinceInEffect(setup)[0]))
        {
            Schedule schedule = prior.Dose.Schedule;
            double planned = prior.People[cohort.Subgroup], take = schedule.Take[cohort.Subgroup];
            Cohort dosed = cohort with { Level = prior.Dose.Phases[0], DoseDay = prior.Day };
            places.Add((dosed.AtEndOf(setup.EarliestDay - 1, setup), planned * take, prior.Day));
            places.Add((cohort with { Level = schedule.Unprotected }, planned * (1 - take), prior.Day));
        }
        Level[] levels = setup.Model.LevelsOf(cohort.Compartment!);
        return places.OrderBy(place => (Array.IndexOf(levels, place.Cohort.Level), -place.Day))
            .Select(place => (place.Cohort, place.People));
    }

    private static double Whole(Setup setup, double people) => setup.IsStochastic ? Math.Floor(people + 0.5) : people;

    /// <summary>Rounds the total within some axes, and shares it by the largest fractions.</summary>
    private static double[] InWholePeople(Setup setup, double[] people, By within)
    {
        if (!setup.IsStochastic)
        {
            return [.. people];
        }
        double[] whole = Array.ConvertAll(people, Math.Floor);
        foreach (int[] together in setup.Axes.Subgroups.Select(subgroup => setup.Axes.Alike(subgroup, within)).DistinctBy(all => all[0]))
        {
            int leftOver = (int)(Whole(setup, together.Sum(each => people[each])) - together.Sum(each => whole[each]));
            int[] byFraction = [.. together.OrderByDescending(each => Math.Round(people[each] - whole[each], 9))];
            foreach (int subgroup in byFraction.Take(leftOver))
            {
                whole[subgroup]++;
            }
        }
        return whole;
    }
}
