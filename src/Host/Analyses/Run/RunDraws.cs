using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Designs.Draws;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Statistics;
using SvEir.Host.Storage;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Run;

/// <summary>
/// The uncertain inputs of a run: ranges, joint draws, or both. They are sampled as one Latin hypercube, whose last dimension picks
/// the joint draw. So draws are used as evenly as their weights allow, and the first replicates are a fair sample of all.
/// </summary>
internal sealed class RunDraws : IDraws
{
    private const int MostNamed = 4;

    private readonly Scenario scenario;
    private readonly LatinHypercube hypercube;

    private RunDraws(Scenario scenario, IReadOnlyList<Variation> ranges, DrawTable? table, FilteredStates? states)
    {
        (this.scenario, Ranges, Table, States) = (scenario, ranges, table, states);
        Names = [.. ranges.Select(range => range.Name), .. table?.Columns.Select(column => column.Name) ?? []];
        RunSettings settings = RunSettings.Read(scenario);
        IsDeterministic = settings.Deterministic;
        Entry? asked = scenario.Document.Section(RunPlan.Section)["replicates"];
        Replicates = RunsEachDrawOnce ? table!.Count : (int)(asked?.AsNumber() ?? RunSettings.DefaultReplicates);
        hypercube = new LatinHypercube(Replicates, settings.Seed);
    }

    public IReadOnlyList<Variation> Ranges { get; }

    public DrawTable? Table { get; }

    /// <summary>One for each row of the table, if that came from a stochastic fit.</summary>
    public FilteredStates? States { get; }

    /// <summary>The last observed day, in words; null unless there are states.</summary>
    public string? LastObserved => States is null ? null : scenario.Calendar.NameOf(States.LastDay);

    /// <summary>Of the ranges, then of the table's columns.</summary>
    public IReadOnlyList<string> Names { get; }

    public int Replicates { get; }

    public bool IsDeterministic { get; }

    /// <summary>With no chance and nothing else uncertain, a second run of a draw would only repeat the first.</summary>
    public bool RunsEachDrawOnce => IsDeterministic && Ranges.Count == 0 && Table is { IsWeighted: false };

    /// <summary>The inputs in a few words, such as "rt and uptake".</summary>
    public string Subject
    {
        get
        {
            string[] parameters = [.. Names.Select(name => scenario.ParameterOf(name, default).Name).Distinct()];
            if (parameters.Length > MostNamed)
            {
                parameters = [.. parameters[..(MostNamed - 1)], $"{parameters.Length - MostNamed + 1} more inputs"];
            }
            if (States is not null)
            {
                parameters = [.. parameters, $"the state on {LastObserved}"];
            }
            return parameters.Length == 1 ? parameters[0] : $"{string.Join(", ", parameters[..^1])} and {parameters[^1]}";
        }
    }

    public string Spread => IsDeterministic ? $"doubt about {Subject}, but not chance" : $"chance and doubt about {Subject}";

    /// <summary>Null if nothing is uncertain.</summary>
    /// <param name="scenario">As <see cref="DrawSources.Resolve"/> left it.</param>
    public static RunDraws? Read(Scenario scenario)
    {
        IReadOnlyList<Variation> ranges = UncertainInputs.Read(scenario, RunPlan.Section);
        Entry? stored = scenario.Document.Section(RunPlan.Section)[DrawTable.Key];
        DrawTable? table = stored is null ? null : DrawTable.Read(scenario, stored.AsTable());
        FilteredStates? states = FittedPast.Read(scenario, table);
        if (ranges.Count == 0 && table is null)
        {
            return null;
        }
        var draws = new RunDraws(scenario, ranges, table, states);
        foreach (Variation range in ranges)
        {
            Wording.WithRoom(range);
            if (draws.Names.Where(name => Overlap(name, range.Name)).ToArray() is [_, _, ..] both)
            {
                string how = both[0] == both[1] ? "from a range and from joint draws" : $"as {string.Join(" and ", both)}";
                throw new InputException(range.Place, $"{range.Name} is drawn twice, {how}; give it once.");
            }
        }
        return draws;
    }

    /// <summary>Whether two names, each NAME or NAME.KEY, set the same value or one a part of the other.</summary>
    public static bool Overlap(string name, string other) => Covers(name, other) || Covers(other, name);

    public static bool Covers(string name, string other) => name == other || other.StartsWith($"{name}.", StringComparison.Ordinal);

    public Point PointOf(int replicate) =>
        new(scenario.Reference, SettingsOf(replicate), replicate) { PolicyPrevails = true, Past = States?.PastOf(DrawOf(replicate)) };

    /// <summary>Each row of the table once, with values from across any ranges.</summary>
    public Point[] PointsByDraw()
    {
        var spread = new LatinHypercube(Table!.Count, seed: 0);
        Setting[] Of(int draw) => [.. UncertainInputs.At(Ranges, spread, draw), .. Table.SettingsOf(draw)];
        return [.. Enumerable.Range(0, Table.Count).Select(draw => new Point(scenario.Reference, Of(draw)) { PolicyPrevails = true })];
    }

    public string NameOf(int replicate)
    {
        string[] values = [.. SettingsOf(replicate).Select(one => $"{one.Name} = {Spelling.Shorten(TomlWriter.Word(one.Value))}")];
        string which = Table is null ? $"replicate {replicate}" : $"draw {DrawOf(replicate) + 1} from {Table.Source}";
        return $"{which}, with {Spelling.List(values)}";
    }

    /// <summary>A row for each replicate: its number, its draw's from 1 if there is a table, and its values.</summary>
    public List<Column> ColumnsOf(int[] replicates)
    {
        List<Column> columns = [new("replicate", replicates)];
        if (Table is not null)
        {
            columns.Add(Column.Of("draw", replicates, replicate => DrawOf(replicate) + 1));
        }
        string Unused(string name) => columns.Exists(column => column.Name == name) ? Unused($"{name}_") : name;
        foreach ((int dimension, Variation range) in Ranges.Index())
        {
            columns.Add(range.IsNumeric
                ? Column.Of(Unused(range.Name), replicates, replicate => range.NumberAt(hypercube[replicate, dimension]))
                : Column.Of(Unused(range.Name), replicates, replicate => range.LabelAt(hypercube[replicate, dimension])));
        }
        foreach ((string name, IReadOnlyList<Entry> values) in Table?.Columns ?? [])
        {
            columns.Add(values.All(value => value is NumberEntry)
                ? Column.Of(Unused(name), replicates, replicate => values[DrawOf(replicate)].AsNumber())
                : Column.Of(Unused(name), replicates, replicate => TomlWriter.Word(values[DrawOf(replicate)])));
        }
        return columns;
    }

    /// <summary>The row of the table that a replicate takes.</summary>
    private int DrawOf(int replicate) => Table!.DrawAt(hypercube[replicate, Ranges.Count]);

    private Setting[] SettingsOf(int replicate) =>
        [.. UncertainInputs.At(Ranges, hypercube, replicate), .. Table?.SettingsOf(DrawOf(replicate)) ?? []];
}
