using SvEir.Host.Models.Graphs;
using SvEir.Host.Rollout;

namespace SvEir.Host.Models.Vaccination;

/// <summary>Who is given one dose of a schedule.</summary>
/// <param name="Number">From 1.</param>
/// <param name="People">By day, from the first of dosing.</param>
/// <param name="Newcomers">Those of them who had had no dose before.</param>
internal sealed record DoseAccount(string Schedule, int Number, double Size, double[] People, double Newcomers)
{
    public double Doses => Size * People.Sum();
}

/// <summary>What the plan does with one stock. Each array is by day, from the first of dosing.</summary>
/// <param name="Name">Null for the rollout's own supply.</param>
internal sealed record StockAccount(string? Name, double Delivered, DoseAccount[] Given, double[] Unused, double[] Expired, double Wasted)
{
    public static StockAccount[] AllOf(DosePlan plan, Graph graph)
    {
        double[] Daily(PlanPart? part) => graph.Values[HostMaths.Daily(graph, plan.Daily(part))];
        DoseAccount AccountOf(Schedule schedule, ScheduledDose dose)
        {
            double[] people = [.. graph.Values[dose.People].Chunk(graph.Subgroups).Select(day => day.Sum())];
            double newcomers = dose.Number == 1 ? graph.Values[schedule.Newcomers].Sum() : 0;
            return new DoseAccount(schedule.Name, dose.Number, graph.Values[dose.Size][0], people, newcomers);
        }

        List<StockAccount> accounts = [];
        foreach ((int index, StockInput stock) in plan.Stocks.Index())
        {
            StockOutline outline = plan.Outline.Stocks[index];
            DoseAccount[] given = [..
                from schedule in plan.Schedules
                where schedule.Stock == index && !schedule.GivesNoDoses
                from dose in schedule.Doses
                select AccountOf(schedule, dose)];
            double delivered = graph.Values[stock.Supply].Sum(), wasted = Daily(outline.Wasted).Sum();
            accounts.Add(new StockAccount(stock.Name, delivered, given, Daily(outline.Unused), Daily(outline.Expired), wasted));
        }
        return [.. accounts];
    }
}
