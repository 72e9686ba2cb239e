using System.Security.Cryptography;
using System.Text;
using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Storage;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>A scenario's [sweep] section, read and checked: the points, and the rows that each of them yields.</summary>
internal sealed class SweepPlan : IPlan
{
    public const string Section = ResultFolder.Sweep, PointColumn = "point";
    public const string Summaries = "summary", Replicates = "replicates", Daily = "daily";

    /// <summary>As a period or an age group: every one.</summary>
    private const string Each = "each";

    private const int MaxRowsPerPoint = 1_000_000, CellsAtOnce = 1 << 19;

    private static readonly string[] FixedColumns =
        [PointColumn, .. SummaryRow.Columns, "replicate", "value", "day", "date", "replicates", "reason"];

    public SweepPlan(Scenario scenario, IBackend backend)
    {
        scenario = Variations.Resolve(scenario, Section);
        TableEntry section = scenario.Document.Section(Section)
            .Allow(Variations.Key, "design", "points", "table", PointTable.WordsKey, "outcomes", "periods", "ages", "keep", "part_points");
        Design = new Design(scenario, RunSettings.Read(scenario).Seed);
        scenario = Variations.WithPolicies(scenario, Design.Factors.Select(factor => factor.Name));
        if (Design.Table is { } table)
        {
            // The stored scenario names the sweep's own copy of the table.
            TableEntry stored = section.With("table", new TextEntry(PointTable.FileName, section.Place));
            TableEntry words = table.Words;
            scenario = scenario.With(Section, stored.With(PointTable.WordsKey, words.Items.Count > 0 ? words : null));
        }
        Simulator = new Simulator(scenario, backend);
        PartPoints = (int?)section["part_points"]?.AsWhole(1, int.MaxValue);
        string[] kept = Chosen(section["keep"], "kind of rows", [Replicates, Daily]) ?? [];
        Tables = [Summaries, .. ((string[])[Replicates, Daily]).Intersect(kept)];

        (Measures, Lead) = ReadMeasures(section);
        Paired = Policies[0] == scenario.Reference;
        if (2L * Policies.Count * Measures.Count > MaxRowsPerPoint)
        {
            throw new InputException(
                $"each point would have over {MaxRowsPerPoint:N0} rows; choose fewer policies, outcomes, periods or ages.");
        }
        Rows = [.. Comparison.Contrasts(Policies.Count, Measures.Count, Paired).Select(RowOf)];
        FactorColumns = ColumnNames(Design.Factors, scenario.Axes);
        Identity = Identify(scenario.Document);
        ReleasedIdentity = Identify(ReleasedModels.Restore(scenario.Document));
    }

    /// <summary>Its scenario is the one to store.</summary>
    public Simulator Simulator { get; }

    public Design Design { get; }

    public IReadOnlyList<string> Policies => Simulator.Policies;

    /// <summary>Whether the reference policy runs, so that rows say what the others avert.</summary>
    public bool Paired { get; }

    public IReadOnlyList<Measure> Measures { get; }

    /// <summary>Which of the measures ranks the policies.</summary>
    public int Lead { get; }

    /// <summary>The rows of each point, without their numbers, in the order of `run`.</summary>
    public IReadOnlyList<SummaryRow> Rows { get; }

    /// <summary>The folders of parts: the summaries, then any that were asked for.</summary>
    public IReadOnlyList<string> Tables { get; }

    /// <summary>The column of each factor: its name, unless another column has that.</summary>
    public IReadOnlyList<string> FactorColumns { get; }

    /// <summary>The points in a part, if the user chose.</summary>
    public int? PartPoints { get; }

    /// <summary>All that decides the rows, in words that can tell a user how two sweeps differ.</summary>
    public OrderedDictionary<string, string> Identity { get; }

    /// <summary>The same, as it was with <see cref="ReleasedModels"/>.</summary>
    public OrderedDictionary<string, string> ReleasedIdentity { get; }

    public string Fingerprint => FingerprintOf(Identity);

    public long RunsPerPoint => (long)Policies.Count * Simulator.Settings.Replicates;

    /// <summary>How many points' summaries are held at once. This is what keeps a sweep's memory flat.</summary>
    public int PointsAtOnce => Math.Max(1, CellsAtOnce / Rows.Count / (1 + FactorColumns.Count + SummaryRow.Columns.Length));

    public static string FingerprintOf(OrderedDictionary<string, string> identity) =>
        Digest(string.Concat(identity.Select(item => $"{item.Key}: {item.Value}\n")));

    /// <summary>Each policy at one point of the design.</summary>
    public IEnumerable<Point> PointsOf(long point)
    {
        Setting[] settings = Design.SettingsOf(point);
        return Policies.Select(policy => new Point(policy, settings));
    }

    /// <summary>Whether a point could be simulated, from the summaries of some points and its place among them.</summary>
    public bool IsValid(IReadOnlyList<Summary> summaries, int index) => !double.IsNaN(summaries[index * Rows.Count].Mean);

    /// <summary>At most this many rows come from one point, in one of <see cref="Tables"/>.</summary>
    public long RowsPerPoint(string table) => table switch
    {
        Replicates => RunsPerPoint * Measures.Count,
        Daily => 2L * Rows.Count / Measures.DistinctBy(measure => measure.Period).Count() * Simulator.Scenario.Calendar.Days,
        _ => Rows.Count,
    };

    /// <summary>The columns in front of every table, for some points that have <paramref name="repeats"/> rows each.</summary>
    public Column[] ColumnsOf(IReadOnlyList<long> points, int repeats)
    {
        Column Repeated<T>(string name, Func<long, T> cell)
        {
            var values = new T[points.Count * repeats];
            for (int i = 0; i < points.Count; i++)
            {
                Array.Fill(values, cell(points[i]), i * repeats, repeats);
            }
            return new Column(name, values);
        }
        Column OfFactor(Variation factor, int f) => factor.IsNumeric
            ? Repeated(FactorColumns[f], point => factor.NumberAt(Design[point, f]))
            : Repeated(FactorColumns[f], point => factor.LabelAt(Design[point, f]));
        return [Repeated(PointColumn, point => point), .. Design.Factors.Select(OfFactor)];
    }

    private static string Digest(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)).AsSpan(0, 16));

    /// <summary>The names in a list, each of which may be several with commas between; null if there is none.</summary>
    private static string[]? Chosen(Entry? list, string kind, IReadOnlyList<string> known)
    {
        List<string> names = [];
        foreach (Entry item in list?.AsList() ?? [])
        {
            string text = TomlWriter.Word(item);
            string[] words = known.Contains(text) ? [text] : text.Split(',', StringSplitOptions.TrimEntries);
            foreach (string word in words)
            {
                if (!known.Contains(word) && word != Each)
                {
                    throw Spelling.Unknown(item.Place, kind, word, known);
                }
                names.AddRange(known.Contains(word) ? [word] : known);
            }
        }
        return names.Count == 0 ? null : [.. names];
    }

    /// <summary>The name of a set of groups stands for each of them.</summary>
    private static List<Subpopulation> PeopleChosen(Entry? list, PopulationAxes axes)
    {
        List<Subpopulation> chosen = [];
        foreach (Entry item in list?.AsList() ?? [])
        {
            string text = TomlWriter.Word(item);
            bool isOneLabel = axes.Each.Any(axis => axis.Find(text) >= 0);
            foreach (string word in isOneLabel ? [text] : text.Split(',', StringSplitOptions.TrimEntries))
            {
                chosen.AddRange(Subpopulation.ParseSeveral(word, Each, axes, item.Place));
            }
        }
        return chosen.Count == 0 ? [default] : chosen;
    }

    /// <summary>DuckDB takes names that differ only in case for the same.</summary>
    private static List<string> ColumnNames(IReadOnlyList<Variation> factors, PopulationAxes axes)
    {
        HashSet<string> taken = new([.. FixedColumns, .. axes.SetNames], StringComparer.OrdinalIgnoreCase);
        List<string> names = [];
        foreach (Variation factor in factors)
        {
            string name = factor.Name;
            while (!taken.Add(name))
            {
                name = $"varied_{name}";
            }
            names.Add(name);
        }
        return names;
    }

    private SummaryRow RowOf(Contrast contrast)
    {
        (Scenario scenario, Measure measure) = (Simulator.Scenario, Measures[contrast.Measure]);
        string versus = contrast.Versus is null ? "" : scenario.Reference;
        return SummaryRow.Of(Policies[contrast.Point], versus, measure, scenario.Axes, default);
    }

    private (Measure[], int) ReadMeasures(TableEntry section)
    {
        Scenario scenario = Simulator.Scenario;
        Outcome[] all = [.. Simulator.Outcomes.Where(outcome => !outcome.DailyOnly)];
        string[]? outcomes = Chosen(section["outcomes"], "outcome", [.. all.Select(outcome => outcome.Name)]);
        string[] periods =
            Chosen(section["periods"], "period", [.. scenario.Periods.Select(period => period.Name)]) ?? [Simulator.Settings.Period.Name];
        List<Subpopulation> wanted = PeopleChosen(section["ages"], scenario.Axes);
        Measure[] measures =
        [
            .. from outcome in all
               where outcomes?.Contains(outcome.Name) != false
               let own = wanted.Select(people => people.Only(outcome.Along, scenario.Axes)).ToHashSet()
               from people in Simulator.PeopleOf(outcome).Where(own.Contains)
               from period in scenario.Periods
               where periods.Contains(period.Name)
               select new Measure(outcome.Name, period, people),
        ];
        string lead = outcomes?[0] ?? (all.FirstOrDefault(outcome => outcome.Headline) ?? all[0]).Name;
        Measure[] leading = [.. measures.Where(measure => measure.Outcome == lead)];
        Measure ranked = leading.LastOrDefault(measure => measure.Period == Simulator.Settings.Period) ?? leading[^1];
        return (measures, Array.IndexOf(measures, ranked));
    }

    private OrderedDictionary<string, string> Identify(TableEntry document)
    {
        static string Set(IEnumerable<string> names) => string.Join(", ", names.Distinct());
        RunSettings run = Simulator.Settings;

        // These change no row of a sweep, or are stated below by themselves.
        string[] incidental = ["format", "title", "about", "stand_ins", .. AnalysisTable.Sections];
        var inputs = document.Without(incidental).Items.OrderBy(item => item.Key, StringComparer.Ordinal);
        return new()
        {
            ["varied parameters"] = Set(document.Section(Section).Section(Variations.Key).Items
                .Select(item => $"{item.Key}={TomlWriter.Word(item.Value)}")),
            ["table"] = Design.Table?.Digest() ?? "",
            ["design"] = Design.Kind,
            ["points"] = Figures.Exact(Design.Count),
            ["policies"] = Set(Policies),
            ["replicates"] = run.Deterministic ? "deterministic" : Figures.Exact(run.Replicates),
            ["seed"] = Figures.Exact(run.Seed),
            ["outcomes"] = Set(Measures.Select(measure => measure.Outcome)),
            ["periods"] = Set(Measures.Select(measure => measure.Period.Name)),
            ["ages"] = Set(Measures.Select(measure => measure.People.Name(Simulator.Scenario.Axes))),
            ["tables kept"] = Set(Tables),
            ["scenario"] = Digest(string.Concat(inputs.Select(item => $"{item.Key} = {TomlWriter.Inline(item.Value)}\n"))),
        };
    }
}
