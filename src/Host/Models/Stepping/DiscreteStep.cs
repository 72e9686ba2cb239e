using SvEir.Host.Models.Graphs;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Stepping;

/// <summary>A chain-binomial step: every flow is drawn from the people at its start, then all are applied.</summary>
internal sealed class DiscreteStep(Compiler compiler, Dictionary<Cell, Node> people, int index) : Step(compiler, people)
{
    private readonly string suffix = index == 0 ? "" : $" in step {index}";
    private readonly Dictionary<Cell, Node> staying = [];
    private readonly Dictionary<Transition, Node> leaving = [];
    private readonly Dictionary<Transition, Node[]> divided = [];

    private Counts Counts => Compiler.Counts;

    public override Node? Carried(Flow flow, Compartment? target, Level? level) => !flow.HasRate ? null : Graph.Multiply(
        Counts.ToReal(Counts.Sum(PartsOf(flow, target, level)
            .Select(part => part.Branch is { } branch ? Divided(part.Transition)[branch] : Leaving(part.Transition)))),
        Graph.Literal(Compiler.Scheme.StepsPerDay));

    public override Dictionary<Cell, Node> Advance()
    {
        var arriving = Before.ToDictionary(cell => cell.Key, _ => Graph.Zero);
        foreach (Transition exit in Before.Keys.SelectMany(cell => cell.Exits))
        {
            foreach ((Branch branch, Node moved) in exit.Branches.Zip(Divided(exit)))
            {
                if (branch.Arrival is { } cell)
                {
                    arriving[cell] = Counts.Plus(arriving[cell], exit.Ages ? Counts.Older(moved) : moved);
                }
            }
        }
        return Before.ToDictionary(
            cell => cell.Key, cell => Counts.Plus(staying.GetValueOrDefault(cell.Key, cell.Value), arriving[cell.Key]));
    }

    private Node[] Divided(Transition exit) => divided.GetValueOrDefault(exit) ?? (divided[exit] = Compiler.Guarded(
        (this, exit), exit.Flow.Name, exit.Flow.Amount, () => Branching.Divide(Leaving(exit), exit, suffix, this, Compiler)));

    private Node Leaving(Transition exit) =>
        leaving.GetValueOrDefault(exit) ?? Compiler.Guarded((this, exit.Source), exit.Flow.Name, exit.Flow.Amount, () =>
        {
            DrawExits(exit.Source!);
            return leaving[exit];
        });

    private void DrawExits(Cell cell)
    {
        bool euler = Compiler.Scheme.Name == Scheme.Euler;
        bool linear = euler || (cell.Exits is [{ Flow.Kind: FlowKind.Chance }] && Compiler.Scheme.StepsPerDay == 1);

        // Rates known before the run go first, so that the host can work out their chances.
        (Transition Exit, Node Rate)[] exits = [.. cell.Exits.Select(exit => (Exit: exit, Rate: RateOf(exit, chanceIsRate: linear)))
            .OrderBy(exit => exit.Rate is not HostNode).ThenBy(exit => exit.Exit.Flow.Name, StringComparer.Ordinal)];
        Node total = Graph.Sum(exits.Select(exit => exit.Rate)), stepDays = Graph.Literal(Compiler.Scheme.StepDays);
        if (euler)
        {
            CheckStepLength(cell, exits.Select(exit => exit.Rate), most: 1);
        }
        Node anyExit = Graph.Negate(Graph.Apply(Op.Expm1, Graph.Negate(Graph.Multiply(total, stepDays))));
        Node ChanceOf(Node rate) =>
            linear ? Graph.Multiply(rate, stepDays) : rate == total ? anyExit : Graph.Multiply(rate, Graph.Divide(anyExit, total));

        Node[] drawn = Branching.Draw(Before[cell], exits.Select(exit => (ChanceOf(exit.Rate), exit.Exit.Name + suffix)), Compiler);
        foreach (((Transition exit, _), Node moved) in exits.Zip(drawn))
        {
            leaving[exit] = moved;
        }
        staying[cell] = drawn[^1];
    }
}
