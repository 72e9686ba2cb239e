using SvEir.Host.Simulation;

namespace SvEir.Host.Analyses;

/// <summary>For the analyses that do not compare policies.</summary>
internal static class SinglePolicy
{
    /// <summary>The policy that the run names, or else the reference.</summary>
    public static string Of(Simulator simulator, string command) => simulator.Settings.ChosenPolicies switch
    {
        null => simulator.Scenario.Reference,
        [string only] => only,
        var several => throw simulator.Scenario.Document.Section("run").Required("policies")
            .Error($"{command} works on one policy, but {several.Count} are named; choose one with --policy."),
    };
}
