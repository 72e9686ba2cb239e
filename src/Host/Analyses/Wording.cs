using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses;

/// <summary>How an analysis names things in its sentences and messages.</summary>
internal static class Wording
{
    /// <summary>Such as "deaths" or "deaths in 65+".</summary>
    public static string Label(Simulator simulator, Measure measure) =>
        simulator.Outcomes.First(outcome => outcome.Name == measure.Outcome).Label +
        (measure.People.IsEveryone ? "" : $" in {measure.People.Name(simulator.Scenario.Axes)}");

    public static string Range(Variation variation) => variation.Range switch
    {
        null => Spelling.List([.. variation.Levels!.Select(level => level.Label)]),
        { Kind: Distribution.Uniform } => $"{variation.LabelAt(0)} to {variation.LabelAt(1)}",
        { HasGivenEnds: true } range => $"{variation.LabelAt(0)} to {variation.LabelAt(1)}, {range.Kind}",
        var range => $"{range.Kind}, 95% within {Figures.Readable(range.At(0.025))} to {Figures.Readable(range.At(0.975))}",
    };

    /// <summary>The notes of a section's <see cref="MeasureRule"/>.</summary>
    public static string[] OtherPeriod(Simulator simulator, string section) =>
        new MeasureRule(simulator, simulator.Scenario.Document.Section(section)).Notes;

    /// <summary>A point by its values, and why it could not be simulated.</summary>
    public static string Failure(Point point, InputException error)
    {
        IEnumerable<string> values = point.Decisions.Concat(point.Settings)
            .Select(setting => $"{setting.Name} = {Spelling.Shorten(TomlWriter.Word(setting.Value))}");
        return $"under {string.Join(", ", values.Prepend(point.Policy))}: {error.Message}";
    }

    public static string Duration(double seconds) => seconds switch
    {
        < 90 => $"{Math.Ceiling(seconds)} s",
        < 5400 => $"{seconds / 60:0} min",
        _ => $"{seconds / 3600:N1} h",
    };

    /// <summary>Refuses a list of one value, over which nothing can be found.</summary>
    public static Variation WithRoom(Variation variation)
    {
        if (variation.Levels is [ListedValue only])
        {
            throw new InputException(
                variation.Place, $"the range is empty, with only the value {only.Label}; give LOW:HIGH or A,B,C, or use --set.");
        }
        return variation;
    }
}
