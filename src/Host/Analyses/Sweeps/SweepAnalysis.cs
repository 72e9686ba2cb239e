using SvEir.Host.Analyses.Designs;
using SvEir.Host.Backends;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Storage;
using static SvEir.Host.Analyses.AnalysisOption;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>`sveir sweep`: compares the policies at every point of a design.</summary>
internal sealed class SweepAnalysis : Analysis<SweepPlan>
{
    private static readonly AnalysisOption
        DesignKind = Word("--design", "grid|lhs|sobol", "How points are placed; by default grid, or sobol with --points."),
        Points = Value("--points", "N", "How many points lhs or sobol takes."),
        DryRun = Flag("--dry-run", "Count the runs, estimate time and disk, and write nothing.").OutsideSection(),
        Check = Flag("--check", "Simulate nothing: check the parts, and summarise them if all are there.").OutsideSection(),
        OneShard = Word("--shard", "I/N", "Run only the I-th of N shares of the parts.").OutsideSection();

    private static readonly (AnalysisOption One, AnalysisOption Other)[] Clashes =
        [(SlurmRequest.Submit, OneShard), (Check, SlurmRequest.Submit), (Check, OneShard), (Check, DryRun)];

    public override string Name => SweepPlan.Section;

    public override string Description => "Compare the policies over many parameter values.";

    public override IReadOnlyList<AnalysisOption> Options { get; } =
    [
        Vary,
        DesignKind,
        Points,
        Word("--table", "FILE", "Your own points: a column for each parameter, a row for each point.")
            with { Replaces = ["design", "points"] },
        Words("--outcome", "NAME", "An outcome to keep; by default all. The first is ranked on. Repeatable.") with { Key = "outcomes" },
        Words("--period", "NAME", "A period to keep, or each; by default that of run. Repeatable.") with { Key = "periods" },
        Words("--age", "GROUP", "An age group, group or set to keep, or each; by default all. Repeatable.") with { Key = "ages" },
        Words("--keep", "replicates,daily", "Also write a row per replicate, per day, or both."),
        Value("--part-points", "N", "Points in each part file; by default a few seconds of work."),
        DryRun,
        Check,
        OneShard,
        .. SlurmRequest.Options,
    ];

    public override bool Resumes => true;

    /// <summary>A cluster's login node need not have the device that the tasks will use.</summary>
    protected override BackendChoice BackendFor(Request request) =>
        request.IsOn(SlurmRequest.Submit) ? new BackendChoice(BackendTable.Simd, request.Backend.Threads, []) : request.Backend;

    protected override SweepPlan Plan(Scenario scenario, IBackend backend, Request request)
    {
        foreach ((AnalysisOption one, AnalysisOption other) in Clashes)
        {
            if (request[one] is { } given && request[other] is not null)
            {
                throw given.Error($"this cannot be combined with {other.Name}.");
            }
        }
        if (request[DesignKind] is TextEntry { Value: Design.Grid } && request[Points] is null)
        {
            scenario = scenario.With(Name, scenario.Document.Section(Name).Without(Points.Key));
        }

        var plan = new SweepPlan(Variations.Resolve(scenario, Name, request.Pinned), backend);
        if (plan.Design.Factors.FirstOrDefault(factor => request.Pinned.Contains(factor.Name)) is { } both)
        {
            throw new InputException(both.Place, $"{both.Name} is both set and varied; give it once.");
        }
        foreach (string note in plan.Design.Table?.Notes ?? [])
        {
            request.Note(note);
        }
        return plan;
    }

    protected override Conclusion Run(SweepPlan plan, StagedFolder folder, Request request)
    {
        Shard shard = request[OneShard] is { } given ? Shard.Parse(given.AsText(), given.Place) : Shard.All;
        Slurm? slurm = SlurmRequest.Read(request) is { } asked ? new Slurm(plan, folder, asked, request.Note) : null;
        if (request.IsOn(DryRun))
        {
            return Forecast.Of(plan, folder, shard, request.Note).ToConclusion(plan) with { Closing = slurm?.Describe() };
        }
        if (slurm is not null)
        {
            bool submitted = slurm.Submit();
            if (submitted && !slurm.Waits)
            {
                return new Conclusion();
            }
        }

        var sweep = new Sweep(plan, folder) { Note = request.Note, StartProgress = runs => request.StartProgress("Sweeping", runs) };
        if (slurm is null && !request.IsOn(Check))
        {
            return Conclude(plan, sweep.Run(shard), sweep, shard, folder);
        }
        SweepResult result = sweep.Check();
        if (result.Unfinished == 0)
        {
            return Conclude(plan, result, sweep, shard, folder);
        }
        string lacking = $"{result.Unfinished:N0} of {result.Parts:N0}";
        return new Conclusion
        {
            Error = new IOException($"parts missing or damaged in '{folder.Location}': {lacking}. Run or submit the sweep again."),
        };
    }

    private static Conclusion Conclude(SweepPlan plan, SweepResult result, Sweep sweep, Shard shard, StagedFolder folder)
    {
        string backend = plan.Simulator.Backend.Description;
        string wrote = result.Written > 0 ? $"Wrote {result.Written:N0} of {result.Parts:N0} parts on {backend}. " : "";
        string state = result.Unfinished == 0
            ? $"Results are in {folder.Location}"
            : $"Shard {shard} is finished; parts still lacking in {folder.Location}: {result.Unfinished:N0} of {result.Parts:N0}";
        return new Conclusion
        {
            Manifest = result.Manifest,
            Report = result.Report,
            Text = result.Report is null ? [] : Passage.Of(result.Report, plan.Simulator.Scenario),
            Listing = new Listing(new PartTables(plan).SummaryColumns, sweep.Rows(shard)),
            Cautions = result.EarlierWarnings,
            Closing = wrote + state,
            Error = result.InvalidPoints == 0 ? null : InvalidPointsError(result, folder),
        };
    }

    private static InputException InvalidPointsError(SweepResult result, StagedFolder folder)
    {
        string subject = result.InvalidPoints == 1 ? "1 invalid point has" : $"{result.InvalidPoints:N0} invalid points have";
        string list = result.Unfinished == 0 ? $"; see {folder.PathOf(Sweep.InvalidFile)}" : "";
        return new InputException($"{subject} NaN for results{list}:\n  {string.Join("\n  ", result.InvalidExamples)}");
    }
}
