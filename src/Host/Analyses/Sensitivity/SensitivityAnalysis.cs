using SvEir.Host.Analyses.Designs;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Storage;
using static SvEir.Host.Analyses.AnalysisOption;

namespace SvEir.Host.Analyses.Sensitivity;

/// <summary>`sveir sensitivity`: which parameters an outcome depends on.</summary>
internal sealed class SensitivityAnalysis : Analysis<SensitivityPlan>
{
    private static readonly AnalysisOption Points =
        Value("--points", "N", "Rows of the design; by default 1,024, or fewer for a heavy model.");

    public override string Name => SensitivityPlan.Section;

    public override string Description => "Find which parameters matter.";

    public override IReadOnlyList<AnalysisOption> Options { get; } =
    [
        Vary,
        Word("--outcome", "NAME", "The outcome to explain."),
        Word("--method", "sobol|prcc|tornado", "Sobol indices (the default), partial rank correlations, or one at a time."),
        Points,
        Word("--period", "NAME", "The outcome's period; by default the last."),
        Word("--age", "GROUP", "The outcome's age group or group, such as 65+ or north/65+; by default all."),
        Flag("--averted", "Explain what each policy averts, against the reference."),
    ];

    protected override SensitivityPlan Plan(Scenario scenario, IBackend backend, Request request)
    {
        if (request.Replicates is { } replicates)
        {
            scenario = scenario.With(Name, scenario.Document.Section(Name).With("replicates", replicates));
        }
        var plan = new SensitivityPlan(new Simulator(Variations.Resolve(scenario, Name, request.Pinned), backend));
        if (plan.Method == SensitivityPlan.Tornado && request[Points] is not null)
        {
            request.Note("A tornado takes five values of each range, so --points has no effect.");
        }
        return plan;
    }

    protected override Conclusion Run(SensitivityPlan plan, StagedFolder folder, Request request)
    {
        Simulator simulator = plan.Simulator;
        double summaryRuns = (double)simulator.Settings.Replicates * simulator.Policies.Count;
        simulator.Progress = request.StartProgress("Simulating", plan.Runs + summaryRuns);
        var result = SensitivityResult.Of(plan);
        Manifest manifest = SensitivityWriter.Write(result, folder);
        Report report = new SensitivityReport(result).Build();
        return Conclusion.Of(simulator, folder, manifest, report, SensitivityWriter.ListingOf(result));
    }
}
