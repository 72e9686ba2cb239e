using SvEir.Host.Analyses.Designs.Draws;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Run;

/// <summary>The filtered states that a fit stored beside its draws, and whether a run may go on from them.</summary>
internal static class FittedPast
{
    public const string Key = "states";

    /// <summary>How to use the draws without them.</summary>
    public const string Restart = "To start each draw again from the first day, give --draws with the fit's draws.csv.";

    /// <summary>Null if the scenario has none.</summary>
    public static FilteredStates? Read(Scenario scenario, DrawTable? draws)
    {
        if (scenario.Document.Section(RunPlan.Section)[Key] is not { } stored)
        {
            return null;
        }
        var states = FilteredStates.Read(stored.AsTable(), scenario);
        if (states.Count != draws?.Count)
        {
            throw stored.Error($"there are {states.Count:N0} filtered states for {draws?.Count ?? 0:N0} draws; each draw needs its own.");
        }
        if (RunSettings.Read(scenario).Deterministic)
        {
            throw stored.Error($"a deterministic run cannot go on from the states of a stochastic fit. {Restart}");
        }
        return states;
    }

    /// <summary>Refuses a scenario whose past is not the one that was fitted. Gives the policies that leave it too early.</summary>
    public static EarlyPolicy[] Check(Simulator simulator, RunDraws draws)
    {
        if (draws.States is not { } states)
        {
            return [];
        }
        Point[] points = draws.PointsByDraw();
        try
        {
            states.Verify(simulator, points);
        }
        catch (InputException changed) when (draws.Ranges.Count > 0)
        {
            string names = Spelling.List([.. draws.Ranges.Select(range => range.Name)]);
            throw new InputException($"{changed.Message} An uncertain input that acts on those days must be fitted too: {names}.");
        }
        return
        [
            .. from policy in simulator.Policies
               let day = states.FirstDifference(simulator, points, policy)
               where day is not null
               select new EarlyPolicy(policy, day.Value),
        ];
    }
}

/// <summary>A policy that differs from the fitted one on a day that was observed, or before.</summary>
internal sealed record EarlyPolicy(string Name, int Day);
