using System.Text.Json.Nodes;
using SvEir.Host.Statistics;
using SvEir.Tests.Backends;

namespace SvEir.Tests.Inference;

/// <summary>Posteriors against the forward algorithm on 50 people, and against dust2, pomp and monty on two larger outbreaks.</summary>
public sealed class OracleTests : IDisposable
{
    private static readonly Dictionary<string, string> Priors = new()
    {
        ["uniform"] = "--vary beta=0.1:1.2 --vary gamma=0.03:0.6",
        ["log-uniform"] = "--vary beta=log:0.1:1.2 --vary gamma=log:0.03:0.6",
        ["informative"] = "--vary beta=lognormal:-1:0.5 --vary gamma=gamma:8:50",
    };

    private const string Exponential = "--vary beta=gamma:1:3.3333333333 --vary gamma=gamma:1:10";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("daily", "uniform")]
    [InlineData("daily", "log-uniform")]
    [InlineData("daily", "informative")]
    [InlineData("weekly", "log-uniform")]
    public void The_posterior_of_a_small_epidemic_is_the_exact_one(string data, string prior)
    {
        JsonNode exact = JsonNode.Parse(File.ReadAllText(Needs.Shared("inference/case-a/exact.json")))!["posterior"]![data]![prior]!;
        string covers = data == "weekly" ? "week-to" : "day";

        Assert.All(
            FitSmall($"{data}.csv", $"{Priors[prior]} --covers {covers}"),
            found => found.Matches((double)exact[found.Name]!["mean"]!, (double)exact[found.Name]!["sd"]!));
    }

    [Fact]
    public void A_run_goes_on_from_the_filtered_states_and_not_from_the_first_day()
    {
        FitSmall("daily.csv", $"{Priors["informative"]} --to 7");
        Dictionary<string, string>[] rows = Runs.Rows(scratch.Analyse("run", "run", scratch.PathOf("fit/fitted.toml")).Succeeded());
        double MeanOf(string policy, string versus) => rows
            .Where(row => row["age_group"] == "all")
            .Single(row => (row["policy"], row["versus"], row["outcome"], row["period"]) == (policy, versus, "infections", "after7"))
            .Number("mean");

        // The sds are about 6, and 1,000 draws are worth over 500 independent ones. Starting again from day 1 gives 25.5 and 10.15.
        Assert.Equal(22.570, MeanOf("none", ""), 1.0);
        Assert.Equal(7.619, MeanOf("distancing", "none"), 0.8);
    }

    [Fact]
    public void A_deterministic_posterior_is_that_of_a_grid()
    {
        ChainSummary[] found = FitPeers("sir.toml", "incidence.csv", "infections", $"{Exponential} --deterministic");

        found[0].Matches(0.21800, 0.00698);
        found[1].Matches(0.11240, 0.00873);
    }

    [Fact]
    [Trait("Category", SharedDevices.Heavy)]
    public void The_posterior_of_the_example_of_dust2_is_that_of_monty()
    {
        ChainSummary[] found = FitPeers("sir.toml", "incidence.csv", "infections", Exponential);

        found[0].Matches(0.203, 0.0257, 0.0011);
        found[1].Matches(0.101, 0.0169, 0.0008);
    }

    [Fact]
    [Trait("Category", SharedDevices.Heavy)]
    public void The_posterior_of_the_boarding_school_is_that_of_monty()
    {
        ChainSummary[] found =
            FitPeers("flu.toml", "flu.csv", "in_bed", "--vary beta=1:6 --vary mu_i=0.2:4 --vary mu_bed=0.1:1.5 --vary rho=0.5:1");

        found[0].Matches(2.97, 0.261, 0.009);
        found[1].Matches(1.05, 0.234, 0.009);
        found[2].Matches(0.485, 0.0305, 0.0011);
        found[3].Matches(0.972, 0.0256, 0.0009);
    }

    [Fact]
    public void A_likelihood_is_the_log_of_the_mean_and_a_point_that_the_filter_cannot_follow_is_named()
    {
        string[] job =
        [
            "calibrate", Needs.Shared("inference/case-b/flu.toml"), "--observed", Needs.Shared("inference/case-b/flu.csv"),
            "--outcome", "in_bed", "--method", "likelihood",
        ];

        // With 64 particles, the mean of the logs is about 1 too low.
        Finished near = scratch.Analyse("fit", [.. job, "--particles", "64", "--filters", "1000"]);
        double[] values = [.. Runs.Rows(near.Succeeded()).Select(row => row.Number("value"))];
        Assert.InRange(values[1], 0.01, 0.1);
        Assert.Equal(-61.025, values[0], 4 * values[1]);
        Assert.DoesNotContain("Warning", near.Errors, StringComparison.Ordinal);

        Finished far = scratch.Analyse("fit", [.. job, .. "--set mu_i=0.5 --set mu_bed=0.25 --set rho=0.9".Split(' ')]);
        Assert.Matches(@"Warning: the filter nearly collapses at the count of \d+ for in_bed on day \d+", far.Errors);
    }

    /// <summary>The exact priors are cut to ranges that the shared scenario does not declare.</summary>
    private ChainSummary[] FitSmall(string data, string options)
    {
        string scenario = scratch.Write("cut.toml", $$"""
            base = '{{Needs.Shared("inference/case-a/sir.toml")}}'
            parameters = { beta = { value = 0.4, min = 0.1, max = 1.2 }, gamma = { value = 0.15, min = 0.03, max = 0.6 } }
            """);
        return Fit(scenario, Needs.Shared($"inference/case-a/{data}"), "expected_cases", options);
    }

    private ChainSummary[] FitPeers(string scenario, string data, string outcome, string options) =>
        Fit(Needs.Shared($"inference/case-b/{scenario}"), Needs.Shared($"inference/case-b/{data}"), outcome, options);

    /// <summary>The summaries of the stored draws.</summary>
    private ChainSummary[] Fit(string scenario, string data, string outcome, string options)
    {
        string[] job = ["calibrate", scenario, "--observed", data, "--outcome", outcome, "--method", "posterior", .. options.Split(' ')];
        IEnumerable<string> names = Runs.Rows(scratch.Analyse("fit", job).Succeeded()).Select(row => row["parameter"]);
        var chains = Runs.Rows(File.ReadAllText(scratch.PathOf("fit/draws.csv"))).ToLookup(draw => draw[".chain"]);
        double[][] DrawsOf(string name) => [.. chains.Select(chain => chain.Select(row => row.Number(name)).ToArray())];
        return [.. names.Select(name => ChainSummary.Of(name, DrawsOf(name)))];
    }
}
