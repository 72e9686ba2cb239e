using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Designs;

/// <summary>The `uncertain` table of an analysis's section: inputs that nobody chooses, of which each run draws its own values.</summary>
internal static class UncertainInputs
{
    public const string Key = "uncertain";

    public static AnalysisOption Option { get; } = new(
        $"--{Key}", OptionForm.Ranges, "NAME=RANGE",
        "An input of which each run draws its own value: LOW:HIGH, A,B,C, or a distribution such as normal:MEAN:SD. Repeatable.");

    public static IReadOnlyList<Variation> Read(Scenario scenario, string section) => Variations.Read(scenario, section, Key);

    /// <summary>The scenario without the inputs that are <paramref name="pinned"/>, and with the tables of any files inside it.</summary>
    public static Scenario Resolve(Scenario scenario, string section, IReadOnlyList<string> pinned)
    {
        TableEntry inputs = Variations.Inlined(scenario, section, Key, pinned);
        return scenario.With(section, scenario.Document.Section(section).With(Key, inputs.Items.Count > 0 ? inputs : null));
    }

    /// <summary>One run's values. Each input takes the dimension of its own place in the list.</summary>
    public static Setting[] At(IReadOnlyList<Variation> inputs, LatinHypercube hypercube, int run) =>
        [.. inputs.Select((input, dimension) => input.At(hypercube[run, dimension]))];
}
