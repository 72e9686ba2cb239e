using SvEir.Host.Inputs.Toml;
using SvEir.Host.Reports;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>The charts of a search.</summary>
internal static class OptimizationCharts
{
    private const int MostInCloud = 1000;

    public static IEnumerable<Chart> Of(OptimizationPlan plan, OptimizationResult optimum)
    {
        if (optimum.Verdict != Verdict.Found)
        {
            yield break;
        }
        if (plan.Objectives.Count > 1)
        {
            yield return Front(plan, optimum);
        }
        IEnumerable<int> groups = Enumerable.Range(0, plan.Space.Shares.Count);
        foreach (BarChart chart in groups.SelectMany(group => Shares(plan, group, optimum.Winner.Position!)))
        {
            yield return chart;
        }
        bool HasChart(Profile profile) => profile.Decision.Axis.Group is null || !plan.Space.Lattice.HasManyShares;
        foreach (Profile profile in optimum.Profiles.Where(HasChart))
        {
            yield return profile.Decision.Axis.Ordered ? Curve(plan, optimum, profile) : Categories(plan, optimum, profile);
        }
        yield return Gains(plan, optimum);
    }

    /// <summary>The best shares beside the scenario's own, and then the doses that they come to.</summary>
    private static IEnumerable<BarChart> Shares(OptimizationPlan plan, int group, int[] winner)
    {
        SearchSpace space = plan.Space;
        ShareGroup shares = space.Shares[group];
        string policy = space.PointAt(winner).Policy;
        OwnValues own = space.Own.FirstOrDefault(values => values.Policy == policy, space.Own[0]);
        string subject = shares.Whole ?? $"{shares.Names[0].Value} and the rest";
        BarChart Chart(string title, string unit, double[] before, double[] after) => new(
            title, new ChartAxis(unit), [.. shares.Names.Select(shares.LabelOf)],
            [new Bars(own.Policy, Percentages(before)), new Bars("best", Percentages(after))]);

        double[] SharesAt(int[] position) => [.. space.Lattice.Groups[group].Select(axis => (double)position[axis] / Axis.Fine)];
        yield return Chart($"The best shares of {subject}", "share (%)", SharesAt(own.Position), SharesAt(winner));

        double[]? DosesAt(int[] position) => DosesReceived.SharesAt(space.PointAt(position), shares, plan.Simulator);
        if (DosesAt(own.Position) is { } ownDoses && DosesAt(winner) is { } bestDoses)
        {
            yield return Chart($"Where the doses go, by {subject}", "share of all doses given (%)", ownDoses, bestDoses) with
            {
                Caption = "A share counts only while its people are waiting, so a large one can mean being served first.",
            };
        }
    }

    private static double[] Percentages(double[] shares) => Array.ConvertAll(shares, share => 100 * share);

    private static BarChart Gains(OptimizationPlan plan, OptimizationResult optimum)
    {
        Target objective = plan.Objectives[0];
        string direction = objective.Sign > 0 ? "fall" : "rise";
        string[] policies = [.. optimum.Comparators.Select(other => Marked(other.Policy, other.Score.IsFeasible(plan)))];
        Bars gains = Bars.Of("", [.. optimum.Comparators.Select(other => other.Gains[0])]);
        var axis = new ChartAxis($"{direction} in {objective.Label}");
        return new BarChart("Gain of the best over each named policy", axis, policies, [gains])
        {
            Caption = plan.Replicates > 1 ? "Paired on fresh random numbers; whiskers are 95% confidence intervals." : null,
        };
    }

    private static XyChart Front(OptimizationPlan plan, OptimizationResult optimum)
    {
        Trial[] feasible = [.. optimum.Search.Trials.Where(trial => trial.Violation == 0)];
        int stride = 1 + feasible.Length / MostInCloud;
        Trial[] cloud = [.. feasible.Where((_, i) => i % stride == 0)];

        XySeries Series(string name, IReadOnlyList<Score> scores, SeriesStyle style, int colour) => new(
            name, [.. scores.Select(score => score.Values[0].Value)], [.. scores.Select(score => score.Values[1].Value)],
            Style: style, Colour: colour);

        // The search's own runs are a little high or low for all candidates alike; the cloud is moved to meet the fresh scores.
        double[] Shifted(int i)
        {
            Trial? winner = optimum.Search.Trials.FirstOrDefault(trial => trial.Position.SequenceEqual(optimum.Winner.Position!));
            double shift = winner is null ? 0 : optimum.Winner.Values[i].Value - winner.Values[i];
            return [.. cloud.Select(trial => trial.Values[i] + shift)];
        }
        return new XyChart(
            "The trade-off between the objectives", new ChartAxis(plan.Objectives[0].Label), new ChartAxis(plan.Objectives[1].Label),
            [
                new XySeries("candidates", Shifted(0), Shifted(1), Style: SeriesStyle.Cloud),
                Series("front", optimum.Front, SeriesStyle.LineAndPoints, 1),
                Series("named policies", [.. optimum.Comparators.Select(other => other.Score)], SeriesStyle.Points, 2),
            ],
            [
                new Mark("best", optimum.Winner.Values[0].Value, optimum.Winner.Values[1].Value),
                .. optimum.Comparators.Select(other => new Mark(other.Policy, other.Score.Values[0].Value, other.Score.Values[1].Value)),
            ])
        { Caption = "On the front, neither objective can improve unless the other gets worse." };
    }

    private static XyChart Curve(OptimizationPlan plan, OptimizationResult optimum, Profile profile)
    {
        Decision decision = profile.Decision;
        DateOnly? start = (decision.At(0).Value as DateEntry)?.Value;
        double X(int step)
        {
            Entry value = decision.At(step).Value;
            return value is DateEntry date ? date.Value.DayNumber - start!.Value.DayNumber : value.AsNumber();
        }
        XySeries Series(string name, Func<ProfilePoint, bool> which, SeriesStyle style, int colour)
        {
            ProfilePoint[] points = [.. profile.Points.Where(which)];
            double[] x = [.. points.Select(point => X(point.Step))], y = [.. points.Select(point => point.Objective.Value)];
            return new XySeries(name, x, y, Style: style, Colour: colour);
        }
        XySeries[] series =
        [
            Series("", _ => true, SeriesStyle.Line, 0) with
            {
                Low = [.. profile.Points.Select(point => point.Objective.Low)],
                High = [.. profile.Points.Select(point => point.Objective.High)],
            },
            Series("as good as the best", point => point.AsGood, SeriesStyle.Points, 1),
            Series("breaks a constraint", point => !point.Allowed && !double.IsNaN(point.Objective.Value), SeriesStyle.Points, 2),
        ];
        bool logarithmic = start is null && decision.Variation!.Range?.Kind == Distribution.LogUniform;
        var axis = new ChartAxis(decision.Name, start, logarithmic);
        return new XyChart(
            $"{plan.Objectives[0].Label} by {decision.Name}", axis, new ChartAxis(plan.Objectives[0].Label),
            [.. series.Where(one => one.X.Length > 0)], [new Mark("best", X(profile.Best), optimum.Winner.Values[0].Value)])
        { Caption = Caption(plan, decision, "The band is") };
    }

    private static BarChart Categories(OptimizationPlan plan, OptimizationResult optimum, Profile profile)
    {
        Decision decision = profile.Decision;
        string objective = plan.Objectives[0].Label;
        double best = optimum.Winner.Values[0].Value;
        string[] categories = [.. profile.Points.Select(point => Marked(decision.At(point.Step).Label, point.Allowed))];
        Bars changes = Bars.Of("", [.. profile.Points.Select(point => point.Objective.Map(value => value - best))]);
        var axis = new ChartAxis($"change in {objective} from the best");
        return new BarChart($"{objective} by {decision.Name}", axis, categories, [changes])
        {
            Caption = Caption(plan, decision, "A whisker is"),
        };
    }

    private static string Marked(string label, bool allowed) => allowed ? label : $"{label} (not allowed)";

    private static string? Caption(OptimizationPlan plan, Decision decision, string interval)
    {
        bool isShare = decision.Axis.Group is not null;
        bool MovesWithIt(Decision other) => other == decision || (isShare && other.Axis.Group == decision.Axis.Group);

        List<string> sentences = [];
        if (isShare)
        {
            sentences.Add("The other shares divide the rest as at the best.");
        }
        if (!plan.Space.Decisions.All(MovesWithIt))
        {
            sentences.Add("All else stays at the best.");
        }
        if (plan.SearchReplicates > 1)
        {
            sentences.Add($"{interval} the 95% confidence interval of the difference from the best.");
        }
        return sentences.Count > 0 ? string.Join(' ', sentences) : null;
    }
}
