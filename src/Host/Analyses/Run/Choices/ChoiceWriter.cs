using SvEir.Host.Storage;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>The stored tables of a choice between policies.</summary>
internal static class ChoiceWriter
{
    public static void Write(ChoiceResult choice, StagedFolder folder)
    {
        folder.WriteTable("best.parquet", Best(choice).ToColumns());
        if (choice.Plan.Simulator.Draws is not null)
        {
            folder.WriteTable("information.parquet", Information(choice).ToColumns());
        }
        if (choice.Costs is { } costs)
        {
            folder.WriteTable("cost_effectiveness.parquet", Ratios(choice, costs).ToColumns());
            folder.WriteTable("acceptability.parquet", Acceptability(choice).ToColumns());
        }
    }

    private static Sheet Best(ChoiceResult choice)
    {
        Contest contest = choice.Main.Contest;
        object[] Row(string name, int policy) =>
        [
            name, contest.Criterion.Name, contest.Criterion.Threshold, choice.MeanOf(contest, policy), contest.ShareBest[policy],
            contest.MeanRegret[policy],
        ];
        return new Sheet(["policy", "criterion", "threshold", "mean", "share_best", "mean_regret"], [.. choice.Policies.Select(Row)]);
    }

    private static Sheet Information(ChoiceResult choice)
    {
        static object[] Row(Weighing one) =>
        [
            one.Contest.Criterion.Name, one.Contest.Criterion.Threshold, one.Information.Value, one.Information.Low, one.Information.High,
            one.Contest.ValueOfForesight,
        ];
        IEnumerable<Weighing> all = choice.Plan.Threshold is null ? choice.Curve.Prepend(choice.Main) : choice.Curve;
        return new Sheet(["criterion", "threshold", "value", "value_low", "value_high", "value_with_chance"], [.. all.Select(Row)]);
    }

    private static Sheet Ratios(ChoiceResult choice, CostEffectiveness costs)
    {
        object[] Row(string name, int policy)
        {
            Increment increment = costs.Between(policy, 0);
            (double ratio, double low, double high) = choice.RatioOf(policy);
            (string before, double step) = ("", double.NaN);
            if (costs.Before(policy) is { } cheaper)
            {
                (before, step) = (choice.Policies[cheaper], costs.Between(policy, cheaper).Ratio);
            }
            return
            [
                name, choice.Policies[0], increment.ExtraCost, increment.HealthGained, ratio, low, high, increment.Verdict,
                costs.StatusOf(policy), before, step,
            ];
        }
        string[] columns =
        [
            "policy", "versus", "extra_cost", "health_gained", "ratio", "ratio_low", "ratio_high", "verdict", "frontier", "frontier_versus",
            "frontier_ratio",
        ];
        return new Sheet(columns, [.. choice.Policies.Select(Row)]);
    }

    private static Sheet Acceptability(ChoiceResult choice)
    {
        IEnumerable<object[]> Rows(Contest contest) => choice.Policies.Select((name, policy) =>
            (object[])[contest.Criterion.Threshold, name, contest.MeanLoss[policy], contest.ShareBest[policy], contest.MeanRegret[policy]]);
        return new Sheet(
            ["threshold", "policy", "mean", "share_best", "mean_regret"], [.. choice.Curve.SelectMany(one => Rows(one.Contest))]);
    }
}
