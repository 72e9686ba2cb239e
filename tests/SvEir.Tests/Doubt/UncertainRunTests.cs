using MathNet.Numerics.Distributions;
using SvEir.Host;
using SvEir.Tests.Sweeps;

namespace SvEir.Tests.Doubt;

public sealed class UncertainRunTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>40,000 replicates of two policies take three batches of points.</summary>
    [Fact]
    public void Doubt_about_a_risk_and_chance_together_give_the_beta_binomial()
    {
        const int Replicates = 40_000;
        IReadOnlyList<Result> rows =
            scratch.Load().WithUncertain("risk", "triangular:0:0:0.9").Run(new RunOptions { Replicates = Replicates });

        // The risk has mean 0.3 and variance 0.045. Chance alone would give a variance of 10.5.
        double variance = 50 * (0.3 - 0.045 - 0.09) + 2500 * 0.045;
        Result deaths = rows.Of("deaths", "wait");
        Runs.Near(15, deaths.Mean, 0, 4 * Math.Sqrt(8.25 / Replicates));
        Runs.Near(Math.Sqrt(variance), deaths.Sd, 0.01);
        Runs.Near(Math.Sqrt(variance + 10.5), rows.Of("deaths", "act", "wait").Sd, 0.01);
    }

    [Fact]
    public void The_interval_is_the_spread_of_the_outcome_and_policies_share_each_draw()
    {
        IReadOnlyList<Result> rows = scratch.Load().With("known_risk", "risk").WithUncertain("risk", "beta:2:5")
            .Run(new RunOptions { Replicates = 2000, Deterministic = true });

        Result deaths = rows.Of("deaths", "wait");
        Runs.Near(50 * Beta.InvCDF(2, 5, 0.05), deaths.Q05, 0.01);
        Runs.Near(50 * Beta.InvCDF(2, 5, 0.95), deaths.Q95, 0.01);
        Runs.Near(0, rows.Of("deaths", "act", "wait").Sd, 0, 1e-12);
    }

    [Fact]
    public void Replicates_of_one_draw_have_the_chance_of_a_plain_run()
    {
        Study study = scratch.Load();
        var options = new RunOptions { Replicates = 300, Seed = 7 };
        Study drawn = study.WithDraws(new Dictionary<string, double[]> { ["risk"] = [0.2, 0.2] });

        Assert.Equal(
            study.With("risk", 0.2).Run(options).Select(row => (row.Mean, row.Sd, row.Q05)),
            drawn.Run(options).Select(row => (row.Mean, row.Sd, row.Q05)));
    }

    [Fact]
    public void Run_draws_the_inputs_that_optimize_scores_with()
    {
        string[] options = ["--uncertain", "risk=beta:2:5", "--uncertain", "theta=0:1", "--replicates", "200"];
        string file = scratch.Write("gamble.toml", Gamble.Toml);
        scratch.Analyse("best", ["optimize", file, "--vary", "known_risk=0.1,0.2", "--minimize", "deaths", .. options]).Succeeded();

        Runs.Near(
            scratch.Number("SELECT value FROM '~/best/scores.parquet' WHERE policy = 'wait'"),
            scratch.Compare(Gamble.Toml, options).MeanOf("deaths", "wait"), 1e-12);
    }

    [Fact]
    public void The_best_policys_scenario_carries_the_draws_of_a_file()
    {
        scratch.Write("draws.csv", "theta\n2\n4\n");
        string file = scratch.Write("gamble.toml", Gamble.Toml + "[run]\ndraws = \"draws.csv\"\ndeterministic = true");
        scratch.Analyse("best", "optimize", file, "--vary", "known_risk=0.1,0.2", "--minimize", "deaths").Succeeded();

        Assert.Equal(3, scratch.Analyse("out", "run", scratch.PathOf("best/best.toml")).MeanOf("harm", "optimized"));
    }

    [Fact]
    public void A_stored_run_repeats_without_its_file_and_its_tables_and_bands_hold_the_doubt()
    {
        string draws = scratch.Write("draws.csv", "theta,.log_weight\n0.25,0\n0.5,-1\n0.75,0\n");
        Finished first = scratch.Compare(
            Gamble.Toml, "--draws", draws, "--uncertain", "risk=0.1:0.5", "--replicates", "100", "--keep", "replicates,daily");
        File.Delete(draws);

        Assert.Contains("include chance and doubt about risk and theta", first.Errors, StringComparison.Ordinal);
        Assert.Equal(first.Succeeded(), scratch.Analyse("again", "run", scratch.PathOf("out/manifest.json")).Succeeded());
        Assert.Equal(first.Output, scratch.Analyse("third", "run", scratch.PathOf("out/scenario.toml")).Succeeded());
        Assert.Equal(100, scratch.Number(
            "SELECT count(*) FROM '~/out/replicates.parquet' JOIN '~/out/inputs.parquet' USING (replicate) " +
            "WHERE policy = 'act' AND outcome = 'harm' AND value = theta AND theta = 0.25 * draw"));
        Assert.Equal(["0.25 0.75"], scratch.Query(
            "SELECT q05, q95 FROM '~/out/daily.parquet' WHERE policy = 'act' AND versus = '' AND outcome = 'harm'"));
        string page = File.ReadAllText(scratch.PathOf("out/report.html"));
        Assert.Contains("drawn from draws.csv", page, StringComparison.Ordinal);
        Assert.DoesNotContain("chance alone", page, StringComparison.OrdinalIgnoreCase);
    }

    [Theory]
    [InlineData(10, "1 1 10")]
    [InlineData(40, "1 1 40")]
    [InlineData(120, "3 3 40")]
    public void Draws_are_used_evenly_whether_they_are_more_or_fewer_than_the_replicates(int replicates, string uses)
    {
        string draws = scratch.Write("draws.csv", $"theta\n{string.Join('\n', Enumerable.Range(0, 40))}\n");
        Finished run = scratch.Compare(Gamble.Toml, "--draws", draws, "--replicates", $"{replicates}", "--keep", "replicates");

        Runs.Near(19.5, run.MeanOf("harm", "act"), 0, 1.5);
        Assert.Equal([uses], scratch.Query(
            "SELECT min(n), max(n), count(*) FROM (SELECT count(*) AS n FROM '~/out/inputs.parquet' GROUP BY draw)"));
    }

    [Fact]
    public void A_deterministic_run_takes_each_draw_once()
    {
        Result deaths = scratch.Load().WithDraws(new Dictionary<string, double[]> { ["risk"] = [0.1, 0.2, 0.6] })
            .Run(new RunOptions { Deterministic = true }).Of("deaths", "wait");

        Runs.Near(15, deaths.Mean, 1e-12);
        Runs.Near(10, deaths.Median, 1e-12);
        Runs.Near(Math.Sqrt(175), deaths.Sd, 1e-12);
    }

    [Fact]
    public void A_policy_keeps_a_value_that_it_sets_and_the_user_is_told()
    {
        Finished run = scratch.Compare(Gamble.ByAge + "[policies]\na = {}\nb = { gamma = 1 }", "--uncertain", "gamma=0.1,0.3");

        Runs.Near(0.2, run.MeanOf("dose", "a"), 1e-12);
        Assert.Equal(1, run.MeanOf("dose", "b"));
        Assert.Contains("under b, gamma is the policy's own value", run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("factor=1")]
    [InlineData("beta.18-64=1")]
    public void A_policy_that_sets_one_age_follows_the_draws_of_another_whatever_else_is_set(string setting)
    {
        Finished run = scratch.Compare(
            Gamble.ByAge + "[policies]\na = {}\nb = { \"beta.65+\" = 0 }", "--uncertain", "beta.0-17=2,4", "--set", setting);

        Runs.Near(113, run.MeanOf("exposure", "a"), 1e-12);
        Runs.Near(13, run.MeanOf("exposure", "b"), 1e-12);
    }

    [Fact]
    public void Setting_a_parameter_ends_the_doubt_that_the_scenario_states_and_other_commands_say_that_they_leave_it_out()
    {
        const string Stated = Gamble.Toml + "[run]\nuncertain = { theta = \"2:4\" }\nreplicates = 50";
        Runs.Near(3, scratch.Compare(Stated).MeanOf("harm", "act"), 0.01);
        Finished set = scratch.Compare(Stated, "--set", "theta=7");
        Finished sweep = scratch.Analyse("sweep", "sweep", scratch.PathOf("scenario.toml"), "--vary", "price=1,2");

        Assert.Equal(7, set.MeanOf("harm", "act"));
        Assert.Contains("leave out the doubt about them: theta", set.Errors, StringComparison.Ordinal);
        Assert.Contains("only `sveir run` takes the uncertain inputs", sweep.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--uncertain acts=0:1 --policy act", "every policy that is run sets it")]
    [InlineData("--uncertain risk=0.5:1.5", "risk = 1.5 is not allowed")]
    [InlineData("--uncertain rsk=0:1", "Did you mean 'risk'?")]
    [InlineData("--uncertain risk=0.5", "use --set")]
    [InlineData("--ignore lp", "name one with --draws")]
    [InlineData("--cost cost", "needs a health outcome")]
    [InlineData("--health harm --threshold 5", "needs a cost outcome")]
    [InlineData("--health harm --cost cost --threshold -5", "from 0 to")]
    [InlineData("--health harm --cost harm", "both the cost and the health outcome")]
    [InlineData("--health harm --policy act", "only act is run")]
    public void Bad_options_are_refused(string options, string message) =>
        scratch.Compare(Gamble.Toml, options.Split(' ')).Refused(message);

    [Fact]
    public void A_draw_that_cannot_be_simulated_is_named()
    {
        string draws = scratch.Write("draws.csv", "theta\n1\n-4\n2\n");
        string rooted = Gamble.Toml.Replace("-log(1 - risk)", "sqrt(theta)", StringComparison.Ordinal);

        scratch.Compare(rooted, "--draws", draws).Refused("draw 2 from draws.csv, with theta = -4");
        scratch.Compare(rooted, "--draws", draws, "--uncertain", "theta=0:1").Refused("theta is drawn twice");
    }
}
