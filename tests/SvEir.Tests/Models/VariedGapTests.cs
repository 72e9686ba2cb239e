using SvEir.Host;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Models;

/// <summary>Points that differ in a dose gap share a model. Each must have the digits of a model built for its gap alone.</summary>
public class VariedGapTests
{
    private const string Quiet = """recovery = { from = "I", rate = 0.2 }""";

    private const string Losing = $$"""
        {{Quiet}}
        infection = { from = "S", rate = "0.01 * (1 - protection) + total(I) / 1e4" }
        """;

    private const string Moving = """
        infection = { from = "S", to = "I", rate = "0.5 * (1 - protection) * total(I) / 1e4" }
        recovery = { from = "I", to = "S", rate = 0.2 }
        """;

    /// <summary>On, beside and between the days on which a phase begins, at the ends of octaves, and beyond the run's end.</summary>
    private static readonly int[] Gaps = [1, 2, 5, 6, 7, 8, 15, 16, 17, 18, 33, 34, 49, 50, 52, 53, 81, 82, 140, 200];

    /// <param name="flows">Those beside infection. One that moves dosed people makes each daily cohort count.</param>
    private static Scenario Model(string flows) => Runs.FromText($$"""
        population = { "0-64" = 8000, "65+" = 2000 }
        time.days = 150
        parameters = { gap = 21, weeks = 3 }
        rollout = { supply = "if(day < 40, 120, 45)", from = -5 }
        strata.vaccine = { doses_move = ["S"], properties = { protection = 0 } }
        [schedules.waning]
        gap_days = "gap"
        share = 0.7
        first_dose = [{ after_days = 4, protection = 0.7 }, { after_days = 10, protection = 0.5 }, { after_days = 20, protection = 0.2 }]
        second_dose = [{ after_days = 3, protection = 0.9 }]
        [schedules.weekly]
        gap_days = "7 * weeks"
        first_dose = [{ after_days = 0, protection = 0.4 }]
        second_dose = [{ after_days = 0, protection = 0.8 }]
        [compartments]
        S = { initial = "rest", across = "vaccine" }
        I = { initial = 20, across = "vaccine" }
        [flows]
        {{flows}}
        [outcomes]
        given = { value = "doses_given" }
        protected = { value = "sum_over(vaccine, S * protection)" }
        infectious = { value = "I", reduce = "max" }
        """);

    [Theory]
    [InlineData(Quiet, false)]
    [InlineData(Losing, false)]
    [InlineData(Losing, true)]
    [InlineData(Moving, false)]
    [InlineData(Moving, true)]
    public void A_varied_gap_gives_the_digits_of_a_fixed_one(string flows, bool deterministic)
    {
        Scenario scenario = Model(flows);
        Simulator SimulatorOf(Scenario one) => deterministic ? one.Deterministic() : one.Stochastic(3);
        Simulator together = SimulatorOf(scenario);
        Point[] points =
            [.. Gaps.Select(gap => new Point(scenario.Policies[0], scenario.Settings($"gap={gap}", $"weeks={1 + gap % 3}")))];
        Measure[] measures = Comparison.AllMeasures(together);
        Evaluation found = together.Evaluate(points, together.Settings.Replicates, measures).ThrowIfAnyFailed();

        foreach ((int index, Point point) in points.Index())
        {
            Simulator alone = SimulatorOf(scenario.With(point.Settings));
            Evaluation expected = alone.Evaluate([new Point(point.Policy)], alone.Settings.Replicates, Comparison.AllMeasures(alone));
            for (int measure = 0; measure < measures.Length; measure++)
            {
                Assert.Equal(expected[0, measure].ToArray(), found[index, measure].ToArray());
            }
        }
        Assert.True(points.Select(together.Model).Distinct().Count() < points.Length);
    }

    [Fact]
    public void A_year_of_gaps_needs_a_dozen_models()
    {
        var scenario = Scenario.Load("greece");
        Simulator simulator = scenario.Stochastic(1);
        IEnumerable<Point> points = Enumerable.Range(21, 345)
            .Select(gap => new Point("delay-50", scenario.Settings($"delayed_gap_days={gap}")));
        Assert.InRange(points.Select(simulator.Model).Distinct().Count(), 2, 12);
    }

    [Fact]
    public void A_gap_that_is_not_whole_is_refused_by_a_model_with_room_too()
    {
        Scenario scenario = Model(Losing);
        Simulator simulator = scenario.Deterministic();
        string[] settings = ["gap=30", "gap=30.5", "gap=0"];
        Point[] points = [.. settings.Select(text => new Point(scenario.Policies[0], scenario.Settings(text)))];
        InputException?[] errors = simulator.Evaluate(points, 1, Comparison.AllMeasures(simulator)).Errors;
        Assert.Null(errors[0]);
        Assert.Contains("gap_days is 30.5", errors[1]!.Message, StringComparison.Ordinal);
        Assert.Contains("gap_days is 0", errors[2]!.Message, StringComparison.Ordinal);
    }
}
