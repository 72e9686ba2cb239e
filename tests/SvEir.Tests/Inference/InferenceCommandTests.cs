using SvEir.Host.Analyses.Inference;
using SvEir.Host.Storage;
using SvEir.Tests.Backends;

namespace SvEir.Tests.Inference;

public sealed class InferenceCommandTests : IDisposable
{
    private const string Quick = "--method posterior --vary beta=0.1:1.5 --vary gamma=0.05:0.6 --chains 4 --ess 100";

    private static readonly string QuickSection = $$"""
        {{Fits.Sir}}[calibrate]
        method = "posterior"
        chains = 4
        ess = 100
        vary = { beta = "0.1:1.5", gamma = "0.05:0.6" }
        series.cases.observed = {{Fits.ByDay(Fits.Cases)}}
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_posterior_has_its_columns_and_files_and_its_manifest_repeats_it()
    {
        string printed = Calibrate(Quick).Succeeded();

        Assert.StartsWith("parameter,mean,sd,q025,median,q975,rhat,ess_bulk,ess_tail\nbeta,", printed, StringComparison.Ordinal);
        Assert.Equal(".chain,.iteration,.draw,beta,gamma,lp__", File.ReadLines(scratch.PathOf("fit/draws.csv")).First());
        Assert.Equal(
            "charts draws.csv draws.parquet fitted.toml manifest.json observations.parquet posterior.parquet report.html report.json "
                + "scenario.toml",
            string.Join(' ', Disk.Local.List(scratch.PathOf("fit")).Order(StringComparer.Ordinal)));
        Assert.Equal(printed, scratch.Analyse("again", "calibrate", scratch.PathOf("fit/manifest.json")).Succeeded());

        Finished atMedians = scratch.Analyse("again", "calibrate", scratch.PathOf("fit/fitted.toml"), "--method", "likelihood");
        Assert.Equal(["log_likelihood", "standard_error"], Runs.Rows(atMedians.Succeeded()).Select(row => row["name"]));
    }

    [Fact]
    public void R_reads_the_draws_as_they_are_and_finds_the_same_diagnostics()
    {
        string rscript = Needs.Program("Rscript");
        Finished package = Tool.Run(scratch.Folder, rscript, ["-e", "library(posterior)"]);
        Needs.That(package.ExitCode == 0, "needs R's posterior package");
        Dictionary<string, string>[] ours = Runs.Rows(Calibrate(Quick).Succeeded());

        const string Script = "d <- posterior::as_draws_df(read.csv('fit/draws.csv', check.names = FALSE)); "
            + "s <- posterior::summarise_draws(d, 'mean', 'sd', 'median', 'rhat', 'ess_bulk', 'ess_tail'); "
            + "write.csv(lapply(s, as.vector), quote = FALSE, row.names = FALSE)";
        Dictionary<string, string>[] theirs = Runs.Rows(Tool.Run(scratch.Folder, rscript, ["-e", Script]).Succeeded());
        Assert.Equal(["beta", "gamma", "lp__"], theirs.Select(row => row["variable"]));
        foreach (string column in theirs[0].Keys.Skip(1))
        {
            Assert.All(ours.Zip(theirs), pair => Runs.Near(pair.Second.Number(column), pair.First.Number(column), 1e-9, 0, column));
        }
    }

    [Fact]
    public void Any_number_of_threads_gives_the_same_draws_and_states() => Assert.Equal(
        Fits.Converged(Fits.Plan(QuickSection, 1)).Fitted!.ToToml(), Fits.Converged(Fits.Plan(QuickSection, 3)).Fitted!.ToToml());

    [Fact]
    public void A_fit_that_is_stopped_again_and_again_ends_with_the_same_digits()
    {
        InferencePlan plan = Fits.Plan(QuickSection);
        List<string> notes = [];
        PosteriorResult? result = null;
        for (int steps = 1; result is null; steps *= 3)
        {
            using var folder = new StagedFolder(scratch.PathOf("fit"), Disk.Local);
            int left = steps;
            void StopInTheEnd(long units) => ArgumentOutOfRangeException.ThrowIfZero(--left);
            try
            {
                result = PosteriorFit.Run(plan, new FitCheckpoint(plan, folder, notes.Add) { Interval = TimeSpan.Zero }, StopInTheEnd);
            }
            catch (ArgumentOutOfRangeException) when (left == 0)
            {
                // This stands for the kill.
            }
        }

        Assert.EndsWith("in its warm-up.", notes[0], StringComparison.Ordinal);
        Assert.EndsWith("iterations.", notes[^1], StringComparison.Ordinal);
        Assert.Equal(Fits.Converged(plan).Fitted!.ToToml(), result.Fitted!.ToToml());
    }

    [Fact]
    public void Chains_that_have_not_converged_say_so_give_no_scenario_and_go_on_under_a_higher_limit()
    {
        Finished early = Calibrate($"{Quick} --iterations 30");
        Assert.Equal(1, early.ExitCode);
        Assert.Contains("Warning: the chains have not converged", early.Errors, StringComparison.Ordinal);
        Assert.False(File.Exists(scratch.PathOf("fit/fitted.toml")));

        Finished resumed = Calibrate(Quick);
        Assert.Contains("after 30 iterations", resumed.Errors, StringComparison.Ordinal);
        Assert.False(Directory.Exists(scratch.PathOf($"fit/{StagedFolder.Hidden}")));
        Assert.Equal(Calibrate(Quick).Succeeded(), resumed.Succeeded());
    }

    [Fact]
    public void A_damaged_checkpoint_is_not_used()
    {
        Calibrate($"{Quick} --iterations 30");
        string file = Directory.GetFiles(scratch.PathOf($"fit/{StagedFolder.Hidden}")).Single();
        File.WriteAllBytes(file, File.ReadAllBytes(file)[..^5]);

        Assert.Contains("is damaged, so it starts again", Calibrate($"{Quick} --iterations 30").Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Too_few_particles_make_a_chain_stall_and_a_warning_names_the_count()
    {
        Finished finished = Calibrate($"{Quick} --particles 1 --iterations 300", counts: [2, 1, 4, 5, 3, 8, 45, 7, 2, 30, 1, 9]);

        Assert.Equal(1, finished.ExitCode);
        Assert.Matches(@"Warning: chain \d stalled.*more --particles", finished.Errors);
        Assert.Matches(@"nearly collapses at the count of \d+ for cases on day \d+", finished.Errors);
    }

    [Fact]
    [Trait("Category", SharedDevices.Heavy)]
    public void A_filter_that_no_choice_of_particles_can_mend_ends_the_fit_early()
    {
        Finished finished = Calibrate(Quick, counts: [2, 1, 0, 60, 0, 0, 55, 0]);

        Assert.Equal(1, finished.ExitCode);
        Assert.Contains("chains of 100 iterations have not converged", finished.Errors, StringComparison.Ordinal);
        Assert.Matches(@"(?s)Even 4,096 particles.*nearly collapses at the count of (60|55) for cases on day [47]", finished.Errors);
    }

    [Fact]
    public void A_count_that_the_model_cannot_give_is_named_and_never_floored()
    {
        const string Impossible = "the count of 300 for infections on day 3";
        const string Thinned = "--loss binomial --reporting-fraction 0.5";
        Finished likelihood = Calibrate($"--method likelihood {Thinned}", "infections", [1, 1, 300]);

        Assert.Equal((1, "name,value\n"), (likelihood.ExitCode, likelihood.Output));
        Assert.Contains(Impossible, likelihood.Errors, StringComparison.Ordinal);
        Calibrate($"{Quick} {Thinned}", "infections", [1, 1, 300]).Refused("cannot start", Impossible);
    }

    [Fact]
    public void One_count_is_enough_for_a_posterior() => Assert.Equal(2, Runs.Rows(Calibrate(Quick, counts: [3]).Succeeded()).Length);

    [Fact]
    public void The_terms_of_the_counts_add_up_to_the_likelihood()
    {
        LikelihoodResult result = LikelihoodEstimator.Run(Fits.Plan($$"""
            {{Fits.Sir}}[calibrate]
            method = "likelihood"
            particles = 50
            series.infections = { observed = { "day 7" = 35 }, covers = "week-to" }
            series.cases.observed = {{Fits.ByDay(Fits.Cases)}}
            """));

        Assert.Equal(Math.Log(result.Estimates.Average(Math.Exp)), result.LogLikelihood, 1e-9);
        Assert.Equal(result.LogLikelihood, result.Terms().Sum(), 1e-9);
        Assert.All(result.Health.EffectiveParticles, effective => Assert.InRange(effective, 1, 50));
    }

    [Fact]
    public void An_optimum_takes_a_size_that_is_given() =>
        Assert.Contains("size: 7 for cases", Calibrate("--vary beta=0.1:1.5 --size 7").Errors, StringComparison.Ordinal);

    [Theory]
    [InlineData("--method mcmc", "optimum, likelihood")]
    [InlineData("--vary beta=0.1:1 --particles 10", "--particles: this does not go with --method optimum")]
    [InlineData("--vary beta=0.1:1 --loss binomial", "binomial noise is for --method likelihood or posterior")]
    [InlineData("--vary beta=0.1:1 --trials 50", "trials make a series binomial")]
    [InlineData("--vary beta=gamma:2:4", "give --method posterior")]
    [InlineData("--method likelihood --vary beta=0.1:1", "--vary: this does not go with --method likelihood")]
    [InlineData("--method likelihood --deterministic --filters 3", "needs no particle filter")]
    [InlineData("--method likelihood --particles 0", "from 1 to")]
    [InlineData("--method likelihood --loss least-squares", "gives no likelihood")]
    [InlineData("--method likelihood --loss poisson --size 3", "only the negative binomial has a size")]
    [InlineData("--method likelihood --size 0", "a size from 0.01")]
    [InlineData("--method likelihood --scale 0.5", "cases is 0.5 on day 2")]
    [InlineData("--method likelihood --trials 10", "10 trials on day 9")]
    [InlineData("--method posterior", "needs a parameter to fit")]
    [InlineData("--method posterior --vary beta=0.2,0.4", "a prior is a range or distribution")]
    [InlineData("--method posterior --vary beta=0.1:1 --chains 1", "from 2 to 1024")]
    public void What_makes_no_sense_is_refused(string options, string message) => Calibrate(options).Refused(message);

    private Finished Calibrate(string options, string outcome = "cases", double[]? counts = null)
    {
        string rows = string.Concat((counts ?? Fits.Cases).Select((count, day) => $"{day + 1},{count}\n"));
        string[] files = [scratch.Write("sir.toml", Fits.Sir), "--observed", scratch.Write("seen.csv", $"day,count\n{rows}")];
        return scratch.Analyse("fit", ["calibrate", .. files, "--outcome", outcome, .. options.Split(' ')]);
    }
}
