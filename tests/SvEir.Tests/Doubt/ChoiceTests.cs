using MathNet.Numerics.Distributions;
using SvEir.Host;
using SvEir.Host.Analyses.Run.Choices;
using SvEir.Tests.Sweeps;

namespace SvEir.Tests.Doubt;

public sealed class ChoiceTests : IDisposable
{
    private static readonly RunOptions Deterministic = new() { Replicates = 4000, Deterministic = true };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void How_often_a_policy_is_best_and_the_value_of_information_are_those_of_a_normal_difference()
    {
        PolicyChoice choice = scratch.Load().WithUncertain("theta", "normal:0.8:0.5").Choose(new() { Health = "harm" }, Deterministic);

        Assert.Equal("act", choice.Best);
        Runs.Near(Normal.CDF(0, 1, 0.4), choice.Scores[1].ShareBest, 0, 0.001);
        Runs.Near(NormalLoss(0.2, 0.5), choice.ValueOfInformation, 0.002);
        Runs.Near(0.2 + NormalLoss(0.2, 0.5), choice.Scores[0].MeanRegret, 0.002);
    }

    /// <summary>Knowing a risk that is uniform on 0.2 to 0.4 saves 50 x E[max(risk - 0.3, 0)] = 1.25 deaths.</summary>
    [Fact]
    public void The_value_of_information_does_not_count_chance()
    {
        scratch.Compare(Gamble.Toml, "--uncertain", "risk=0.2:0.4", "--replicates", "80000").Succeeded();
        double Stored(string column) => scratch.Number($"SELECT {column} FROM '~/out/information.parquet'");

        Runs.Near(1.25, Stored("value"), 0.06);
        Assert.InRange(1.25, Stored("value_low"), Stored("value_high"));
        Runs.Near(NormalLoss(0, Math.Sqrt(10.5 + 50 * (0.21 - 0.04 / 12) + 2500 * 0.04 / 12)), Stored("value_with_chance"), 0.04);
    }

    [Fact]
    public void Information_that_cannot_change_the_choice_is_worth_nothing_though_chance_often_picks_the_other_policy()
    {
        PolicyChoice choice = scratch.Load().WithUncertain("risk", "0.38:0.42").Choose(options: new RunOptions { Replicates = 4000 });

        Assert.InRange(choice.Scores[0].ShareBest, 0.1, 0.2);
        Assert.Equal(0, choice.ValueOfInformationLow);
        Assert.InRange(choice.ValueOfInformation, 0, choice.Scores[1].MeanRegret / 5);
    }

    /// <summary>Acting costs 100 and averts a normal(0.5, 0.2) harm, so its net benefit at a threshold is normal too.</summary>
    [Theory]
    [InlineData("harm", false)]
    [InlineData("good", true)]
    public void The_ratio_and_the_acceptability_curve_are_those_of_a_normal_net_benefit(string health, bool moreIsBetter)
    {
        PolicyChoice choice = scratch.Load().WithUncertain("theta", "normal:0.5:0.2")
            .Choose(new() { Health = health, MoreIsBetter = moreIsBetter, Cost = "cost", Threshold = 150 }, Deterministic);
        PolicyScore[] curve = [.. choice.Acceptability.Where(score => score is { Policy: "act", Threshold: > 0 })];

        Assert.Equal("wait", choice.Best);
        Runs.Near(200, choice.Scores[1].Ratio, 0.001);
        Runs.Near(NormalLoss(25, 30), choice.ValueOfInformation, 0.002);
        Assert.True(curve.Length >= 100 && curve[^1].Threshold >= 300);
        Assert.All(curve, score => Runs.Near(1 - Normal.CDF(0.5, 0.2, 100 / score.Threshold), score.ShareBest, 0, 0.001));
    }

    [Theory]
    [InlineData("100", "0.5", "200 costs more, gains health efficient", "the best value is act from 200")]
    [InlineData("-100", "1.5", "200 costs less, loses health efficient", "the best value is wait from 200")]
    [InlineData("-100", "0.5", "NaN dominant efficient", "no policy does better than act")]
    [InlineData("100", "1.5", "NaN dominated dominated", "no policy does better than wait")]
    [InlineData("100", "1", "NaN dominated dominated", "do not differ in harm")]
    [InlineData("0", "1", "NaN same efficient", "do not differ in harm")]
    public void A_ratio_is_given_only_where_cost_is_traded_for_health(string price, string theta, string row, string answer)
    {
        Finished run = scratch.Compare(
            Gamble.Toml, "--set", $"price={price}", "--set", $"theta={theta}", "--cost", "cost", "--health", "harm", "--deterministic");

        Assert.Contains(answer, run.Errors, StringComparison.Ordinal);
        Assert.Equal([row], scratch.Query("SELECT ratio, verdict, frontier FROM '~/out/cost_effectiveness.parquet' WHERE policy = 'act'"));
    }

    /// <summary>The cost is certain, so the interval is the cost over the ends of the mean gain's: 0.5 ± 1.96 x 0.8 / sqrt(99).</summary>
    [Fact]
    public void A_ratios_interval_follows_from_the_error_of_the_mean_gain()
    {
        string[] options = ["--cost", "cost", "--health", "harm", "--deterministic", "--replicates", "100", "--uncertain"];
        double Stored(string column) => scratch.Number($"SELECT {column} FROM '~/out/cost_effectiveness.parquet' WHERE policy = 'act'");
        double error = Normal.InvCDF(0, 1, 0.975) * 0.8 / Math.Sqrt(99);

        scratch.Compare(Gamble.Toml, [.. options, "theta=-0.3,1.3"]).Succeeded();
        Runs.Near(100 / (0.5 + error), Stored("ratio_low"), 1e-9);
        Runs.Near(100 / (0.5 - error), Stored("ratio_high"), 1e-9);

        scratch.Compare(Gamble.Toml, [.. options, "theta=-3.5,4.5"]).Succeeded();
        Assert.Equal(double.NaN, Stored("ratio_high"));
    }

    [Fact]
    public void The_frontier_holds_just_the_policies_that_are_best_at_some_threshold()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 200; trial++)
        {
            double[] costs = [.. Enumerable.Range(0, 7).Select(_ => random.NextDouble())];
            double[] health = [.. costs.Select(cost => Math.Sqrt(cost) + 0.2 * random.NextDouble())];
            var found = new CostEffectiveness(costs, health);
            int BestAt(double threshold) => Enumerable.Range(0, 7).MinBy(policy => costs[policy] - threshold * health[policy]);

            Assert.Equal(found.Frontier, found.Steps.Prepend(0).Select(step => BestAt(step * (1 + 1e-9))));
            Assert.Equal(found.Frontier, found.Steps.Append(1e12).Select(step => BestAt(step * (1 - 1e-9))));
        }
        var bent = new CostEffectiveness([0, 80, 100, 120], [0, 1, 2, 1.5]);
        Assert.Equal(["efficient", "extendedly dominated", "efficient", "dominated"], Enumerable.Range(0, 4).Select(bent.StatusOf));
    }

    [Fact]
    public void Policies_that_tie_share_a_replicate()
    {
        PolicyChoice choice = scratch.Load().WithUncertain("theta", "0.5,1").Choose(new() { Health = "harm" }, Deterministic);

        Assert.Equal([0.25, 0.75], choice.Scores.Select(score => score.ShareBest));
        Assert.Equal(0, choice.ValueOfInformationHigh);
    }

    /// <summary>E[max(X, 0)] for a normal X whose mean is a margin below 0.</summary>
    private static double NormalLoss(double margin, double sd) =>
        sd * Normal.PDF(0, 1, margin / sd) - margin * Normal.CDF(0, 1, -margin / sd);
}
