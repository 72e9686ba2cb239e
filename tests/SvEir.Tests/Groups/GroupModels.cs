namespace SvEir.Tests.Groups;

/// <summary>The small models that the tests of groups share.</summary>
internal static class GroupModels
{
    public const string TwoAges = """
        population = { "0-64" = 800_000, "65+" = 200_000 }
        contacts = { "0-64" = [10, 1], "65+" = [4, 2] }

        """;

    public const string RegionsAndRisk = """
        groups.region.shares = { north = 0.6, south = "rest" }
        groups.region.mixing = { north = [0.9, 0.1], south = [0.15, 0.85] }
        groups.risk.shares = { high = { "0-64" = 0.1, "65+" = 0.4 }, low = "rest" }

        """;

    /// <summary>It lacks the parameters seeds and exposure.</summary>
    public const string Sir = """
        time.days = 120
        stepping.scheme = "rk4"
        compartments = { S = { initial = "rest" }, I = { initial = "seeds" }, R = {} }
        variables.transmission = "2 / baseline(5 * spectral_radius(contacts, exposure))"
        flows.infection = { from = "S", to = "I", rate = "transmission * exposure * mix(contacts, I / population)" }
        flows.recovery = { from = "I", to = "R", mean_days = 5 }
        outcomes.infections = { value = "infection", headline = true }
        outcomes.peak = { value = "I", reduce = "max" }
        outcomes.r = { value = "5 * transmission * spectral_radius(contacts, exposure * S / population)", reduce = "last" }

        """;

    /// <summary>Nothing happens, so each result is plain arithmetic.</summary>
    public const string Still = """
        time.days = 3
        compartments.S = { initial = "rest" }
        outcomes.people = { value = "S", reduce = "last" }

        """;
}
