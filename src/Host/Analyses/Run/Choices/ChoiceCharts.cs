using SvEir.Host.Reports;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>The charts of a choice between policies.</summary>
/// <param name="timeline">Gives the policies their colours, if it draws them all.</param>
internal sealed class ChoiceCharts(ChoiceResult choice, Timeline timeline)
{
    private const string Section = "The choice";
    private const int MostBars = 50, MostDots = 600;

    private readonly ChoiceReport words = new(choice);

    private ChoicePlan Plan => choice.Plan;

    private string Basis => $"Over {words.Sample}, with {Plan.Simulator.Draws?.Spread ?? "chance alone"}.";

    private double[] Thresholds => [.. choice.Curve.Select(one => one.Contest.Criterion.Threshold)];

    private ChartAxis ThresholdAxis => new($"threshold: {Plan.Cost!.Label} {words.PerUnit}", FromZero: true);

    private Mark[]? ThresholdMark => Plan.Threshold is { } threshold ? [new Mark("threshold", X: threshold)] : null;

    /// <summary>The first policy, and those that are best most often at some threshold.</summary>
    private (int Index, string Name, int Colour)[] Drawn
    {
        get
        {
            IEnumerable<int> leading = Enumerable.Range(1, choice.Policies.Count - 1)
                .OrderByDescending(policy => choice.Curve.Max(one => one.Contest.ShareBest[policy])).Take(RunReport.MostPolicies - 1);
            int ColourOf(int policy, int place) => DrawsAll ? timeline.ColourOf(choice.Policies[policy]) : place;
            return [.. leading.Append(0).Order().Select((policy, place) => (policy, choice.Policies[policy], ColourOf(policy, place)))];
        }
    }

    private bool DrawsAll => choice.Policies.Count <= RunReport.MostPolicies;

    private string Omission => DrawsAll ? "" : $" Of {choice.Policies.Count:N0} policies, those that are best most often are shown.";

    public List<Chart> All()
    {
        List<Chart> charts = [];
        if (choice.Costs is not null)
        {
            charts.Add(Plane());
        }
        if (Plan.Replicates > 1)
        {
            charts.Add(choice.Costs is null ? HowOftenBest() : Acceptability());
        }
        if (choice.Curve.Any(one => one.Information.High > 0))
        {
            charts.Add(Information());
        }
        return charts.ConvertAll(chart => chart with { Section = Section });
    }

    private BarChart HowOftenBest()
    {
        double[] shares = choice.Main.Contest.ShareBest;
        int[] order = [.. Enumerable.Range(0, shares.Length).OrderByDescending(policy => shares[policy]).Take(MostBars)];
        var axis = new ChartAxis($"share of replicates in which it is best by {words.CriterionLabel}", Percent: true, FromZero: true);
        var bars = new Bars("", [.. order.Select(policy => shares[policy])], Colour: 0);
        return new BarChart("How often each policy is best", axis, [.. order.Select(policy => choice.Policies[policy])], [bars])
        {
            Caption = Basis,
        };
    }

    private XyChart Plane()
    {
        (int Index, string Name, int Colour)[] others = Drawn[1..];
        int dots = Math.Min(Plan.Replicates, MostDots / others.Length);
        double[] Beyond(int policy, int measure, int sign) => [.. Enumerable.Range(0, dots)
            .Select(replicate => sign * (choice.Payoffs[policy, measure][replicate] - choice.Payoffs[0, measure][replicate]))];
        XySeries[] clouds = [.. others.Select(policy => new XySeries(
            policy.Name, Beyond(policy.Index, ChoicePlan.HealthMeasure, -Plan.HarmSign), Beyond(policy.Index, ChoicePlan.CostMeasure, 1),
            Style: SeriesStyle.Points, Colour: policy.Colour))];
        string shown = dots == 1 ? "One run." : $"Each dot is one of the first {dots} replicates.";
        return new XyChart(
            $"Cost against health, compared with {choice.Policies[0]}", new ChartAxis(words.HealthGained, FromZero: true),
            new ChartAxis($"extra {Plan.Cost!.Label}", FromZero: true), clouds, [new Mark("", X: 0), new Mark("", Y: 0)])
        {
            Caption = $"{shown} Lower and further right is better.{Omission}",
        };
    }

    private XyChart Acceptability()
    {
        XySeries[] lines = [.. Drawn.Select(policy => new XySeries(
            policy.Name, Thresholds, [.. choice.Curve.Select(one => one.Contest.ShareBest[policy.Index])],
            Colour: policy.Colour))];
        var axis = new ChartAxis("share of replicates", Percent: true, FromZero: true);
        return new XyChart("Acceptability: how often each policy is the best value", ThresholdAxis, axis, lines, ThresholdMark)
        {
            Caption = $"The share in which a policy has the least net cost. {Basis}{Omission}",
        };
    }

    private XyChart Information()
    {
        Estimate[] values = [.. choice.Curve.Select(one => one.Information)];
        var line = new XySeries(
            "", Thresholds, [.. values.Select(one => one.Value)], [.. values.Select(one => one.Low)], [.. values.Select(one => one.High)],
            Colour: 1);
        var axis = new ChartAxis(Plan.Cost!.Label, FromZero: true);
        return new XyChart("The value of perfect information", ThresholdAxis, axis, [line], ThresholdMark)
        {
            Caption = "What learning the uncertain inputs exactly would be worth; chance is not counted. The band is the estimate's error.",
        };
    }
}
