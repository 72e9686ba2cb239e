using SvEir.Host;
using SvEir.Tests.Sweeps;

namespace SvEir.Tests.Doubt;

/// <summary>Scenarios of one day, whose outcomes under doubt have closed forms.</summary>
internal static class Gamble
{
    /// <summary>
    /// Under `wait`, deaths are Binomial(50, risk). Under `act`, they are Binomial(50, known_risk), by other random numbers. `harm`
    /// has no chance in it: it is 1 under `wait`, and theta under `act`, which costs `price`.
    /// </summary>
    public const string Toml = """
        population = 100
        time.days = 1

        [parameters]
        risk = { value = 0.3, min = 0, max = 1 }
        known_risk = { value = 0.3, min = 0, max = 1 }
        theta = 1
        price = 100
        acts = 0

        [compartments]
        A = { initial = 50 }
        B = { initial = "rest" }
        D = {}

        [flows]
        first = { from = "A", to = "D", rate = "-log(1 - risk)" }
        second = { from = "B", to = "D", rate = "-log(1 - known_risk)" }

        [stepping]
        scheme = "exponential"
        steps_per_day = 1

        [outcomes]
        deaths = { value = "(1 - acts) * first + acts * second", headline = true }
        harm = { value = "1 - acts + acts * theta" }
        good = { value = "2 - harm" }
        cost = { value = "acts * price" }

        [policies]
        wait = {}
        act = { acts = 1 }

        """;

    /// <summary>`exposure` is the sum over ages of beta times 1, 10 and 100, and `dose` is gamma times the policy's factor.</summary>
    public const string ByAge = """
        ages = ["0-17", "18-64", "65+"]
        population = [10, 10, 10]
        time.days = 2

        [parameters]
        beta = { value = 1, min = 0 }
        gamma = { value = 0.5, min = 0, max = 1 }
        place = [1, 10, 100]
        rt = { "day 1" = 1, "day 2" = 2 }
        factor = 1

        [compartments]
        S = { initial = "rest" }
        R = {}

        [flows]
        recovery = { from = "S", to = "R", rate = "0.1" }

        [outcomes]
        exposure = { value = "beta * place", reduce = "last" }
        dose = { value = "gamma * factor", reduce = "last" }
        spread = { value = "rt" }

        """;

    public static Study Load(this Scratch scratch, string toml = Toml) => Study.Load(scratch.Write("scenario.toml", toml));

    public static Result Of(this IEnumerable<Result> rows, string outcome, string policy = "baseline", string versus = "") =>
        rows.Single(row => row.Outcome == outcome && row.Policy == policy && row.Versus == versus && row.AgeGroup == "all");

    /// <summary>Runs a scenario into the folder `out`.</summary>
    public static Finished Compare(this Scratch scratch, string toml, params string[] options) =>
        scratch.Analyse("out", ["run", scratch.Write("scenario.toml", toml), .. options]);

    public static double MeanOf(this Finished run, string outcome, string policy = "baseline") => Runs.Rows(run.Succeeded())
        .Single(row => row["outcome"] == outcome && row["policy"] == policy && row["versus"] == "" && row["age_group"] == "all")
        .Number("mean");

    public static double Number(this Scratch scratch, string sql) =>
        double.Parse(scratch.Query(sql).Single(), System.Globalization.CultureInfo.InvariantCulture);
}
