using SvEir.Host.Analyses;
using SvEir.Host.Analyses.Calibration;
using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Designs.Draws;
using SvEir.Host.Analyses.Inference;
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

    /// <summary>On how its draws were read.</summary>
    private readonly IReadOnlyList<string> notes;

    private Study(Scenario scenario, IReadOnlyList<string> notes) => (this.scenario, this.notes) = (scenario, notes);

    /// <summary>The policies' names, the reference first.</summary>
    public IReadOnlyList<string> Policies => scenario.Policies;

    /// <summary>The names that can be set or varied.</summary>
    public IReadOnlyList<string> Parameters => scenario.Parameters.Keys;

    /// <summary>Whether stand-ins replace some of the scenario's tables.</summary>
    public bool IsIllustrative => scenario.StandIns.Count > 0;

    private TableEntry RunSection => scenario.Document.Section(RunPlan.Section);

    /// <summary>Reads a built-in, a .toml file, or the manifest.json of a result.</summary>
    /// <param name="scenario">The name or path.</param>
    /// <param name="dataFolder">The folder of its input tables, as --data gives it.</param>
    public static Study Load(string scenario, string? dataFolder = null) => new(AnalysisTable.Load(scenario, dataFolder), []);

    /// <summary>Sets a parameter in every policy, as --set does: to a number, word, file, expression or TOML value.</summary>
    /// <remarks>If the parameter was uncertain, it no longer is.</remarks>
    public Study With(string parameter, string value) =>
        Resolved(scenario.With([scenario.ParseSetting(parameter, value, new Place(parameter))]), parameter);

    /// <summary>Sets a parameter to a number in every policy.</summary>
    public Study With(string parameter, double value) => With(parameter, TomlWriter.Inline(new NumberEntry(value, default)));

    /// <summary>Gives each replicate its own value of a parameter, as --uncertain does. Other uncertain inputs stay so.</summary>
    /// <param name="parameter">Its name.</param>
    /// <param name="range">A range, list or distribution, such as "normal:1.2:0.03".</param>
    public Study WithUncertain(string parameter, string range)
    {
        TableEntry others = Variations.Inlined(scenario, RunPlan.Section, UncertainInputs.Key, []);
        TableEntry ranges = others.With(parameter, new TextEntry(range, new Place(parameter)));
        return Resolved(scenario.With(RunPlan.Section, RunSection.With(UncertainInputs.Key, ranges)));
    }

    /// <summary>Gives each replicate one of the joint draws in a file, as --draws does, in place of any earlier draws.</summary>
    /// <param name="file">It is read now. A * in its name takes several files, such as one for each chain.</param>
    /// <param name="rename">The parameter that a column gives, by the column's name.</param>
    /// <param name="ignore">The columns to leave out.</param>
    public Study WithDraws(string file, IReadOnlyDictionary<string, string>? rename = null, IReadOnlyList<string>? ignore = null)
    {
        TableEntry reference = DrawFiles.ReferenceOf(new TextEntry(file, new Place(nameof(file))))
            .With(DrawHeader.RenameKey, Texts(rename, nameof(rename)))
            .With(DrawHeader.IgnoreKey, ignore is null ? null : ListEntry.Of(ignore, new Place(nameof(ignore))));
        return WithDraws(reference);
    }

    /// <summary>Gives each replicate one of some equally weighted joint draws, in place of any earlier draws.</summary>
    /// <param name="draws">Each parameter's value in every draw.</param>
    public Study WithDraws(IReadOnlyDictionary<string, double[]> draws)
    {
        var place = new Place(nameof(draws));
        return WithDraws(DrawTable.Of([.. draws.Keys], [.. draws.Values], "the program", place).ToEntry(place));
    }

    /// <summary>Compares the policies, and returns the rows of <c>sveir run</c>. It writes no file.</summary>
    public IReadOnlyList<Result> Run(RunOptions? options = null)
    {
        options ??= new RunOptions();
        using IBackend backend = BackendOf(options).Create(_ => { });
        var plan = RunPlan.Of(ScenarioWith(options), backend, []);
        return ResultsOf(plan.Compare(), plan, options);
    }

    /// <summary>Compares the policies, and says how often each is best and what information is worth. It writes no file.</summary>
    /// <param name="by">What makes a policy best; by default, less of the first headline.</param>
    /// <param name="options">How to run.</param>
    public PolicyChoice Choose(ChoiceOptions? by = null, RunOptions? options = null)
    {
        options ??= new RunOptions();
        using IBackend backend = BackendOf(options).Create(_ => { });
        Scenario toRun = ScenarioWith(options);
        TableEntry section = toRun.Document.Section(RunPlan.Section);
        var plan = RunPlan.Of(toRun.With(RunPlan.Section, by?.WrittenInto(section) ?? section), backend, []);
        if (plan.Choice is null)
        {
            throw new InputException("there is nothing to weigh; run two policies or more, with an uncertain input or a health outcome.");
        }
        RunResult result = plan.Execute();
        return new PolicyChoice(ResultsOf(result.Rows, plan, options), result.Choice!);
    }

    /// <summary>The likelihood at the study's values, as <c>sveir calibrate --method likelihood</c> has it. It writes no file.</summary>
    /// <param name="fit">The counts and their noise.</param>
    /// <param name="options">How to run.</param>
    public LikelihoodEstimate Likelihood(FitOptions? fit = null, RunOptions? options = null)
    {
        options ??= new RunOptions();
        using IBackend backend = BackendOf(options).Create(_ => { });
        InferencePlan plan = PlanOfFit(FitMethod.Likelihood, fit?.AsGiven() ?? [], options, backend);
        LikelihoodResult result = LikelihoodEstimator.Run(plan);
        PassOn([.. plan.Simulator.Cautions.All, .. result.Warnings], options);
        return new LikelihoodEstimate(result.LogLikelihood, result.StandardError);
    }

    /// <summary>Samples a posterior, as <c>sveir calibrate --method posterior</c> does. It writes no file, so it cannot resume.</summary>
    /// <param name="priors">Each parameter's prior, as --vary gives it, such as "lognormal:-1:0.5".</param>
    /// <param name="fit">The counts, their noise, and how long to sample.</param>
    /// <param name="options">How to run.</param>
    public PosteriorSample Posterior(IReadOnlyDictionary<string, string> priors, FitOptions? fit = null, RunOptions? options = null)
    {
        options ??= new RunOptions();
        using IBackend backend = BackendOf(options).Create(_ => { });
        Dictionary<string, Entry> given = fit?.AsGiven() ?? [];
        given[AnalysisOption.Vary.Name] = Texts(priors, nameof(priors))!;
        InferencePlan plan = PlanOfFit(FitMethod.Posterior, given, options, backend);
        PosteriorResult result = PosteriorFit.Run(plan);
        PassOn([.. plan.Simulator.Cautions.All, .. result.Warnings], options);
        return new PosteriorSample(result, result.Fitted is { } fitted ? new Study(fitted, []) : null);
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
        TableEntry section = scenario.Document.Section(SweepPlan.Section).With(Variations.Key, Texts(vary, nameof(vary)));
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

    private static TableEntry? Texts(IReadOnlyDictionary<string, string>? byName, string name) => byName is null
        ? null
        : new TableEntry(new Place(name), byName.Select(item => (item.Key, (Entry)new TextEntry(item.Value, new Place(item.Key)))));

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

    private Result[] ResultsOf(IReadOnlyList<SummaryRow> rows, RunPlan plan, RunOptions options)
    {
        PassOn([.. plan.Simulator.Cautions.All, .. notes, .. plan.Cautions], options);
        return [.. rows.Select(row => ResultOf(row.Cells))];
    }

    private InferencePlan PlanOfFit(FitMethod method, Dictionary<string, Entry> given, RunOptions options, IBackend backend)
    {
        given["--method"] = new TextEntry(FitMethods.Names[(int)method], new Place($"{method}"));
        var request = new Request(Folder: "", BackendOf(options)) { Given = given, Note = note => options.OnNote?.Invoke(note) };
        var analysis = new CalibrationAnalysis();
        return analysis.PlanInference(analysis.WithOptions(ScenarioWith(options), request), backend, request);
    }

    private Study WithDraws(TableEntry draws)
    {
        List<string> all = [.. notes];
        var restarting = new Study(DrawSources.WithoutStates(scenario, all.Add), all);
        return restarting.Resolved(scenario.With(RunPlan.Section, restarting.RunSection.With(DrawTable.Key, draws)));
    }

    /// <param name="pinned">The parameters that are no longer uncertain.</param>
    private Study Resolved(Scenario changed, params string[] pinned)
    {
        List<string> all = [.. notes];
        Scenario resolved = DrawSources.Resolve(changed, pinned, all);
        return new Study(resolved, all);
    }

    private Scenario ScenarioWith(RunOptions options) => RunSettings.Override(
        scenario, Number(options.Replicates, nameof(options.Replicates)), Number(options.Seed, nameof(options.Seed)), options.Deterministic,
        options.Policies is { } policies ? ListEntry.Of(policies, new Place(nameof(options.Policies))) : null);
}
