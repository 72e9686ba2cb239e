using SvEir.Host.Analyses;
using SvEir.Host.Analyses.Calibration;
using SvEir.Host.Analyses.Inference;
using SvEir.Host.Backends;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;

namespace SvEir.Tests.Inference;

/// <summary>Fits in this process, with no folder.</summary>
internal static class Fits
{
    /// <summary>A small stochastic epidemic, of which 80% of infections are reported, with a background.</summary>
    public const string Sir = """
        population = 200
        time.days = 21
        parameters = { beta = { value = 0.5, min = 0 }, gamma = { value = 0.2, min = 0 } }
        stepping = { scheme = "exponential", steps_per_day = 1 }
        compartments = { S = { initial = "rest" }, I = { initial = 5 }, R = {} }
        flows.infection = { from = "S", to = "I", rate = "beta * I / population" }
        flows.recovery = { from = "I", to = "R", rate = "gamma" }
        outcomes = { cases = { value = "0.8 * infection + 0.1" }, infections = { value = "infection" } }

        """;

    public static readonly double[] Cases = [2, 1, 4, 5, 3, 8, 9, 7, 12, 10, 13, 9];

    /// <summary>Counts from day 1, as a scenario states them.</summary>
    public static string ByDay(IEnumerable<double> counts) =>
        $"{{ {string.Join(", ", counts.Select((count, day) => $"\"day {day + 1}\" = {count}"))} }}";

    public static InferencePlan Plan(string toml, int threads = 1) => Plan(Runs.FromText(toml), threads);

    public static InferencePlan Plan(Scenario scenario, int threads = 1) => new CalibrationAnalysis().PlanInference(
        scenario, BackendTable.Create("simd", threads), new Request("", new BackendChoice("simd", threads, [])));

    /// <summary>The mean is within 4 Monte Carlo errors, ours and the oracle's together, and the sd within 10%.</summary>
    public static void Matches(this ChainSummary found, double mean, double sd, double oracleError = 0)
    {
        Runs.Near(mean, found.Mean, 0, 4 * double.Hypot(found.McseMean, oracleError), $"the mean of {found.Name}");
        Runs.Near(sd, found.Sd, 0.1, 0, $"the sd of {found.Name}");
    }

    public static PosteriorResult Converged(InferencePlan plan)
    {
        PosteriorResult result = PosteriorFit.Run(plan);
        Assert.True(result.Converged, string.Join('\n', result.Warnings));
        return result;
    }
}
