using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SvEir.Host;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;

namespace SvEir.Tests.Filtering;

/// <summary>Going on from the filtered state, by replaying a particle's ancestry.</summary>
public class FilteredStateTests
{
    private readonly Simulator sir = SmallSir.Scenario.Stochastic(1);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    /// <summary>A replay copies nothing, so it differs from the filter if resampling leaves out a ring, a lag, a cohort or a sum.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_replay_gives_the_picked_particles_values(int seed)
    {
        (Scenario scenario, ObservedCount[] counts) = FilterJobs.Random(seed);
        Simulator simulator = scenario.Stochastic(1);
        FilterPoint[] filters = new Point(scenario.Reference).Filters(24, 50);
        IReadOnlyList<FilterResult> results = simulator.Filter(counts, filters, 45, traces: true);
        Assert.All(results, result => Assert.Null(result.Error));

        Point[] points = FilterJobs.GoingOn(simulator, counts, filters, results);

        Assert.Equal(filters.Length, points.Length);
        foreach ((int observation, ObservedCount count) in counts.Index())
        {
            Evaluation days = simulator.Evaluate(points, 1, [.. count.Parts.Select(part => part.Measure)]).ThrowIfAnyFailed();
            foreach ((int draw, FilterResult result) in results.Index())
            {
                Runs.Near(result.Smoothed[observation], count.Parts.Select((_, day) => days[draw, day][0]).Sum(), 1e-12);
            }
        }
    }

    /// <summary>
    /// Draws from the prior, weighted by their filters' likelihoods, are joint draws of the parameters and the state. The exact
    /// means are from the forward algorithm, integrated over the posterior. Runs that start again from day 1 would avert 10.15.
    /// </summary>
    [Fact]
    public void A_policy_comparison_goes_on_from_the_filtered_state()
    {
        var random = new Random(5);
        Point[] draws = [.. Enumerable.Range(0, 24_000)
            .Select(_ => (Beta: LogNormal.Sample(random, -1, 0.5), Gamma: Gamma.Sample(random, 8, 50)))
            .Where(draw => draw is { Beta: > 0.1 and < 1.2, Gamma: > 0.03 and < 0.6 }).Select(draw => SmallSir.At(draw.Beta, draw.Gamma))];
        (FilteredStates states, double[] weights) = Fit(draws, 64);
        double[] InfectionsUnder(string policy)
        {
            Point[] points = [.. draws.Select((draw, i) => draw with { Policy = policy, Past = states.PastOf(i), FirstReplicate = i })];
            Evaluation values = sir.Evaluate(points, 1, [sir.MeasureOf("infections", "after7")]).ThrowIfAnyFailed();
            return [.. points.Select((_, point) => values[point, 0][0])];
        }
        void Averages(double expected, double[] values)
        {
            double total = weights.Sum(), mean = values.Zip(weights, (value, weight) => value * weight).Sum() / total;
            double error = Math.Sqrt(values.Zip(weights, (value, weight) => Math.Pow((value - mean) * weight, 2)).Sum()) / total;
            TestContext.Current.TestOutputHelper?.WriteLine($"{mean:0.000} ± {error:0.000}, for {expected}");
            Assert.InRange(error, 0, 0.09);
            Runs.Near(expected, mean, 0, 4 * error);
        }

        double[] none = InfectionsUnder("none"), distancing = InfectionsUnder("distancing");

        Averages(22.570, none);
        Averages(14.951, distancing);
        Averages(7.619, [.. none.Zip(distancing, (without, with) => without - with)]);
    }

    [Fact]
    public void Replicates_of_a_draw_share_its_past_and_then_part()
    {
        Point[] draws = [SmallSir.At(0.6, 0.15)];
        Point point = draws[0] with { Past = Fit(draws, 100).States.PastOf(0) };
        Measure[] days = [.. Counts.Of("infectious", 0, 7, 0).Parts.Select(part => part.Measure)];

        Evaluation values = sir.Evaluate([point], 40, days), shorter = sir.Evaluate([point], 1, [days[3]]);

        Assert.All(Enumerable.Range(0, 7), day => Assert.Single(values[0, day].ToArray().Distinct()));
        Assert.True(values[0, 7].ToArray().StandardDeviation() > 1);
        Assert.Equal(values[0, 3][0], shorter[0, 0][0]);
    }

    [Fact]
    public void Stored_states_show_a_changed_scenario_and_a_policy_that_acts_too_early()
    {
        Point[] draws = [.. Enumerable.Range(0, 20).Select(draw => SmallSir.At(0.5 + draw / 100.0, 0.15))];
        string text = TomlWriter.Inline(Fit(draws, 300).States.ToTable(SmallSir.Scenario.Document.Place));
        FilteredStates states = Read(text);
        Scenario otherSeed = RunSettings.Override(SmallSir.Scenario, null, SmallSir.At(9, 1).Settings[0].Value, false, null);

        states.Verify(otherSeed.Set("cut=0.5").Stochastic(1), draws);
        Simulator changed = SmallSir.Scenario.Set("cut=0.5", "cut_from=7").Stochastic(1);
        var error = Assert.Throws<InputException>(() => states.Verify(changed, draws));

        Assert.Contains("no longer give the cases that they were fitted with, up to day 7", error.Message, StringComparison.Ordinal);
        Assert.Null(states.FirstDifference(sir, draws, "distancing"));
        Assert.Equal(4, states.FirstDifference(sir, draws, "early"));
    }

    /// <summary>Fitted scenarios hold paths like these, so neither their layout nor the numbers that a key gives may change.</summary>
    [Fact]
    public void States_in_format_1_replay_as_they_did()
    {
        FilteredStates states = Read("""
            { format = 1, seed = 1, policy = "none", outcomes = ["cases"], last_days = [0, 1, 2, 3, 4, 5, 6], paths = [
              "A-gHAgAApEKXAZcBqwG7AbQBtAG0AQ", "APCiBAVmZqpCggGCAYIBkgGSAZIBkgE"] }
            """);

        states.Verify(sir, [SmallSir.At(0.5, 0.15), SmallSir.At(0.7, 0.15)]);

        Assert.Throws<InputException>(() => states.Verify(sir, [SmallSir.At(0.7, 0.15), SmallSir.At(0.5, 0.15)]));
    }

    [Fact]
    public void Points_with_their_own_structure_and_dose_gap_are_filtered_together_and_replayed()
    {
        var greece = Scenario.Load("greece");
        Simulator simulator = greece.Stochastic(1);
        ObservedCount[] counts = [.. Enumerable.Range(4, 14).Select(week =>
            Counts.Of("deaths", 7 * week, 7 * week + 6, 500) with { Noise = CountNoise.NegativeBinomial })];
        FilterPoint[] filters = [.. Enumerable.Range(0, 6).Select(i => new FilterPoint(
            new Point(greece.Policies[i % 2 * 3], greece.Settings($"delayed_gap_days={45 + 7 * i}")), new FilterKey(i, 0), [200]))];

        IReadOnlyList<FilterResult> results = simulator.Filter(counts, filters, 40, traces: true);

        Measure lastWeek = counts[^1].Parts[0].Measure with { Period = new Period("", counts[^1].FirstDay, counts[^1].Day) };
        Evaluation replayed = simulator.Evaluate(FilterJobs.GoingOn(simulator, counts, filters, results), 1, [lastWeek]);
        Assert.Equal(results.Select(result => result.Smoothed[^1]), filters.Select((_, draw) => replayed[draw, 0][0]));
        Assert.Equal(results[5].Numbers(), simulator.Filter(counts, [filters[5]], 40, traces: true)[0].Numbers());
    }

    [Theory]
    [InlineData("format = 1", "format = 2", "use a later release")]
    [InlineData("[0, 3]", "[3, 3]", "a whole number from 4")]
    [InlineData("[0, 3]", "[0, 60]", "the run has only 60")]
    [InlineData("[0, 3]", "[0]", "a path through 1 observed days")]
    [InlineData("[0, 3]", "[0, 3, 4]", "a path through 3 observed days")]
    [InlineData("AAAAAAAAAAAA", "AAA!", "as sveir calibrate writes it")]
    [InlineData("\"AAAAAAAAAAAA\"", "", "this list is empty")]
    [InlineData("none", "nine", "policy")]
    public void Damaged_states_are_refused(string sound, string damaged, string message)
    {
        const string Sound =
            """{ format = 1, seed = 1, policy = "none", outcomes = ["cases"], last_days = [0, 3], paths = ["AAAAAAAAAAAA"] }""";
        Assert.Equal(3, Read(Sound).LastDay);

        var error = Assert.Throws<InputException>(() => Read(Sound.Replace(sound, damaged, StringComparison.Ordinal)));

        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    private static FilteredStates Read(string text) =>
        FilteredStates.Read(TomlReader.ReadDocument($"states = {text}", "fitted.toml").Section("states"), SmallSir.Scenario);

    private (FilteredStates States, double[] Likelihoods) Fit(Point[] draws, int particles)
    {
        using var filter = new ParticleFilter(sir, SmallSir.Cases("first7"));
        IReadOnlyList<FilterResult> results =
            filter.Run([.. draws.Select((draw, index) => new FilterPoint(draw, new FilterKey(0, index)))], particles, traces: true);
        double[] likelihoods = [.. results.Select(result => Math.Exp(result.LogLikelihood))];
        return (filter.StatesOf(draws, [.. results.Select(result => result.Ancestry!)]), likelihoods);
    }
}
