using SvEir.Host.Analyses.Calibration;
using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Designs.Draws;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;
using static SvEir.Host.Analyses.AnalysisOption;

namespace SvEir.Host.Analyses.Run;

/// <summary>Puts the files that a run's uncertain inputs come from inside its scenario, so that the stored run needs none.</summary>
internal static class DrawSources
{
    private static readonly AnalysisOption
        Files = Words($"--{DrawTable.Key}", "FILE", "Joint draws of parameters, as from Stan, posterior or monty. Repeatable, for chains."),
        Rename = new("--rename", OptionForm.Ranges, "COLUMN=PARAMETER", "The parameter that a column of the draws gives. Repeatable."),
        Ignore = Words("--ignore", "COLUMN", "A column of the draws to leave out. Repeatable.");

    public static IReadOnlyList<AnalysisOption> Options { get; } = [Files, Rename.OutsideSection(), Ignore.OutsideSection()];

    /// <summary>The scenario with the options that say how to read the files beside their names.</summary>
    public static Scenario WithReadingOptions(Scenario scenario, Request request)
    {
        if (request[Files] is not null)
        {
            scenario = WithoutStates(scenario, request.Note);
        }
        if ((request[Rename] ?? request[Ignore]) is not { } option)
        {
            return scenario;
        }
        if (scenario.Document.Section(RunPlan.Section)[DrawTable.Key] is not { } given || IsStored(given))
        {
            throw option.Error("this describes a file of draws; name one with --draws FILE.");
        }
        return With(scenario, Write(DrawFiles.ReferenceOf(given), [Rename, Ignore], request.Given));
    }

    /// <summary>A fit's states belong to its own draws, and so go when others take their place.</summary>
    public static Scenario WithoutStates(Scenario scenario, Action<string> note)
    {
        if (!HasStates(scenario))
        {
            return scenario;
        }
        note("Warning: these draws replace the fit's, so each run starts again from the first day, and not from the fitted state.");
        return scenario.With(RunPlan.Section, scenario.Document.Section(RunPlan.Section).Without(FittedPast.Key));
    }

    /// <param name="pinned">The parameters that were given one value, and so are no longer uncertain.</param>
    /// <param name="notes">Gains what was left out or had to be interpreted.</param>
    public static Scenario Resolve(Scenario scenario, IReadOnlyList<string> pinned, List<string> notes)
    {
        string[] Fixed(IEnumerable<string> names) => [.. names.Where(name => pinned.Any(set => RunDraws.Covers(set, name)))];
        string[] ranges = [.. UncertainInputs.Read(scenario, RunPlan.Section).Select(range => range.Name)];
        DrawTable? table = TableOf(scenario, notes);
        string[] drawn = [.. ranges, .. table?.Columns.Select(column => column.Name) ?? []];
        string[] dropped = Fixed(drawn);
        foreach (string name in drawn.Except(dropped))
        {
            if (pinned.FirstOrDefault(set => RunDraws.Overlap(set, name)) is { } part)
            {
                throw new InputException(new Place($"--set {part}"), $"all of {name} is uncertain, so this value would be drawn over.");
            }
        }
        if (HasStates(scenario) && dropped.Except(ranges).FirstOrDefault() is { } fitted)
        {
            throw new InputException(
                new Place($"--set {fitted}"), $"{fitted} was fitted, and the states that a run goes on from rest on its draws. To change " +
                $"it after the data, give a policy {fitted} = \"if(day > DAY, 0.5, 1) * baseline({fitted})\". {FittedPast.Restart}");
        }
        if (IsDeterministicFit(scenario))
        {
            notes.Add("Warning: a deterministic fit keeps no states, so nothing checks that the fitted past still holds. A policy or a " +
                "changed input that acts by the last observation shows what would have happened, with the values fitted without it.");
        }
        if (dropped.Length > 0)
        {
            notes.Add($"Note: these are set to one value, so the intervals leave out the doubt about them: {Spelling.List(dropped)}.");
        }
        scenario = WithPoliciesByKey(scenario, drawn);
        if (ranges.Length > 0)
        {
            scenario = UncertainInputs.Resolve(scenario, RunPlan.Section, dropped);
        }
        if (table is null)
        {
            return scenario;
        }
        return With(scenario, table.Without(dropped)?.ToEntry(scenario.Document.Section(RunPlan.Section).Required(DrawTable.Key).Place));
    }

    private static DrawTable? TableOf(Scenario scenario, List<string> notes)
    {
        if (scenario.Document.Section(RunPlan.Section)[DrawTable.Key] is not { } given)
        {
            return null;
        }
        if (IsStored(given))
        {
            return DrawTable.Read(scenario, given.AsTable());
        }
        var files = new DrawFiles(scenario, given);
        DrawTable table = files.Read();
        notes.AddRange(files.Notes);
        return table;
    }

    /// <summary>
    /// Setting a parameter writes out each policy's NAME.KEY as the whole of NAME, which would then prevail over the draws of its other
    /// keys. Those are still the scenario's very own entries, so they can be told apart and taken out again.
    /// </summary>
    private static Scenario WithPoliciesByKey(Scenario scenario, string[] drawn)
    {
        IEnumerable<(string, Entry)> AsWritten(string name, Entry value)
        {
            Entry own = scenario.Parameters.GetValueOrDefault(name)?.Value ?? value;
            if (value is not TableEntry whole || own == value || !drawn.Any(input => RunDraws.Covers(name, input)))
            {
                return [(name, value)];
            }
            HashSet<Entry> inherited = [.. own.Walk()];
            bool hasOwnKeys = own is not TableEntry keyed || keyed.Items.Keys.All(whole.Items.ContainsKey);
            if (!hasOwnKeys || !whole.Items.Values.Any(inherited.Contains))
            {
                return [(name, value)];
            }
            return whole.Without(GroupSets.By).Items.Where(item => !inherited.Contains(item.Value))
                .Select(item => ($"{name}.{item.Key}", item.Value));
        }
        TableEntry policies = scenario.Document.Section("policies").Map((_, policy) =>
            new TableEntry(policy.Place, policy.AsTable().Items.SelectMany(item => AsWritten(item.Key, item.Value))));
        return drawn.Length == 0 ? scenario : scenario.With("policies", policies);
    }

    private static bool IsDeterministicFit(Scenario scenario) => !HasStates(scenario)
        && scenario.Document.Section(CalibrationPlan.Section)["method"] is TextEntry { Value: "posterior" }
        && scenario.Document.Section(RunPlan.Section)[DrawTable.Key] is { } draws && IsStored(draws);

    private static bool HasStates(Scenario scenario) => scenario.Document.Section(RunPlan.Section)[FittedPast.Key] is TableEntry;

    private static bool IsStored(Entry given) => given is TableEntry table && table[DrawTable.ValuesKey] is not null;

    private static Scenario With(Scenario scenario, Entry? draws) =>
        scenario.With(RunPlan.Section, scenario.Document.Section(RunPlan.Section).With(DrawTable.Key, draws));
}
