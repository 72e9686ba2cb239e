using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation;

/// <summary>How many axes one row of a run's summary may be broken down by.</summary>
internal static class Detail
{
    public const string Key = "detail";

    /// <summary>Each row keeps up to 8 kB of replicates for its quantiles, so these take 400 MB.</summary>
    private const int UsualRows = 50_000;

    /// <summary>As the scenario says, or else the most that keeps the summary to its usual size; at least one.</summary>
    public static int Of(Simulator simulator)
    {
        int most = simulator.Scenario.Axes.Each.Count;
        if (Stated(simulator.Scenario) is { } stated)
        {
            return (int)stated.AsWhole(1, GroupSets.MaxSets + 1);
        }
        while (most > 1 && Rows(simulator, most) > UsualRows)
        {
            most--;
        }
        return most;
    }

    public static IEnumerable<Subpopulation> PeopleOf(Simulator simulator, Outcome outcome, int detail) =>
        simulator.PeopleOf(outcome).Where(people => int.PopCount((int)people.Along) <= detail);

    /// <summary>One, if rows were left out unasked; otherwise none.</summary>
    public static string[] Notes(Simulator simulator)
    {
        (int detail, int every) = (Of(simulator), simulator.Scenario.Axes.Each.Count);
        if (Stated(simulator.Scenario) is not null || detail == every)
        {
            return [];
        }
        return
        [
            $"Every combination of ages and groups would make {Rows(simulator, every):N0} rows, so each row of the summary is broken down "
            + $"by at most {detail} of the {every} axes. For all of them, give {Key} = {every} under [run].",
        ];
    }

    private static Entry? Stated(Scenario scenario) => scenario.Document.Section("run")[Key];

    /// <summary>With all the scenario's policies, so that choosing some does not change an outcome's rows.</summary>
    private static long Rows(Simulator simulator, int detail)
    {
        long people = simulator.Outcomes.Where(outcome => !outcome.DailyOnly)
            .Sum(outcome => PeopleOf(simulator, outcome, detail).LongCount());
        return people * simulator.Scenario.Periods.Count * (2 * simulator.Scenario.Policies.Count - 1);
    }
}
