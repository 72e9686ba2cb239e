using SvEir.Host;
using SvEir.Host.Backends.Cpu;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;
using SvEir.Tests.Backends;

namespace SvEir.Tests.Filtering;

/// <summary>What a result depends on, and how a filter fails.</summary>
public class ParticleFilterTests
{
    private readonly Simulator sir = SmallSir.Scenario.Stochastic(1);

    private static CpuBackend[] Widths => [.. CpuBackend.UsableVectors.Append(CpuBackend.Scalar).Select(bits => new CpuBackend(bits, 3))];

    [Theory]
    [InlineData(1)]
    [InlineData(15)]
    [InlineData(17)]
    [InlineData(321)]
    public void Every_vector_width_gives_the_same_digits(int particles) => FilterJobs.OfSmallSir(particles).MatchesSimdOn(Widths);

    [Fact]
    public void Threads_that_share_one_filter_give_the_same_digits() => FilterJobs.OfRandom(2, 1, 2700).MatchesSimdOn(Widths[0]);

    [Fact]
    public void A_result_depends_on_its_key_and_the_seed_but_not_on_the_rest_of_the_call()
    {
        FilterKey[] keys = [new(0, 0), new(1, 0), new(0, 1), new(0, 0, 1)];
        FilterPoint[] filters = [.. keys.Select(key => new FilterPoint(SmallSir.At(0.4, 0.15), key))];
        using var filter = new ParticleFilter(sir, SmallSir.Cases("daily"));
        double[] together = [.. filter.Run(filters, 50).Select(result => result.LogLikelihood)];
        filter.Run(SmallSir.At(0.9, 0.3).Filters(9), 400);
        Scenario reseeded = RunSettings.Override(SmallSir.Scenario, null, SmallSir.At(2, 1).Settings[0].Value, false, null);

        Assert.Equal(4, together.Distinct().Count());
        Assert.Equal(together[2], filter.Run([filters[2]], 50, traces: true).Single().LogLikelihood);
        Assert.NotEqual(together[2], reseeded.Stochastic(1).Filter(SmallSir.Cases("daily"), [filters[2]], 50)[0].LogLikelihood);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_count_that_no_particle_can_give_is_named_and_not_floored(bool deterministic)
    {
        ObservedCount[] counts =
            [Counts.Of("cases", 5, 5, 1), Counts.Of("cases", 3, 3, 1), Counts.Of("infections", 3, 3, 1), Counts.Of("cases", 0, 0, 0)];
        Simulator simulator = deterministic ? SmallSir.Scenario.Deterministic() : sir;

        IReadOnlyList<FilterResult> results =
            simulator.Filter(counts, [.. SmallSir.At(0, 0.1).Filters(1), .. SmallSir.At(0.5, 0.1).Filters(1)], 100, traces: true);

        Assert.Equal((double.NegativeInfinity, 2, null), (results[0].LogLikelihood, results[0].CollapsedAt, results[0].Ancestry));
        Assert.Equal([double.NaN, Math.Log(0.1) - 0.1, double.NegativeInfinity, -0.1], results[0].Terms, EqualWithin(1e-7));
        Assert.True(double.IsFinite(results[1].LogLikelihood));
    }

    [Fact]
    public void A_guard_that_fails_in_any_particle_refuses_that_point_alone()
    {
        IReadOnlyList<FilterResult> results = WithFailingGuard(sir.Backend, 5000);

        Assert.Matches("of a negative number on day 2", results[1].Error?.Message);
        Assert.Equal([-0.1, double.NaN, -0.1], results.Select(result => result.LogLikelihood), EqualWithin(1e-7));
    }

    [Fact]
    public void A_value_that_overflows_is_an_error()
    {
        Scenario scenario = Runs.FromText(SmallSir.Toml + "\nhuge = { value = \"exp(I * 40) * exp(S * 40)\" }");

        FilterResult result = scenario.Stochastic(1).Filter([Counts.Of("huge", 0, 0, 0)], SmallSir.At(1, 1).Filters(1), 9).Single();

        Assert.Contains("'huge' is not a finite number", result.Error?.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void So_is_a_population_that_grows_beyond_what_can_be_counted()
    {
        Scenario scenario = Runs.FromText("""
            population = 1.9e9
            time.days = 9
            compartments.A = { initial = "rest" }
            flows.births = { to = "A", people = "A / 50" }
            outcomes.share = { value = "A / population" }
            """);

        FilterResult result = scenario.Stochastic(1).Filter([Counts.Of("share", 3, 3, 1)], new Point(scenario.Reference).Filters(1), 9)[0];

        Assert.Contains("grew beyond 2 billion", result.Error?.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Too_many_particles_for_the_memory_are_refused_with_the_limit()
    {
        Simulator greece = Scenario.Load("greece").Stochastic(1);

        var error = Assert.Throws<InputException>(() =>
            greece.Filter([Counts.Of("deaths", 0, 6, 400)], new Point("delay-100").Filters(1), ParticleFilter.MostParticles));

        Assert.Contains("allowed: up to", error.Message, StringComparison.Ordinal);
    }

    /// <summary>At the second of three points, a rate fails in the particles with many infections, which a count then removes.</summary>
    internal static IReadOnlyList<FilterResult> WithFailingGuard(IBackend backend, int particles)
    {
        Scenario scenario = Runs.FromText(SmallSir.Toml.Replace("\"gamma\"", "\"sqrt(5 - I) / 9\"", StringComparison.Ordinal));
        ObservedCount[] counts = [Counts.Of("infections", 0, 1, 0) with { Noise = CountNoise.Binomial }, Counts.Of("cases", 2, 2, 0)];
        FilterPoint[] filters = [.. SmallSir.At(0, 0.15).Filters(1), .. SmallSir.At(0.7, 0.15).Filters(1), .. SmallSir.At(0, 1).Filters(1)];
        return scenario.Stochastic(1, backend).Filter(counts, filters, particles);
    }

    private static Func<double, double, bool> EqualWithin(double margin) => (a, b) => a.Equals(b) || Math.Abs(a - b) <= margin;
}
