using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>How an outcome's age groups make up its value for a range of ages: counts add up, but shares do not.</summary>
internal static class AgeWeights
{
    /// <summary>Well above the rounding of a deterministic run, which is in double precision.</summary>
    private const double Rounding = 1e-9;

    /// <param name="range">Ages, a group, or both, as in "north/65+".</param>
    public static (Subpopulation People, double Weight)[] Of(Entry? range, Outcome outcome, Simulator simulator, string policy)
    {
        if (range is null)
        {
            return [(default, 1)];
        }
        Scenario scenario = simulator.Scenario;
        (GroupChoice group, string? ages) = Subpopulation.Split(TomlWriter.Word(range), scenario.Axes, range.Place);
        Subpopulation allAges = simulator.PeopleNamed(new Subpopulation(null, group).Name(scenario.Axes), outcome, range.Place);
        int[] groups = scenario.Ages.Within(ages ?? AgeGroups.All, range.Place);
        if (groups.Length == scenario.Ages.Count)
        {
            return [(allAges, 1)];
        }
        if (!outcome.ByAge)
        {
            throw range.Error($"the outcome '{outcome.Name}' is not counted by age.");
        }
        (Subpopulation, double)[] added = [.. groups.Select(age => (new Subpopulation(age, group), 1.0))];
        if (groups.Length == 1 || !OutcomeKind.HasOwnTotal(scenario, outcome))
        {
            return added;
        }

        // The model says only how all the groups combine, so a run shows which rule that is.
        double[] people = simulator.Inputs(new Point(policy)).Population;
        double PeopleIn(int age) => scenario.Axes.From(group.Subgroup + age, scenario.Axes.AllSets & ~group.Sets).Sum(at => people[at]);
        double[] sizes = [.. Enumerable.Range(0, scenario.Ages.Count).Select(PeopleIn)];
        double[][] days = ByDayAndAge(outcome, group, simulator, policy);
        if (Explains(days, [.. sizes.Select(_ => 1.0)]))
        {
            return added;
        }
        double everyone = sizes.Sum(), within = groups.Sum(PeopleIn);
        if (within > 0 && Explains(days, [.. sizes.Select(size => size / everyone)]))
        {
            return [.. groups.Select(age => (new Subpopulation(age, group), PeopleIn(age) / within))];
        }
        throw range.Error($"the ages '{TomlWriter.Word(range)}' are {groups.Length} groups, and the 'all' of '{outcome.Name}' does not "
            + "show how to combine them: it is not seen to be their sum, or their mean by population. Fit one of "
            + $"{Spelling.List([.. scenario.Ages.Labels, AgeGroups.All])}, or add a series for these ages to the model.");
    }

    /// <summary>Each day's last value is that for all ages.</summary>
    private static double[][] ByDayAndAge(Outcome outcome, GroupChoice within, Simulator simulator, string policy)
    {
        int?[] ages = [.. simulator.AgesOf(outcome)];
        Measure[] measures =
        [
            .. from day in Enumerable.Range(0, simulator.Scenario.Calendar.Days)
               from age in ages
               select new Measure(outcome.Name, age, new Period("", day, day)) { Group = within },
        ];
        Evaluation values = simulator.Evaluate([new Point(policy)], 1, measures).ThrowIfAnyFailed();
        return [.. measures.Select((_, measure) => values[0, measure][0]).Chunk(ages.Length)];
    }

    /// <summary>A run of zeros would agree with any weights, so it shows nothing.</summary>
    private static bool Explains(double[][] days, double[] weights)
    {
        double largest = days.Max(day => Math.Abs(day[^1]));
        double Combined(double[] day) => weights.Select((weight, age) => weight * day[age]).Sum();
        return largest > 0 && days.All(day => Math.Abs(Combined(day) - day[^1]) <= Rounding * largest);
    }
}
