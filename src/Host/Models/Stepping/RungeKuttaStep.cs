using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models.Stepping;

/// <summary>A classical fourth-order Runge-Kutta step. An instance is the slope at one of its four trial states.</summary>
internal sealed class RungeKuttaStep(Compiler compiler, Dictionary<Cell, Node> people, RungeKuttaStep? first = null)
    : Step(compiler, people)
{
    /// <summary>The method is stable while the step times a decay rate stays below this.</summary>
    private const double StableUpTo = 2.78;

    private static readonly double[] Weights = [1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6], Reaches = [0.5, 0.5, 1];

    private readonly List<RungeKuttaStep> trials = [];
    private readonly Dictionary<Transition, Node> rates = [];
    private readonly Dictionary<Transition, Node[]> shares = [];

    public override Moment Start => first ?? this;

    public override Node? Carried(Flow flow, Compartment? target, Level? level) => !flow.HasRate ? null : PartsOf(flow, target, level)
        .Aggregate(Graph.Zero, (sum, part) => Graph.Fma(Rate(part.Transition, part.Branch), Before[part.Transition.Source!], sum));

    public override Node MeanOf(Flow flow, Compartment? target, Level? level) => trials.Zip(Weights)
        .Aggregate(Graph.Zero, (sum, trial) => Graph.Fma(Graph.Literal(trial.Second), trial.First.Carried(flow, target, level)!, sum));

    public override Dictionary<Cell, Node> Advance()
    {
        double h = Compiler.Scheme.StepDays;
        var after = new Dictionary<Cell, Node>(Before);
        ILookup<Cell?, (Transition Exit, int Branch)> inflows = Before.Keys.SelectMany(cell => cell.Exits)
            .SelectMany(exit => exit.Branches.Select((_, branch) => (exit, branch))).ToLookup(x => x.exit.Branches[x.branch].Arrival);

        trials.Add(this);
        for (int k = 0; k < Weights.Length; k++)
        {
            Dictionary<Cell, Node> next = [];
            foreach (Cell cell in Before.Keys)
            {
                Node slope = trials[k].SlopeOf(cell, inflows[cell]);
                next[cell] = k < Reaches.Length ? Graph.Fma(Graph.Literal(Reaches[k] * h), slope, Before[cell]) : slope;
                after[cell] = Graph.Fma(Graph.Literal(Weights[k] * h), slope, after[cell]);
            }
            trials.AddRange(k < Reaches.Length ? [new RungeKuttaStep(Compiler, next, this)] : []);
        }
        return after;
    }

    private Node SlopeOf(Cell cell, IEnumerable<(Transition Exit, int Branch)> inflows)
    {
        Node[] exits = [.. cell.Exits.Select(exit => Rate(exit, null))];
        if (first is null && exits.Length > 0)
        {
            CheckStepLength(cell, exits, StableUpTo);
        }
        Node slope = Graph.Multiply(Graph.Negate(Graph.Sum(exits)), Before[cell]);
        foreach ((Transition exit, int branch) in inflows)
        {
            (Node rate, Node source) = (Rate(exit, branch), Before[exit.Source!]);
            slope = exit.Ages ? Graph.Add(slope, Compiler.Counts.Older(Graph.Multiply(rate, source))) : Graph.Fma(rate, source, slope);
        }
        return slope;
    }

    private Node Rate(Transition exit, int? branch)
    {
        (string name, var entry) = (exit.Flow.Name, exit.Flow.Amount);
        Node rate = rates.GetValueOrDefault(exit)
            ?? (rates[exit] = Compiler.Guarded((rates, exit), name, entry, () => RateOf(exit, false)));
        return branch is not { } index ? rate : Graph.Multiply(rate, (shares.GetValueOrDefault(exit) ??
            (shares[exit] = Compiler.Guarded((shares, exit), name, entry, () => Branching.SharesOf(exit, this, Compiler))))[index]);
    }
}
