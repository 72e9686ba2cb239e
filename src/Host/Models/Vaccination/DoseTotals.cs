using SvEir.Host.Models.Graphs;
using SvEir.Host.Rollout;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models.Vaccination;

/// <summary>What expressions can ask of the plan.</summary>
internal static class DoseTotals
{
    public const string First = "first_doses", Second = "second_doses", Later = "later_doses";
    public const string Given = "doses_given", Unused = "doses_unused", Expired = "doses_expired", Wasted = "doses_wasted";

    /// <summary>Those that no file may declare.</summary>
    public static readonly string[] ReservedNames = [First, Second, Given, Unused];

    /// <summary>Those that a file's own names hide.</summary>
    public static readonly string[] YieldingNames = [Later, Expired, Wasted];

    /// <summary>Whether a name is one of these, by itself or for a stock.</summary>
    public static bool Has(string name)
    {
        string total = name.Split('.')[0];
        return ReservedNames.Contains(total) || YieldingNames.Contains(total);
    }

    public static Dictionary<string, Node> OfNoPlan(Graph graph) =>
        ReservedNames.Concat(YieldingNames).ToDictionary(name => name, _ => graph.Zero);

    public static Dictionary<string, Node> Of(DosePlan plan, Graph graph)
    {
        // A total of nothing keeps the shape that it has in any other plan.
        Node People(IEnumerable<Node> terms) =>
            HostMaths.Daily(graph, graph.Over(Along.Everything, graph.AtLeast(Shape.ByAge, graph.Sum(terms))));
        Node Doses(IEnumerable<PlanPart?> parts) => HostMaths.Daily(graph, graph.Sum(parts.Select(plan.Daily)));
        Node DosesOf(Schedule schedule) =>
            schedule.Doses.Reverse().Aggregate(graph.Zero, (later, dose) => graph.Fma(dose.People, dose.Size, later));

        IEnumerable<Node> boosters = plan.Schedules.Where(schedule => schedule.FollowsAnother)
            .Select(schedule => graph.Subtract(schedule.Doses[0].People, schedule.Newcomers));
        var totals = new Dictionary<string, Node>
        {
            [First] = People(plan.Schedules.Select(schedule => schedule.Newcomers)),
            [Second] = People(plan.Doses.Where(dose => dose.Number == 2).Select(dose => dose.People)),
            [Later] = People(plan.Doses.Where(dose => dose.Number > 2).Select(dose => dose.People).Concat(boosters)),
        };
        void AddStocks(string suffix, int[] stocks)
        {
            StockOutline[] outlines = Array.ConvertAll(stocks, stock => plan.Outline.Stocks[stock]);
            totals[Given + suffix] = People(plan.Schedules.Where(schedule => stocks.Contains(schedule.Stock)).Select(DosesOf));
            totals[Unused + suffix] = Doses(outlines.Select(stock => (PlanPart?)stock.Unused));
            totals[Expired + suffix] = Doses(outlines.Select(stock => stock.Expired));
            totals[Wasted + suffix] = Doses(outlines.Select(stock => stock.Wasted));
        }

        AddStocks("", [.. Enumerable.Range(0, plan.Stocks.Length)]);
        foreach ((int index, StockInput stock) in plan.Stocks.Index().Where(stock => stock.Item.Name is not null))
        {
            AddStocks($".{stock.Name}", [index]);
        }
        return totals;
    }
}
