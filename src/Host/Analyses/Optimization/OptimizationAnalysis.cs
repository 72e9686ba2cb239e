using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Run;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Storage;
using static SvEir.Host.Analyses.AnalysisOption;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>`sveir optimize`: searches for the best settings of a policy.</summary>
internal sealed class OptimizationAnalysis : Analysis<OptimizationPlan>
{
    public override string Name => OptimizationPlan.Section;

    public override string Description => "Search for the best policy.";

    public override IReadOnlyList<AnalysisOption> Options { get; } =
    [
        Vary,
        Words("--shares", "A,B,C", "Parameters to search as fractions that sum to one, or one parameter by age or group. Repeatable.")
            with { Convert = groups => new ListEntry([.. groups.AsList().Select(SplitAtCommas)], groups.Place) },
        Words("--minimize", "OUTCOME",
            "The outcome to minimise: its mean, or as in deaths:q95 a quantile. Two objectives give a trade-off.")
            with { Alias = "--minimise", Replaces = ["maximize"] },
        Words("--maximize", "OUTCOME", "The same, to maximise.") with { Alias = "--maximise", Replaces = ["minimize"] },
        Words("--constraint", "OUTCOME<=N", "A limit on an outcome, in quotes, such as \"infections:q95<=1.5e6\". Repeatable.")
            with { Key = "constraints" },
        UncertainInputs.Option,
        Word("--period", "NAME", "The outcomes' period; by default the last."),
        Word("--age", "GROUP", "The outcomes' age group or group, such as 65+ or north/65+; by default all."),
        Value("--points", "N", "The most candidates to try; by default 1,000 for each parameter."),
        Value("--search-replicates", "N", "Runs of each candidate; by default 64 or 128. --replicates is for scoring the winner."),
        Value("--tolerance", "N|N%", "How much worse than the best still counts as good; by default 0.1%."),
    ];

    protected override OptimizationPlan Plan(Scenario scenario, IBackend backend, Request request)
    {
        // best.toml lies in another folder, so it must hold any draws that `run` will take from it.
        scenario = DrawSources.Resolve(scenario, request.Pinned, notes: []);
        scenario = Variations.Resolve(scenario, Name, request.Pinned);
        return new OptimizationPlan(new Simulator(OptimizationPlan.Resolve(scenario, request.Pinned), backend));
    }

    protected override Conclusion Run(OptimizationPlan plan, StagedFolder folder, Request request)
    {
        plan.Simulator.Progress = request.StartProgress("Searching, up to its limit", plan.MostRuns);
        var result = OptimizationResult.Find(plan);
        Manifest manifest = OptimizationWriter.Write(result, folder);
        Report report = new OptimizationReport(result).Build();

        bool found = result.Verdict == Verdict.Found;
        string addendum = found ? $"; the best is a policy of {folder.PathOf(OptimizationWriter.BestFile)}" : "; there is no optimum.";
        Listing listing = OptimizationWriter.ListingOf(result);
        return Conclusion.Of(plan.Simulator, folder, manifest, report, listing, addendum) with { Succeeded = found };
    }
}
