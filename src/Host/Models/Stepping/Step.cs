using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Stepping;

/// <summary>One step of the flows that have a rate, from given people.</summary>
internal abstract class Step(Compiler compiler, Census before) : Moment
{
    public override Moment Current => this;

    protected Compiler Compiler { get; } = compiler;

    protected Graph Graph => Compiler.Graph;

    protected Census Before { get; } = before;

    protected Branching Branching { get; } = new(compiler);

    protected Node StepDays => Graph.Literal(Compiler.Scheme.StepDays);

    public override Node People(Cell cell) => Before.People[cell];

    /// <summary>The people after the step.</summary>
    public abstract Census Advance();

    /// <summary>The flow's mean over the whole step, in people a day.</summary>
    public virtual Node MeanOf(Flow flow, Compartment? target, Level? level) => Carried(flow, target, level)!;

    /// <summary>The rate that gives some chance over a day.</summary>
    public static Node RateForChance(Node chance, bool linear, Compiler compiler)
    {
        if (linear && compiler.Scheme.StepsPerDay == 1)
        {
            return chance;
        }
        Graph graph = compiler.Graph;
        Node stepDays = graph.Literal(compiler.Scheme.StepDays);
        Node hazard = graph.Negate(graph.Apply(Op.Log1p, graph.Negate(chance)));
        return linear ? graph.Divide(graph.Risk(graph.Multiply(hazard, stepDays)), stepDays) : hazard;
    }

    /// <summary>Per person and day. A chance becomes the rate that gives that chance over a day.</summary>
    /// <param name="linear">Whether the chance of leaving in a step is taken to be the rate times its length.</param>
    protected Node RateOf(Transition transition, bool linear, Scrutiny scrutiny)
    {
        Flow flow = transition.Flow;
        var scope = new Scope(this, transition.Source!.Level);
        Node Amount(string key, Allowed allowed) => Compiler.Amount(flow.Amount, scope, allowed, $"the {key} of {flow.Name}", scrutiny);
        Node stages = Graph.Literal(flow.Stages);
        Node rate = flow.Kind switch
        {
            FlowKind.Rate => Graph.Multiply(stages, Amount("rate", Allowed.NotNegative with { Slack = Allowed.Noise })),
            FlowKind.MeanDays => Graph.Divide(stages, Amount("mean_days", new Allowed(double.Epsilon, double.PositiveInfinity))),
            _ => RateForChance(Amount("chance", Allowed.Share with { Slack = Allowed.Noise }), linear, Compiler),
        };
        return transition.Ages ? Graph.Multiply(rate, Compiler.AllButOldest) : rate;
    }

    /// <summary>Refuses a step that is too long for the rates known before the run.</summary>
    protected void CheckStepLength(Cell cell, IEnumerable<Node> rates, double most)
    {
        string Advice(double[] totals) => Math.Ceiling(totals.Max() / most) is var steps and <= Scheme.MaxStepsPerDay
            ? $" Raise steps_per_day under [stepping] to {steps} or more, or use the exponential scheme."
            : " No steps_per_day is enough for that; use the exponential scheme under [stepping].";
        Compiler.Checks.Within(
            Graph.Sum(rates.Where(rate => rate is HostNode)), new Allowed(0, most * Compiler.Scheme.StepsPerDay, Slack: 1e-9),
            $"the daily rate of leaving {cell.Compartment.Name} by {FlowsOutOf(cell)}", _ => cell.Exits[0].Flow.Amount.Place, Advice);
    }

    /// <summary>Watches that the step stays short enough during the run.</summary>
    protected void WatchStepLength(Cell cell, Node totalRate, double most, Node people, string remedy, bool refuses)
    {
        string problem = $"the step is too long for the rate of leaving {cell.Compartment.Name} by {FlowsOutOf(cell)}";
        Node limit = Graph.Literal(most * Compiler.Scheme.StepsPerDay * (1 + Compiler.Guards.Noise));
        var guard = new Guard(cell.Exits[0].Flow.Amount.Place, problem, remedy, refuses, IsStepLength: true);
        Compiler.Guards.Require(totalRate, limit, people, guard);
    }

    private static string FlowsOutOf(Cell cell) => string.Join(", ", cell.Exits.Select(exit => exit.Flow.Name));
}
