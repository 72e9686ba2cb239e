using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>What an outcome's definition shows about whether it makes sense to add it up.</summary>
internal static class OutcomeKind
{
    private static readonly string[] DailyDoses =
        ["first_doses", "second_doses", "later_doses", "doses_given", "doses_expired", "doses_wasted"];

    /// <summary>Whether the model gives a value for all ages, which it does where that is not the sum.</summary>
    public static bool HasOwnTotal(Scenario scenario, Outcome outcome) => DefinitionOf(scenario, outcome)["all"] is not null;

    /// <summary>Whether it counts what happens on a day, as a flow does, and is not a level such as the people in a compartment.</summary>
    public static bool CountsEvents(Scenario scenario, Outcome outcome)
    {
        if (!outcome.DailyOnly && outcome.Reduction != Reduction.Sum)
        {
            return false;
        }
        TableEntry document = scenario.Document;
        HashSet<string> names = [];
        var pending = new Stack<Entry>([DefinitionOf(scenario, outcome).Required("value")]);
        while (pending.TryPop(out Entry? entry))
        {
            foreach (string name in entry.Walk().OfType<TextEntry>().SelectMany(text => ExpressionParser.WordsIn(text.Value)))
            {
                Entry? definition = document.Section("variables")[name] ?? (document.Section("outcomes")[name] as TableEntry)?["value"];
                if (names.Add(name) && definition is not null)
                {
                    pending.Push(definition);
                }
            }
        }
        return !names.Contains("cumulative") && names.Overlaps([.. document.Section("flows").Items.Keys, .. DailyDoses]);
    }

    private static TableEntry DefinitionOf(Scenario scenario, Outcome outcome) =>
        scenario.Document.Section(outcome.DailyOnly ? "series" : "outcomes").Section(outcome.Name);
}
