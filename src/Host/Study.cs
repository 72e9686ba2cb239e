using SvEir.Host.Analyses;
using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Run;
using SvEir.Host.Analyses.Sweeps;
using SvEir.Host.Backends;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Text;

namespace SvEir.Host;

/// <summary>A scenario that is ready to run. It never changes: each <c>With</c> gives a new one.</summary>
/// <remarks>Every method throws <see cref="InputException"/> for input that the command line would refuse.</remarks>
public sealed class Study
{
    private readonly Scenario scenario;

    private Study(Scenario scenario) => this.scenario = scenario;

    /// <summary>The policies' names, the reference first.</summary>
    public IReadOnlyList<string> Policies => scenario.Policies;

    /// <summary>The names that can be set or varied.</summary>
    public IReadOnlyList<string> Parameters => scenario.Parameters.Keys;

    /// <summary>Whether stand-ins replace some of the scenario's tables.</summary>
    public bool IsIllustrative => scenario.StandIns.Count > 0;

    /// <summary>Reads a built-in, a .toml file, or the manifest.json of a result.</summary>
    /// <param name="scenario">The name or path.</param>
    /// <param name="dataFolder">The folder of its input tables, as --data gives it.</param>
    public static Study Load(string scenario, string? dataFolder = null) => new(AnalysisTable.Load(scenario, dataFolder));

    /// <summary>Sets a parameter in every policy, as --set does: to a number, word, file, expression or TOML value.</summary>
    public Study With(string parameter, string value) =>
        new(scenario.With([scenario.ParseSetting(parameter, value, new Place(parameter))]));

    /// <summary>Sets a parameter to a number in every policy.</summary>
    public Study With(string parameter, double value) => With(parameter, TomlWriter.Inline(new NumberEntry(value, default)));

    /// <summary>Compares the policies, and returns the rows of <c>sveir run</c>. It writes no file.</summary>
    public IReadOnlyList<Result> Run(RunOptions? options = null)
    {
        options ??= new RunOptions();
        using IBackend backend = BackendOf(options).Create(_ => { });
        var plan = RunPlan.Of(ScenarioWith(options), backend, []);
        IReadOnlyList<SummaryRow> rows = plan.Compare();
        PassOn([.. plan.Simulator.Cautions.All, .. plan.Cautions], options);
        return [.. rows.Select(row => ResultOf(row.Cells))];
    }

    /// <summary>Runs or resumes a sweep, as <c>sveir sweep</c> does. Its other settings come from the scenario's [sweep] section.</summary>
    /// <param name="folder">Receives the Parquet parts and the report.</param>
    /// <param name="vary">Each parameter's range, as --vary gives it, such as "1.1:1.5:5".</param>
    /// <param name="points">How many Sobol points to take; if null, the ranges form a grid.</param>
    /// <param name="options">How to run each point.</param>
    /// <returns>The rows, read from the folder as they are enumerated. Those of an invalid point hold NaN.</returns>
    public IEnumerable<PointResult> Sweep(
        string folder, IReadOnlyDictionary<string, string> vary, long? points = null, RunOptions? options = null)
    {
        options ??= new RunOptions();
        var ranges = new TableEntry(new Place(nameof(vary)));
        foreach ((string name, string range) in vary)
        {
            ranges.Items[name] = new TextEntry(range, new Place(name));
        }
        TableEntry section = scenario.Document.Section(SweepPlan.Section).With(Variations.Key, ranges);
        section = section.With("points", Number(points, nameof(points)) ?? section["points"]);

        var request = new Request(folder, BackendOf(options));
        Conclusion conclusion = new SweepAnalysis().Execute(ScenarioWith(options).With(SweepPlan.Section, section), request);
        PassOn(conclusion.Cautions, options);
        Listing listing = conclusion.Listing!;
        string[] varied = [.. listing.Columns.Skip(1).SkipLast(SummaryRow.ColumnsFor(scenario.Axes).Length)];
        return listing.Rows.Select(cells => PointResultOf(cells, varied));
    }

    private static void PassOn(IReadOnlyList<string> cautions, RunOptions options)
    {
        foreach (string caution in cautions)
        {
            options.OnNote?.Invoke(caution);
        }
    }

    private static NumberEntry? Number(double? value, string name) => value is { } number ? new NumberEntry(number, new Place(name)) : null;

    private static BackendChoice BackendOf(RunOptions options) => new(
        options.Backend, (int?)Number(options.Threads, nameof(options.Threads))?.AsWhole(1, BackendTable.MaxThreads), [], options.Kernel);

    /// <param name="cells">The point's number, its varied values, and then a row of `run`.</param>
    private PointResult PointResultOf(object?[] cells, string[] varied)
    {
        Dictionary<string, object> values = varied.Zip(cells.Skip(1).OfType<object>()).ToDictionary();
        return new PointResult((long)cells[0]!, values, ResultOf(cells[(1 + varied.Length)..]));
    }

    private Result ResultOf(object?[] cells) => new(
        (string)cells[0]!, (string)cells[1]!, (string)cells[2]!, (string)cells[3]!, (string)cells[^6]!,
        (double)cells[^5]!, (double)cells[^4]!, (double)cells[^3]!, (double)cells[^2]!, (double)cells[^1]!)
    {
        Groups = scenario.Axes.SetNames.Zip(cells[4..^6].Cast<string>()).ToDictionary(),
    };

    private Scenario ScenarioWith(RunOptions options) => RunSettings.Override(
        scenario, Number(options.Replicates, nameof(options.Replicates)), Number(options.Seed, nameof(options.Seed)), options.Deterministic,
        options.Policies is { } policies ? ListEntry.Of(policies, new Place(nameof(options.Policies))) : null);
}
