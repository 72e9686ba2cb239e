using SvEir.Host.Analyses.Run.Choices;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Analyses.Run;

/// <summary>A comparison of the simulator's policies, and the rows to keep of it.</summary>
internal sealed class RunPlan(Simulator simulator) : IPlan
{
    public const string Section = "run", Replicates = "replicates", Daily = "daily";

    public Simulator Simulator => simulator;

    /// <summary>The tables to write beside the summary.</summary>
    public IReadOnlyList<string> Kept { get; } = ReadKept(simulator.Scenario);

    public IReadOnlyList<Point> Points { get; } = [.. simulator.Policies.Select(policy => new Point(policy))];

    public IReadOnlyList<Measure> Measures { get; } = Comparison.AllMeasures(simulator);

    /// <summary>Null unless policies are to be weighed under doubt, or by cost and health.</summary>
    public ChoicePlan? Choice { get; private init; }

    public IReadOnlyList<EarlyPolicy> EarlyPolicies { get; private init; } = [];

    /// <summary>On how the uncertain inputs were read and are used.</summary>
    public IReadOnlyList<string> Cautions { get; private init; } = [];

    /// <summary>How many simulations it makes.</summary>
    public double Runs => ((double)simulator.Settings.Replicates + (Choice?.RepeatedRuns ?? 0)) * Points.Count;

    /// <summary>The whole of a scenario's [run] section. A plan that is made from a simulator has no uncertain inputs.</summary>
    /// <param name="pinned">The parameters that were given one value, and so are no longer uncertain.</param>
    public static RunPlan Of(Scenario scenario, IBackend backend, IReadOnlyList<string> pinned)
    {
        List<string> cautions = [];
        scenario = DrawSources.Resolve(scenario, pinned, cautions);
        RunDraws? draws = RunDraws.Read(scenario);
        var simulator = new Simulator(scenario, backend, draws);
        ChoicePlan? choice = ChoicePlan.Read(simulator);
        cautions.AddRange(Detail.Notes(simulator));
        EarlyPolicy[] early = [];
        if (draws is not null)
        {
            var notes = new DrawNotes(simulator, draws);
            cautions.AddRange(notes.Cautions());
            early = FittedPast.Check(simulator, draws);
            cautions.AddRange(notes.CautionsOn(early));
        }
        return new RunPlan(simulator) { Choice = choice, EarlyPolicies = early, Cautions = [.. cautions, .. choice?.Cautions ?? []] };
    }

    /// <param name="onSlice">Sees every slice of the replicates.</param>
    public IReadOnlyList<SummaryRow> Compare(Action<Slice, Evaluation>? onSlice = null) =>
        Comparison.Run(simulator, Points, simulator.Settings.Replicates, Measures, onSlice);

    /// <summary>Compares the policies, and weighs the choice between them if there is one.</summary>
    /// <param name="onSlice">Sees every slice of the replicates.</param>
    public RunResult Execute(Action<Slice, Evaluation>? onSlice = null)
    {
        if (Choice is null)
        {
            return new RunResult(simulator, Compare(onSlice)) { EarlyPolicies = EarlyPolicies };
        }
        var payoffs = new Payoffs(Points.Count, Choice.Replicates, Choice.Measures.Count);
        int[] places = [.. Choice.Measures.Select(measure => Measures.ToList().IndexOf(measure))];
        void Keep(Slice slice, Evaluation values) => payoffs.Take(values, 0, places, slice.FirstReplicate);
        IReadOnlyList<SummaryRow> rows = Compare(onSlice + Keep);
        return new RunResult(simulator, rows) { Choice = new ChoiceResult(Choice, payoffs), EarlyPolicies = EarlyPolicies };
    }

    private static string[] ReadKept(Scenario scenario)
    {
        if (scenario.Document.Section(Section)["keep"] is not { } keep)
        {
            return [];
        }
        return [.. AnalysisOption.SplitAtCommas(keep).AsList().Select(word => word.AsOneOf("kind of rows", Replicates, Daily))];
    }
}
