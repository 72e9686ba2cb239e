using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models;

/// <summary>An outcome's daily value, and that of all ages together.</summary>
/// <param name="All">Null where the total is the sum of the ages' results.</param>
/// <param name="Watches">What a run that measures it must watch.</param>
internal sealed record OutcomeNodes(Outcome Outcome, Node Value, Node? All, LaneNode[] Watches)
{
    private static readonly string[] Reductions = ["sum", "mean", "max", "last", "first-day"];

    /// <summary>Where <see cref="All"/> is not null: by the axes that are kept apart, the value of each part of the people.</summary>
    public Dictionary<Along, Node> Margins { get; private init; } = [];

    /// <summary>The sum of all subgroups, if there are groups.</summary>
    public Node? Sum { get; private init; }

    public static OutcomeNodes Read(string name, TableEntry table, bool dailyOnly, Moment day, Compiler compiler)
    {
        table.Allow(dailyOnly ? ["value", "all", "label"] : ["value", "all", "label", "reduce", "headline"]);
        Reduction reduction = dailyOnly ? Reduction.Last : Reduction.Sum;
        if (table["reduce"] is { } reduce)
        {
            reduction = (Reduction)Array.IndexOf(Reductions, reduce.AsOneOf("reduction", Reductions));
        }

        Node value = compiler.ByAge(table.Required("value"), new Scope(day));
        Node? all = table["all"] is { } given ? compiler.ByAge(given, new Scope(day)) : DefaultForAllAges(value, reduction, compiler.Graph);
        if (all is null && reduction == Reduction.FirstDay)
        {
            throw table.Error($"'{name}' is a condition by age, so it needs 'all', the condition for all ages.");
        }
        if (all is { Shape: not Shape.Single })
        {
            throw table["all"]!.Error("'all' must be one number, not one per age group; use total().");
        }

        Graph graph = compiler.Graph;
        Along along = value.Shape == Shape.Single ? Along.None : graph.AxesOf(value);
        var outcome = new Outcome(
            name, table["label"]?.AsText() ?? name.Replace('_', ' '), reduction, along.HasFlag(Along.Age), dailyOnly,
            table["headline"]?.AsFlag() ?? false, value is HostNode && all is null or HostNode)
        {
            Sets = along & ~Along.Age,
        };
        Dictionary<Along, Node> margins = all is null ? [] : MarginsOf(table["all"], value, all, new Scope(day), compiler);
        Node anyone = compiler.Guards.Anyone;
        LaneNode[] watches =
            [.. margins.Values.Prepend(all ?? value).Prepend(value).SelectMany(node => compiler.Domains.WatchesOf(node, anyone))];
        Node Tallied(Node daily) => reduction == Reduction.FirstDay ? DaysLeftIf(daily, compiler) : daily;
        return new OutcomeNodes(outcome, graph.Over(along, Tallied(value)), all is null ? null : Tallied(all), watches)
        {
            Margins = margins.ToDictionary(margin => margin.Key, margin => Tallied(margin.Value)),
            Sum = all is null && graph.Axes.HasGroups ? new AgeMaths(graph).Total(value) : null,
        };
    }

    /// <summary>For all choices of axes, not only the value's, so that lags keep their order when the model is built again.</summary>
    private static Dictionary<Along, Node> MarginsOf(Entry? given, Node value, Node all, Scope scope, Compiler compiler)
    {
        Dictionary<Along, Node> margins = [];
        for (Along kept = Along.Age; kept < compiler.Graph.Axes.All; kept++)
        {
            margins[kept] = given switch
            {
                TextEntry text when Calendar.DateOf(text) is null => compiler.WithinEach(kept, text, scope),
                null when value.Shape != Shape.Single => new AgeMaths(compiler.Graph).TotalIn(kept, value),
                _ => all,
            };
        }
        return margins;
    }

    private static Node? DefaultForAllAges(Node value, Reduction reduction, Graph graph)
    {
        if (value.Shape == Shape.Single)
        {
            return value;
        }
        return reduction == Reduction.Max ? new AgeMaths(graph).Total(value) : null;
    }

    /// <summary>The first day on which a condition holds is the one with the most days left.</summary>
    private static Node DaysLeftIf(Node condition, Compiler compiler)
    {
        Graph graph = compiler.Graph;
        Node daysLeft = graph.Subtract(graph.Literal(compiler.Calendar.FirstNumber + graph.Days), compiler.Today);
        return graph.IfLess(graph.Zero, condition, daysLeft, graph.Zero);
    }
}
