using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Models.Graphs;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Language;

/// <summary>
/// lag(x, days, before): the value that x had some days ago. x is compiled once the day is, so a variable may be defined by its
/// own past; that is how a model remembers.
/// </summary>
internal sealed class Lags(Compiler compiler, Evaluator evaluator)
{
    private readonly Dictionary<Expression, Node> recalled = new(ReferenceEqualityComparer.Instance);
    private readonly Queue<(Expression Value, Store Ring, Place Place)> pending = [];
    private int count;

    public Node Recall(Expression.Call call)
    {
        if (recalled.TryGetValue(call, out Node? known))
        {
            return known;
        }
        Graph graph = compiler.Graph;
        int days =
            compiler.Whole(evaluator.Value(call.Arguments[1], default), graph.Place, "the days of lag()", 1, StructureReader.MaxStay);
        Node before = call.Arguments.Length > 2 ? evaluator.Value(call.Arguments[2], default) : graph.Zero;
        if (before.Varies == Varies.ByDay)
        {
            throw evaluator.Error("the third argument of lag() is its value before the run, so it cannot vary by day.");
        }

        bool byAge = before.Shape != Shape.Single || compiler.LagsByAge.Contains(count);
        var ring = new Store(byAge ? Shape.ByAge : Shape.Single, days, days);
        for (int row = 0; row < days && !before.Is(0); row++)
        {
            ring.Initial[row] = graph.InLanes(before, ring.Shape);
        }
        count++;
        pending.Enqueue((call.Arguments[0], ring, graph.Place));
        return recalled[call] = graph.Lane(Op.Recall, ring.Shape, [], ring);
    }

    /// <summary>
    /// Adds each lag's write to the day's updates. False if one turns out to be by age, and the model must be compiled again.
    /// </summary>
    public bool Remember(Moment day, Dictionary<Store, Node> updates)
    {
        bool shapesHold = true;
        for (int index = 0; pending.TryDequeue(out (Expression Value, Store Ring, Place Place) lag); index++)
        {
            compiler.Graph.Place = lag.Place;
            Node value = evaluator.Value(lag.Value, new Scope(day));
            if (value.Shape == Shape.ByAge && lag.Ring.Shape == Shape.Single)
            {
                shapesHold = !compiler.LagsByAge.Add(index) && shapesHold;
                continue;
            }
            updates[lag.Ring] = compiler.Graph.Lane(Op.Remember, lag.Ring.Shape, [compiler.Graph.InLanes(value, lag.Ring.Shape)], lag.Ring);
        }
        return shapesHold;
    }
}
