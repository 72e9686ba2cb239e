using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models;

/// <summary>How a period's days become one number.</summary>
internal enum Reduction { Sum, Mean, Max, Last, FirstDay }

/// <summary>Something that a run reports.</summary>
/// <param name="Label">What to call it in a table or on an axis.</param>
/// <param name="DailyOnly">Whether it is a series, reported by day but not by period.</param>
/// <param name="Headline">Whether the terminal table and the report lead with it.</param>
/// <param name="Certain">Whether it is known before the run, and so the same in every replicate.</param>
internal sealed record Outcome(string Name, string Label, Reduction Reduction, bool ByAge, bool DailyOnly, bool Headline, bool Certain);

/// <summary>An outcome's daily value, and that of all ages together.</summary>
/// <param name="All">Null where the total is the sum of the ages' results.</param>
internal sealed record OutcomeNodes(Outcome Outcome, Node Value, Node? All)
{
    public static OutcomeNodes Read(string name, TableEntry table, bool dailyOnly, Moment day, Compiler compiler)
    {
        table.Allow(dailyOnly ? ["value", "all", "label"] : ["value", "all", "label", "reduce", "headline"]);
        string[] reductions = ["sum", "mean", "max", "last", "first-day"];
        Reduction reduction = table["reduce"] is { } reduce ? (Reduction)Array.IndexOf(reductions, reduce.AsOneOf("reduction", reductions))
            : dailyOnly ? Reduction.Last : Reduction.Sum;

        Node value = compiler.ByAge(table.Required("value"), new Scope(day));
        Node? all = table["all"] is { } given ? compiler.ByAge(given, new Scope(day))
            : value.Shape == Shape.Single ? value
            : reduction == Reduction.Max ? new Language.AgeMaths(compiler.Graph).Total(value)
            : reduction == Reduction.FirstDay ? throw table.Error(
                $"'{name}' is a condition by age, so it needs 'all', the condition for all ages.")
            : null;
        if (all is { Shape: not Shape.Single })
        {
            throw table["all"]!.Error("'all' must be one number, not one per age group; use total().");
        }

        // The first day on which a condition holds is the one with the most days left.
        Graph graph = compiler.Graph;
        Node daysLeft = graph.Subtract(graph.Literal(compiler.Calendar.FirstNumber + graph.Days), compiler.Today);
        Node Tallied(Node node) => reduction == Reduction.FirstDay ? graph.IfLess(graph.Zero, node, daysLeft, graph.Zero) : node;
        var outcome = new Outcome(
            name, table["label"]?.AsText() ?? name.Replace('_', ' '), reduction, value.Shape == Shape.ByAge, dailyOnly,
            table["headline"]?.AsFlag() ?? false, value is HostNode && all is null or HostNode);
        return new OutcomeNodes(outcome, Tallied(value), all is null ? null : Tallied(all));
    }
}
