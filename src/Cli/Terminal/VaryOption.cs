using System.CommandLine;
using SvEir.Host;
using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;

namespace SvEir.Cli.Terminal;

/// <summary>--vary, which every analysis takes.</summary>
internal static class VaryOption
{
    public static readonly Option<string[]> Vary = new("--vary")
    {
        Description = "A parameter to vary: LOW:HIGH, LOW:HIGH:COUNT, A,B,C, log:LOW:HIGH, or a distribution such as normal:MEAN:SD. Repeatable.",
        HelpName = "NAME=RANGE",
    };

    /// <summary>
    /// The scenario with the option in place of the section's `vary` table, ready for <see cref="Variations.Read"/> and for a simulator.
    /// A parameter that the file varies and --set gives a value is no longer varied.
    /// </summary>
    public static Scenario Apply(ParseResult parsed, Scenario scenario, string section)
    {
        string[] pinned = ScenarioOptions.SetNames(parsed);
        var vary = new TableEntry(new Place(Vary.Name));
        foreach ((string name, string range) in (parsed.GetValue(Vary) ?? []).Select(text => ScenarioOptions.NameAndValue(text, Vary)))
        {
            var place = new Place($"{Vary.Name} {Spelling.Shorten(name)}");
            if (pinned.Contains(name) || !vary.Items.TryAdd(name, new TextEntry(range, place)))
            {
                throw new InputException(place, $"{name} is {(pinned.Contains(name) ? "both set and varied" : "varied twice")}; give it once.");
            }
        }
        return Variations.Resolve(
            vary.Items.Count > 0 ? scenario.With(section, scenario.Document.Section(section).With(Variations.Key, vary)) : scenario, section, pinned);
    }

    /// <summary>For parameters that are varied by other means, such as the columns of a table.</summary>
    public static void RefuseIfSet(ParseResult parsed, IEnumerable<Variation> varied)
    {
        if (varied.IntersectBy(ScenarioOptions.SetNames(parsed), variation => variation.Name).FirstOrDefault() is { } both)
        {
            throw new InputException(both.Place, $"{both.Name} is both set and varied; give it once.");
        }
    }
}
