using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Language;

/// <summary>
/// The functions that look back on earlier days: lag(), sum_last() and days_since(). Their argument is compiled once the day is, so a
/// variable may be defined by its own past; that is how a model remembers. One that depends on the level has rings for each.
/// </summary>
internal sealed class Lags(Compiler compiler, Evaluator evaluator)
{
    public const string Lag = "lag", SumLast = "sum_last", DaysSince = "days_since";

    /// <summary>What days_since() gives until its condition holds. Infinity would make a NaN of a product with zero.</summary>
    public const double Never = 1_000_000;

    private readonly Dictionary<(Expression Call, Scope Scope), Node> recalled = [];
    private readonly List<Memory> memories = [];

    private Graph Graph => compiler.Graph;

    public Node Recall(Expression.Call call, Scope scope)
    {
        scope = evaluator.Definitions.Narrowed(call, scope) with { Moment = null };
        if (recalled.TryGetValue((call, scope), out Node? known))
        {
            return known;
        }
        Node Argument(Moment day) => evaluator.Value(call.Arguments[0], scope with { Moment = day });
        Node past = call.Function switch
        {
            Lag => Earlier(Argument, DaysOf(call, scope), Before(call, scope)),
            SumLast => RecentSum(Argument, DaysOf(call, scope)),
            _ => Elapsed(Argument),
        };
        return recalled[(call, scope)] = past;
    }

    /// <summary>sum_last() or days_since() of what does not depend on state, which the planner can then use too.</summary>
    public Node Foresee(Expression.Call call, Scope scope)
    {
        Node daily = HostMaths.Daily(Graph, evaluator.Value(call.Arguments[0], scope));
        if (call.Function == DaysSince)
        {
            return OverTime.DaysSince(daily, Never, Graph);
        }
        Node Delayed(Node value, int days) => OverTime.Earlier(value, days, Graph);
        return Window(Delayed(daily, 1), DaysOf(call, scope), Delayed);
    }

    /// <summary>
    /// Adds each lag's write to the day's updates. False if one turns out to be by age, and the model must be compiled again.
    /// </summary>
    public bool Remember(Moment day, Dictionary<Store, Node> updates)
    {
        bool shapesHold = true;

        // A lagged value may itself hold a lag, so the list can grow.
        for (int index = 0; index < memories.Count; index++)
        {
            (Func<Moment, Node> today, Store ring, Graph.Place) = memories[index];
            Node value = today(day);
            bool hasMoreAxes = Graph.Axes.HasGroups && (value.Along & Graph.Axes.All & ~ring.Along) != Along.None;
            if (value.Shape == Shape.ByAge && (ring.Shape == Shape.Single || hasMoreAxes))
            {
                compiler.LagAxes[index] = ring.Along | value.Along;
                shapesHold = false;
                continue;
            }
            updates[ring] = Graph.Lane(Op.Remember, ring.Shape, [Graph.InLanes(value, ring.Shape)], ring);
            compiler.Guards.Watches.UnionWith(compiler.Domains.WatchesOf(value, compiler.Guards.Anyone));
        }
        return shapesHold;
    }

    private int DaysOf(Expression.Call call, Scope scope) =>
        compiler.Whole(evaluator.Value(call.Arguments[1], scope), Graph.Place, $"the days of {call.Function}()", 1, Structure.MaxStay);

    private Node Before(Expression.Call lag, Scope scope)
    {
        Node before = lag.Arguments.Length > 2 ? evaluator.Value(lag.Arguments[2], scope) : Graph.Zero;
        if (before.Varies == Varies.ByDay)
        {
            throw evaluator.Error("the third argument of lag() is its value before the run, so it cannot vary by day.");
        }
        return before;
    }

    private Node RecentSum(Func<Moment, Node> today, int days)
    {
        Node yesterday = Earlier(today, 1, Graph.Zero);
        Node Delayed(Node sum, int delay) => Earlier(_ => sum, delay, Graph.Over(sum.Along, Graph.AtLeast(sum.Shape, Graph.Zero)));
        return Window(yesterday, days, Delayed);
    }

    /// <summary>
    /// The sum of some days, built by doubling. A running total that took the oldest day off would keep rounding errors, and so not
    /// come back to zero when cases stop.
    /// </summary>
    private Node Window(Node yesterday, int days, Func<Node, int, Node> delayed)
    {
        if (days == 1)
        {
            return yesterday;
        }
        if (int.IsOddInteger(days))
        {
            return Graph.Add(yesterday, delayed(Window(yesterday, days - 1, delayed), 1));
        }
        Node half = Window(yesterday, days / 2, delayed);
        return Graph.Add(half, delayed(half, days / 2));
    }

    private Node Elapsed(Func<Moment, Node> condition)
    {
        Node never = Graph.Literal(Never);
        (Store ring, Node elapsed) = NewRing(1, never);
        Node oneMore = Graph.Apply(Op.Min, Graph.Add(elapsed, Graph.One), never);
        Node Tomorrow(Moment day)
        {
            Node holds = condition(day);
            return Graph.AtLeast(holds.Shape, Graph.IfLess(Graph.Zero, holds, Graph.One, oneMore));
        }
        memories.Add(new Memory(Tomorrow, ring, Graph.Place));
        return elapsed;
    }

    private Node Earlier(Func<Moment, Node> today, int days, Node before)
    {
        (Store ring, Node oldest) = NewRing(days, before);
        memories.Add(new Memory(today, ring, Graph.Place));
        return oldest;
    }

    /// <summary>The ring of the next memory, and its oldest row.</summary>
    private (Store Ring, Node Oldest) NewRing(int days, Node before)
    {
        bool byAge = before.Shape != Shape.Single || compiler.LagAxes.ContainsKey(memories.Count);
        Along along = before.Along | compiler.LagAxes.GetValueOrDefault(memories.Count);
        var ring = new Store(byAge ? Shape.ByAge : Shape.Single, days, days) { Along = along };
        for (int row = 0; row < days && !before.Is(0); row++)
        {
            ring.Initial[row] = Graph.InLanes(before, ring.Shape);
        }
        return (ring, Graph.Lane(Op.Recall, ring.Shape, [], ring));
    }

    /// <param name="Today">What the ring takes in at the end of a day.</param>
    private sealed record Memory(Func<Moment, Node> Today, Store Ring, Place Place);
}
