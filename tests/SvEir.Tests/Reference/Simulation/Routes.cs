using SvEir.Tests.Reference.Language;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>Whom a flow applies to, and where they land.</summary>
internal static class Routes
{
    public static bool AppliesTo(this Flow flow, Cohort cohort, Setup setup)
    {
        if (!flow.Sources.Contains(cohort.Compartment) || (flow.FromLevel ?? cohort.Level.Name) != cohort.Level.Name)
        {
            return false;
        }
        bool isOldest = flow.Ages && setup.Axes.IsOldest(cohort.Subgroup);
        bool isInLastLevel = flow.ToLevel == "next" && cohort.Level == setup.Model.LevelsOf(cohort.Compartment!)[^1];
        return !isOldest && !(isInLastLevel && flow.Branches[0].Compartment is null);
    }

    /// <summary>Shares the people who leave between the flow's branches, and counts each branch by where its people came from.</summary>
    public static List<Move> Branch(
        this Flow flow, IEnumerable<(Cohort Cohort, double People)> leaving, Scope scope, Draws draws, Tally tally)
    {
        List<Move> moves = [];
        var branches = flow.Branches.OrderBy(branch => branch.Share is "rest").ToArray();
        foreach (var sameLevel in leaving.Where(leaver => leaver.People != 0).GroupBy(leaver => leaver.Cohort.Level))
        {
            Scope atLevel = scope.WithPropertiesOf(sameLevel.Key);
            string[] names = Array.ConvertAll(branches, branch => $"{flow.Name}.{branch.Compartment}");
            Value[] shares = [.. branches.SkipLast(1).Select(branch => atLevel.Read(branch.Share))];
            foreach ((Cohort cohort, double people) in sameLevel)
            {
                double[] parts = draws.Split(people, Array.ConvertAll(shares, share => share[cohort.Subgroup]));
                for (int branch = 0; branch < branches.Length; branch++)
                {
                    double part = branch < parts.Length ? parts[branch] : people - parts.Sum();
                    moves.Add(new Move(cohort, flow.Arrival(cohort, branches[branch].Compartment, scope), part));
                    tally.Add(names[branch], cohort.Level, cohort.Subgroup, part);
                }
            }
        }
        return moves;
    }

    /// <summary>The progress of people who start a compartment's stay from the beginning on a day.</summary>
    public static int Beginning(Setup setup, string compartment, int day) =>
        setup.Model.Stays[compartment] is { Kind: "after_days" } stay ? day + (int)setup.Start.Read(stay.Amount).Number : 0;

    private static Cohort? Arrival(this Flow flow, Cohort from, string? branch, Scope scope)
    {
        if (flow.Destination(from.Compartment, branch) is not { } compartment)
        {
            return null;
        }

        Model model = scope.Setup.Model;
        Level[] levels = model.LevelsOf(compartment);
        Level kept = levels.Contains(from.Level) ? from.Level : levels[0];
        Level level = flow.ToLevel switch
        {
            null => kept,
            "next" => levels[Math.Min(Array.IndexOf(levels, kept) + 1, levels.Length - 1)],
            _ => levels.Single(named => named.Name == flow.ToLevel),
        };

        int doseDay = flow.ToLevel is null ? from.DoseDay : scope.Day - level.AfterDays;
        bool clockRuns = level.Dose is not null && model.KeepsTime.Contains(compartment);
        int progress = compartment == from.Compartment && flow.KeepsPlace ? from.Progress : Beginning(scope.Setup, compartment, scope.Day);
        int subgroup = flow.Ages ? from.Subgroup + 1 : from.Subgroup;
        return new Cohort(compartment, subgroup, level, clockRuns ? doseDay : 0, progress);
    }
}
