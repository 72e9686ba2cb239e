using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Storage;
using SvEir.Host.Text;
using static SvEir.Host.Analyses.AnalysisOption;

namespace SvEir.Host.Analyses.Allocation;

/// <summary>`sveir allocate`: searches whom to vaccinate, and divides a dose budget between populations.</summary>
internal sealed class AllocationAnalysis : Analysis<AllocationPlan>
{
    public override string Name => AllocationPlan.Section;

    public override string Description => "Find the ages to vaccinate, and divide a dose budget.";

    public override IReadOnlyList<AnalysisOption> Options { get; } =
    [
        Value("--doses", "N", "The budget; by default the scenario's, or no limit."),
        Value("--wastage", "SHARE", "The share of the doses that is lost."),
        Value("--doses-per-course", "N", "The doses that one person needs."),
        Word("--minimize", "OUTCOME", "What to avert: deaths (the default), life_years_lost, or another count."),
        Word("--period", "NAME", "The period in which it is counted; by default the last."),
        Word("--parameter", "NAME", "The parameter that holds the coverage by age; by default the rollout's uptake."),
        Value("--coverage", "SHARE", "The coverage of a chosen age group; by default that parameter's own value."),
        Value("--cuts", "N", $"In how many places the ages may be cut; by default {Targeting.UsualCuts}, which gives up to two bands."),
        Word("--cut-at", "A,B,C", "The only ages at which to cut.") with { Convert = SplitAtCommas },
        Word("--populations", "FILE", "A table of names, people and settings to share between.") with { Convert = TableReference.Of },
    ];

    protected override AllocationPlan Plan(Scenario scenario, IBackend backend, Request request)
    {
        var plan = new AllocationPlan(new Simulator(AllocationPlan.Resolve(scenario), backend));
        foreach (string name in request.Pinned)
        {
            plan.CheckFree(name, new Place($"--set {name}"));
        }
        return plan;
    }

    protected override Conclusion Run(AllocationPlan plan, StagedFolder folder, Request request)
    {
        var allocator = new Allocator(plan);
        plan.Simulator.Progress = request.StartProgress("Searching", allocator.Work);
        AllocationResult result = allocator.Run();
        Manifest manifest = AllocationWriter.Write(result, folder);
        var report = new AllocationReport(result);
        Listing values = Listing.OfValues(AllocationWriter.Values(result));
        return Conclusion.Of(plan.Simulator, folder, manifest, report.Build(), values) with { Cautions = report.Cautions() };
    }
}
