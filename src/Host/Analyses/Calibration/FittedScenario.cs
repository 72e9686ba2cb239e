using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Designs.Draws;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation.Filtering;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>The scenario that a fit leaves for other commands.</summary>
internal static class FittedScenario
{
    public const string FileName = "fitted.toml";

    private const string StatesKey = "states";

    /// <summary>With a point's values, marked as fitted. Other policies keep all that they set.</summary>
    public static Scenario At(Scenario scenario, Point point)
    {
        TableEntry policies = scenario.Document.Section("policies");
        if (point.Decisions.Count > 0)
        {
            TableEntry declared = policies.Section(point.Policy);
            Dictionary<string, Entry> values = scenario.OverridesOf(point with { Settings = [] }).All;
            var policy = new TableEntry(declared.Place, values.Select(value => (value.Key, value.Value)));
            policies = policies.With(point.Policy, policy.With("about", declared["about"]));
        }
        scenario = scenario.With(point.Settings).With("policies", policies);
        HashSet<string> fitted = [.. point.Settings.Select(setting => scenario.ParameterOf(setting.Name, setting.Value.Place).Name)];
        TableEntry parameters = scenario.Document.Section("parameters")
            .Map((name, entry) => fitted.Contains(name) ? MarkedAsFitted(entry) : entry);
        return scenario
            .With("parameters", parameters)
            .With("run", scenario.Document.Section("run").Without("policies"));
    }

    /// <summary>With joint draws for a run to go on from, in place of any other doubt about the same parameters.</summary>
    /// <param name="states">By draw; null after a deterministic fit, whose past follows from its values.</param>
    public static Scenario WithDraws(Scenario scenario, IReadOnlyList<Point> draws, FilteredStates? states)
    {
        TableEntry run = scenario.Document.Section("run");
        string[] names = [.. draws[0].Settings.Select(setting => setting.Name)];
        double[][] values = [.. names.Select((_, j) => draws.Select(draw => draw.Settings[j].Value.AsNumber()).ToArray())];
        run = run.With(DrawTable.Key, DrawTable.Of(names, values, "the fit", run.Place).ToEntry(run.Place));
        return UncertainInputs.Resolve(scenario.With("run", run.With(StatesKey, states?.ToTable(run.Place))), "run", names);
    }

    /// <summary>A new fit is at other values, to which earlier draws and their states do not belong.</summary>
    public static Scenario WithoutDraws(Scenario scenario, Action<string> note)
    {
        TableEntry run = scenario.Document.Section("run");
        if (run[DrawTable.Key] is null)
        {
            return scenario;
        }
        note("The scenario's draws play no part in this fit, and are not carried into its result.");
        return scenario.With("run", run.Without(DrawTable.Key, StatesKey));
    }

    private static Entry MarkedAsFitted(Entry parameter)
    {
        TableEntry declaration = Parameter.AsDeclaration(parameter) ?? new TableEntry(parameter.Place, ("value", parameter));
        return declaration.With("source", new TextEntry("fitted", parameter.Place));
    }
}
