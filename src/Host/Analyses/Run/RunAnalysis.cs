using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Run.Choices;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Storage;
using static SvEir.Host.Analyses.AnalysisOption;

namespace SvEir.Host.Analyses.Run;

/// <summary>`sveir run`: compares a scenario's policies.</summary>
internal sealed class RunAnalysis : Analysis<RunPlan>
{
    public override string Name => RunPlan.Section;

    public override string Description => "Compare a scenario's policies.";

    public override IReadOnlyList<AnalysisOption> Options { get; } =
    [
        Words("--keep", "replicates,daily", "Also write a row per replicate, per day, or both.") with { Convert = SplitAtCommas },
        Word("--period", "NAME", "The period that the table and report show."),
        UncertainInputs.Option,
        .. DrawSources.Options,
        .. ChoicePlan.Options,
    ];

    protected override RunPlan Plan(Scenario scenario, IBackend backend, Request request)
    {
        var plan = RunPlan.Of(DrawSources.WithReadingOptions(scenario, request), backend, request.Pinned);
        if (request.Replicates is not null && plan.Simulator.Draws is RunDraws { RunsEachDrawOnce: true } draws)
        {
            request.Note($"Note: a deterministic run takes each of the {draws.Replicates:N0} draws once, so --replicates has no effect.");
        }
        return plan;
    }

    protected override Conclusion Run(RunPlan plan, StagedFolder folder, Request request)
    {
        Simulator simulator = plan.Simulator;
        simulator.Progress = request.StartProgress("Simulating", plan.Runs);
        RunResult result = RunWriter.Write(plan, folder);
        Report report = new RunReport(result).Build();
        return new Conclusion
        {
            Manifest = simulator.ManifestFor(Name),
            Report = report,

            // The notes are about the charts, so the terminal has none.
            Text =
            [
                Passage.Opening(report, simulator.Scenario),
                new($"\n{result.Caption}"),
                new("", report.Tables[0]),
                .. report.Tables.Skip(1).Select(table => new Passage(table.Caption == "" ? "" : $"\n{table.Caption}", table)),
                new(""),
            ],
            Listing = new Listing(SummaryRow.ColumnsFor(simulator.Scenario.Axes), result.Rows.Select(row => row.Cells)),
            Remarks = simulator.Draws is null && plan.Choice is null ? [] : [report.Answer],
            Cautions = plan.Cautions,
            Closing = $"Ran on {simulator.Backend.Description}. Results and report.html are in {folder.Location}",
        };
    }
}
