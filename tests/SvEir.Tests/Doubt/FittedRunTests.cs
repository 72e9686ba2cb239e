using SvEir.Host;
using SvEir.Tests.Filtering;

namespace SvEir.Tests.Doubt;

/// <summary>From a week of counts to a comparison of policies. The exact figures are from the forward algorithm.</summary>
public sealed class FittedRunTests(FittedRunTests.FirstWeek fit) : IClassFixture<FittedRunTests.FirstWeek>, IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>A draw's mean infections vary with an sd under 5, so 1,000 draws worth 600 leave a standard error near 0.2.</summary>
    [Fact]
    public void A_run_goes_on_from_the_filtered_state_unless_other_draws_are_given()
    {
        string[] options = ["--policy", "none", "--policy", "distancing", "--replicates", "8000"];
        Finished onward = scratch.Analyse("onward", ["run", fit.Fitted, .. options]);
        Finished restarted = scratch.Analyse("restarted", ["run", fit.Fitted, "--draws", fit.Folder.PathOf("fit/draws.csv"), .. options]);
        static double Averted(Finished run) => run.MeanOf("infections", "none") - run.MeanOf("infections", "distancing");

        Runs.Near(22.570, onward.MeanOf("infections", "none"), 0, 0.8);
        Runs.Near(7.619, Averted(onward), 0, 0.5);
        Runs.Near(10.151, Averted(restarted), 0, 0.5);
        Assert.Contains("doubt about beta, gamma and the state on day 7", onward.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("Warning", onward.Errors, StringComparison.Ordinal);
        Assert.Contains("starts again from the first day", restarted.Errors, StringComparison.Ordinal);
        Assert.Equal(onward.Output, scratch.Analyse("again", "run", scratch.PathOf("onward/manifest.json")).Succeeded());
    }

    [Fact]
    public void A_policy_that_acts_before_the_last_observation_is_labelled()
    {
        Finished run = scratch.Analyse("out", "run", fit.Fitted, "--replicates", "50");

        run.Succeeded();
        Assert.Contains("under early, the run differs from the fitted none from day 5", run.Errors, StringComparison.Ordinal);
        Assert.Contains("except under early, where they show what would have happened", run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Later_days_can_gain_policies_and_doubts()
    {
        string later = scratch.Write("later.toml", $"base = '{fit.Fitted}'\ntime.days = 70\npolicies.stop = {{ cut = 1 }}");
        string[] options = ["--policy", "none", "--policy", "stop", "--replicates", "50"];

        Assert.Equal(0, scratch.Analyse("stop", ["run", later, .. options]).MeanOf("infections", "stop"));
        Assert.True(scratch.Analyse("when", ["run", later, "--uncertain", "cut_from=8:20", .. options]).MeanOf("infections", "stop") > 5);
    }

    [Theory]
    [InlineData("--set beta=0.5", "beta was fitted")]
    [InlineData("--deterministic", "cannot go on from the states")]
    [InlineData("--set cut=0.5 --set cut_from=3", "no longer give the cases")]
    [InlineData("--set cut=0.5 --uncertain cut_from=3:20", "must be fitted too: cut_from")]
    public void What_would_change_the_fitted_past_is_refused(string options, string message) =>
        scratch.Analyse("out", ["run", fit.Fitted, .. options.Split(' ')]).Refused(message);

    [Fact]
    public void The_library_gives_the_command_lines_posterior_and_run()
    {
        PosteriorSample sample = scratch.Load(FirstWeek.Toml).Posterior(FirstWeek.Priors, fit.Options);
        IReadOnlyList<Result> rows = sample.ToStudy().Run(new RunOptions { Replicates = 50 });

        Assert.Equal(
            Runs.Rows(fit.Listing).Select(row => (row["parameter"], row.Number("mean"), row.Number("q975"), row.Number("ess_tail"))),
            sample.Parameters.Select(one => (one.Name, one.Mean, one.Q975, one.EssTail)));
        Runs.Near(sample.Parameters[0].Mean, sample.Parameters[0].Chains.SelectMany(chain => chain).Average(), 1e-12);
        Assert.Equal(
            scratch.Analyse("out", "run", fit.Fitted, "--replicates", "50").MeanOf("infections", "distancing"),
            rows.Of("infections", "distancing").Mean);
    }

    [Fact]
    public void The_librarys_likelihood_is_the_exact_one()
    {
        LikelihoodEstimate estimate = scratch.Load(FirstWeek.Toml).With("beta", 0.7).With("gamma", 0.4).Likelihood(fit.Options);

        Assert.InRange(estimate.StandardError, 0.001, 0.05);
        Runs.Near(SmallSir.Exact(0.7, 0.4, SmallSir.Cases("first7")).LogLikelihood, estimate.LogLikelihood, 0, 4 * estimate.StandardError);
    }

    [Fact]
    public void Chains_that_have_not_converged_give_no_study()
    {
        List<string> notes = [];
        var brief = new FitOptions { Observed = fit.Options.Observed, Outcome = "cases", Iterations = 12, Particles = 16, Chains = 2 };
        PosteriorSample sample = scratch.Load(FirstWeek.Toml).Posterior(FirstWeek.Priors, brief, new RunOptions { OnNote = notes.Add });

        Assert.False(sample.Converged);
        Assert.Contains(notes, note => note.StartsWith("Warning", StringComparison.Ordinal));
        Assert.Throws<InvalidOperationException>(sample.ToStudy);
    }

    /// <summary>One fit for all the tests.</summary>
    public sealed class FirstWeek : IDisposable
    {
        internal static readonly string Toml = SmallSir.Toml
            .Replace("0.4, min = 0", "0.4, min = 0.1, max = 1.2", StringComparison.Ordinal)
            .Replace("0.15, min = 0", "0.15, min = 0.03, max = 0.6", StringComparison.Ordinal);

        internal static readonly Dictionary<string, string> Priors = new() { ["beta"] = "lognormal:-1:0.5", ["gamma"] = "gamma:8:50" };

        public FirstWeek()
        {
            IEnumerable<string> lines = SmallSir.Cases("first7").Select(count => $"{count.Day + 1},{count.Count}\n");
            Options = new FitOptions { Observed = Folder.Write("cases.csv", $"day,cases\n{string.Concat(lines)}"), Outcome = "cases" };
            Listing = Folder.Analyse("fit", [
                "calibrate", Folder.Write("sir.toml", Toml), "--method", "posterior", "--observed", Options.Observed, "--outcome", "cases",
                .. Priors.SelectMany(prior => (string[])["--vary", $"{prior.Key}={prior.Value}"]),
            ]).Succeeded();
        }

        internal Scratch Folder { get; } = new();

        internal FitOptions Options { get; }

        internal string Listing { get; }

        internal string Fitted => Folder.PathOf("fit/fitted.toml");

        public void Dispose() => Folder.Dispose();
    }
}
