using SvEir.Host.Models.Graphs;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Stepping;

/// <summary>One step of the flows that have a rate, from given people.</summary>
internal abstract class Step(Compiler compiler, Dictionary<Cell, Node> people) : Moment
{
    protected Compiler Compiler { get; } = compiler;

    protected Graph Graph => Compiler.Graph;

    protected Dictionary<Cell, Node> Before { get; } = people;

    public override Node People(Cell cell) => Before[cell];

    /// <summary>The people after the step.</summary>
    public abstract Dictionary<Cell, Node> Advance();

    /// <summary>The flow's mean over the whole step, in people a day.</summary>
    public virtual Node MeanOf(Flow flow, Compartment? target, Level? level) => Carried(flow, target, level)!;

    /// <summary>Per person and day. A chance becomes the rate that gives that chance over a day.</summary>
    protected Node RateOf(Transition transition, bool chanceIsRate)
    {
        Flow flow = transition.Flow;
        Node amount = Compiler.ByAge(flow.Amount, new Scope(this, transition.Source!.Level));
        Node Checked(string key, double min, double max) =>
            Compiler.Checks.Within(amount, min, max, $"the {key} of {flow.Name}", flow.Amount.Place);
        Node rate = flow.Kind switch
        {
            FlowKind.Rate => Graph.Multiply(Graph.Literal(flow.Stages), Checked("rate", 0, double.MaxValue)),
            FlowKind.MeanDays => Graph.Divide(Graph.Literal(flow.Stages), Checked("mean_days", double.Epsilon, double.PositiveInfinity)),
            _ when chanceIsRate => Checked("chance", 0, 1),
            _ => Graph.Negate(Graph.Apply(Op.Log1p, Graph.Negate(Checked("chance", 0, 1)))),
        };
        return transition.Ages ? Graph.Multiply(rate, Compiler.AllButOldest) : rate;
    }

    /// <summary>Refuses a step that is too long for the rates known before the run.</summary>
    protected void CheckStepLength(Cell cell, IEnumerable<Node> rates, double most) => Compiler.Checks.Within(
        Graph.Sum(rates.Where(rate => rate is HostNode)), 0, most * Compiler.Scheme.StepsPerDay,
        $"the daily rate of leaving {cell.Compartment.Name}", cell.Exits[0].Flow.Amount.Place,
        " Raise steps_per_day under [stepping], or use the exponential scheme.");
}
