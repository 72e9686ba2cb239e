using System.CommandLine;
using SvEir.Host;
using SvEir.Host.Analyses;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Cli.Terminal;

/// <summary>The options that an analysis declares, as the parser takes them.</summary>
internal sealed class DeclaredOptions(IReadOnlyList<AnalysisOption> declared)
{
    public IReadOnlyList<Option> All { get; } = [.. declared.Select(Create)];

    /// <summary>Those that were given, by name.</summary>
    /// <param name="pinned">The parameters that --set gives a value.</param>
    public Dictionary<string, Entry> Read(ParseResult parsed, string[] pinned)
    {
        Dictionary<string, Entry> given = [];
        foreach ((AnalysisOption declaration, Option option) in declared.Zip(All))
        {
            if (parsed.GetResult(option) is not { Implicit: false })
            {
                continue;
            }

            // Turned off, a flag that stands for no key has nothing to override.
            if (declaration is { Form: OptionForm.Flag, InSection: false } && !parsed.GetValue((Option<bool>)option))
            {
                continue;
            }
            var place = new Place(option.Name);
            given[option.Name] = declaration.Form switch
            {
                OptionForm.Flag => new FlagEntry(parsed.GetValue((Option<bool>)option), place),
                OptionForm.Word => new TextEntry(parsed.GetRequiredValue((Option<string>)option), place),
                OptionForm.Words => ListEntry.Of(parsed.GetRequiredValue((Option<string[]>)option), place),
                OptionForm.Ranges => RangesOf(parsed, (Option<string[]>)option, pinned),
                _ => ValueOf(parsed, (Option<string>)option),
            };
        }
        return given;
    }

    private static Option Create(AnalysisOption declaration)
    {
        Option option = declaration.Form switch
        {
            OptionForm.Flag => new Option<bool>(declaration.Name),
            OptionForm.Words or OptionForm.Ranges => new Option<string[]>(declaration.Name),
            _ => new Option<string>(declaration.Name),
        };
        (option.HelpName, option.Description) = (declaration.ValueName, declaration.Description);
        if (declaration.Alias is { } alias)
        {
            option.Aliases.Add(alias);
        }
        return option;
    }

    private static Entry ValueOf(ParseResult parsed, Option<string> option) =>
        TomlReader.TryReadValue(parsed.GetRequiredValue(option), new Place(option.Name)) ?? ScenarioOptions.Number(parsed, option)!;

    private static TableEntry RangesOf(ParseResult parsed, Option<string[]> option, string[] pinned)
    {
        var ranges = new TableEntry(new Place(option.Name));
        foreach (string text in parsed.GetRequiredValue(option))
        {
            (string name, string range) = ScenarioOptions.NameAndValue(text, option);
            var place = new Place($"{option.Name} {Spelling.Shorten(name)}");
            if (pinned.Contains(name))
            {
                throw new InputException(place, $"{name} is both set and varied; give it once.");
            }
            if (!ranges.Items.TryAdd(name, new TextEntry(range, place)))
            {
                throw new InputException(place, $"{name} is varied twice; give it once.");
            }
        }
        return ranges;
    }
}
