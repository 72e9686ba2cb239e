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

    /// <summary>An age of null stands for all together.</summary>
    public static (int? Age, double Weight)[] Of(Entry? range, Outcome outcome, Simulator simulator, string policy)
    {
        if (range is null or TextEntry { Value: AgeGroups.All })
        {
            return [(null, 1)];
        }
        Scenario scenario = simulator.Scenario;
        int[] groups = scenario.Ages.Within(TomlWriter.Word(range), range.Place);
        if (groups.Length == scenario.Ages.Count)
        {
            return [(null, 1)];
        }
        if (!outcome.ByAge)
        {
            throw range.Error($"the outcome '{outcome.Name}' is not counted by age.");
        }
        (int?, double)[] added = [.. groups.Select(age => ((int?)age, 1.0))];
        if (groups.Length == 1 || !OutcomeKind.HasOwnTotal(scenario, outcome))
        {
            return added;
        }

        // The model says only how all the groups combine, so a run shows which rule that is.
        double[] people = scenario.Axes.SumByAge(simulator.Inputs(new Point(policy)).Population);
        double PeopleIn(int age) => people[Math.Min(age, people.Length - 1)];
        double[] sizes = [.. Enumerable.Range(0, scenario.Ages.Count).Select(PeopleIn)];
        double[][] days = ByDayAndAge(outcome, simulator, policy);
        if (Explains(days, [.. sizes.Select(_ => 1.0)]))
        {
            return added;
        }
        double everyone = sizes.Sum(), within = groups.Sum(PeopleIn);
        if (within > 0 && Explains(days, [.. sizes.Select(size => size / everyone)]))
        {
            return [.. groups.Select(age => ((int?)age, PeopleIn(age) / within))];
        }
        throw range.Error($"the ages '{TomlWriter.Word(range)}' are {groups.Length} groups, and the 'all' of '{outcome.Name}' does not "
            + "show how to combine them: it is not seen to be their sum, or their mean by population. Fit one of "
            + $"{Spelling.List([.. scenario.Ages.Labels, AgeGroups.All])}, or add a series for these ages to the model.");
    }

    /// <summary>Each day's last value is that for all ages.</summary>
    private static double[][] ByDayAndAge(Outcome outcome, Simulator simulator, string policy)
    {
        int?[] ages = [.. simulator.AgesOf(outcome)];
        Measure[] measures =
        [
            .. from day in Enumerable.Range(0, simulator.Scenario.Calendar.Days)
               from age in ages
               select new Measure(outcome.Name, age, new Period("", day, day)),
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
