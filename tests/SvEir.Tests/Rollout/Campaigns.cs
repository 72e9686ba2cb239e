using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Rollout;

/// <summary>A country with no epidemic, in which every result is plain arithmetic.</summary>
internal static class Campaigns
{
    public const string Primary = """
        [schedules.primary]
        first_dose = [{ after_days = 0, protection = 0.8 }, { after_days = 100, protection = 0.3 }]

        """;

    public static Scenario Of(string toml, int days = 730, string population = "{ \"0-64\" = 800_000, \"65+\" = 200_000 }") =>
        Runs.FromText($$"""
            population = {{population}}
            time = { start = 2025-01-01, days = {{days}} }
            strata.vaccine = { doses_move = ["S"], properties = { protection = 0 } }
            compartments.S = { initial = "rest", across = "vaccine" }
            outcomes.given = { value = "doses_given" }
            outcomes.first = { value = "first_doses" }
            outcomes.second = { value = "second_doses" }
            outcomes.later = { value = "later_doses" }
            outcomes.expired = { value = "doses_expired" }
            outcomes.wasted = { value = "doses_wasted" }
            outcomes.unused = { value = "doses_unused", reduce = "last" }
            outcomes.people = { value = "at_end(S)", reduce = "last" }
            outcomes.protected = { value = "at_end(sum_over(vaccine, S * protection))", reduce = "last" }
            {{toml}}
            """);

    /// <summary>Doses given up to the end of a day, and the people protected then.</summary>
    public static void Has(this Simulator simulator, int day, double given, double protectedPeople, double margin = 1e-4)
    {
        Runs.Near(given, simulator.Series("given")[..day].Sum(), 0, 1e-4, $"given by day {day}");
        Runs.Near(protectedPeople, simulator.Series("protected")[day - 1], 0, margin, $"protected on day {day}");
    }

    /// <summary>Asserts a day's results in both modes. A stochastic run rounds shares to people, and sums in single precision.</summary>
    public static void Has(this Scenario scenario, params (int Day, double Given, double Protected)[] days)
    {
        (Simulator expected, Simulator sampled) = (scenario.Deterministic(), scenario.Stochastic(1));
        foreach ((int day, double given, double protectedPeople) in days)
        {
            expected.Has(day, given, protectedPeople);
            sampled.Has(day, given, protectedPeople, margin: 3);
        }
    }

    public static double Total(this Simulator simulator, string outcome, string? age = null) => simulator.Values(outcome, age: age)[0];
}
