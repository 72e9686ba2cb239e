using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Vaccination;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Run;

/// <summary>The dose plan by product and dose, and what expired, for a campaign with stocks, boosters or third doses.</summary>
internal sealed class DoseReport
{
    private const string Section = "Doses", OwnSupply = "rollout.supply";

    /// <summary>The colours other than grey, and more points than a small chart has pixels.</summary>
    private const int MostLines = 7, MostPoints = 400;

    private readonly Simulator simulator;
    private readonly (string Policy, StockAccount[] Stocks)[] plans = [];

    public DoseReport(Simulator simulator, IReadOnlyList<string> policies)
    {
        this.simulator = simulator;
        TableEntry document = simulator.Scenario.Document;
        bool goesOn = document.Section("schedules").Walk().OfType<TableEntry>()
            .Any(table => table["follows"] is not null || table["later_doses"] is not null);
        if (goesOn || document.Section("stocks").Items.Count > 0)
        {
            plans = [.. policies.Select(policy => (policy, simulator.Inputs(new Point(policy)).Doses()))];
        }
    }

    /// <summary>Whether there is more to say than the totals of first and second doses.</summary>
    public bool HasDetail => plans.Any(plan => plan.Stocks.Length > 0);

    private string Basis => simulator.Draws is null ? "" : ", at the scenario's own values";

    public ReportTable[] Tables()
    {
        if (!HasDetail)
        {
            return [];
        }
        IEnumerable<string[]> byStock =
            from plan in plans
            from stock in plan.Stocks
            let given = stock.Given.Sum(dose => dose.Doses)
            let doses = (double[])[stock.Delivered, given, stock.Wasted, stock.Expired.Sum(), stock.Unused[^1]]
            select (string[])[plan.Policy, NameOf(stock), .. doses.Select(Figures.Readable)];
        IEnumerable<string[]> byDose =
            from plan in plans
            from stock in plan.Stocks
            from dose in stock.Given
            let counts = (double[])[dose.People.Sum(), dose.Newcomers, dose.Doses]
            select (string[])[plan.Policy, NameOf(stock), dose.Schedule, $"{dose.Number}", .. counts.Select(Figures.Readable)];
        return
        [
            new($"Doses by product{Basis}", ["policy", "stock", "delivered", "given", "wasted", "expired", "unused"], [.. byStock]),
            new(
                $"Doses given, by schedule and dose{Basis}",
                ["policy", "stock", "schedule", "dose", "people", "of whom unvaccinated", "doses"], [.. byDose]),
        ];
    }

    public IEnumerable<Chart> Charts(Timeline timeline)
    {
        PanelChart?[] charts =
        [
            ByPolicy("People given each dose", "cumulative people", timeline, PeopleByDose),
            ByPolicy("Doses in stock", "doses", timeline, UnusedByStock),
            ByPolicy("Doses expired", "cumulative doses", timeline, ExpiredByStock),
        ];
        return charts.OfType<PanelChart>();
    }

    private static string NameOf(StockAccount stock) => stock.Name ?? OwnSupply;

    private static IEnumerable<(string, double[])> UnusedByStock(StockAccount[] stocks) =>
        stocks.Select(stock => (NameOf(stock), stock.Unused));

    private static IEnumerable<(string, double[])> ExpiredByStock(StockAccount[] stocks) =>
        stocks.Select(stock => (NameOf(stock), Running(stock.Expired)));

    private static IEnumerable<(string, double[])> PeopleByDose(StockAccount[] stocks)
    {
        DoseAccount[] doses = [.. stocks.SelectMany(stock => stock.Given)];
        HashSet<string> withSeveral = [.. doses.Where(dose => dose.Number > 1).Select(dose => dose.Schedule)];
        return doses.Select(dose =>
            (withSeveral.Contains(dose.Schedule) ? $"{dose.Schedule}, dose {dose.Number}" : dose.Schedule, Running(dose.People)));
    }

    private static double[] Running(double[] daily)
    {
        double[] totals = [.. daily];
        for (int day = 1; day < totals.Length; day++)
        {
            totals[day] += totals[day - 1];
        }
        return totals;
    }

    /// <summary>A panel for each policy that has anything to show; null if none has.</summary>
    private PanelChart? ByPolicy(
        string title, string unit, Timeline timeline, Func<StockAccount[], IEnumerable<(string Name, double[] ByDay)>> linesOf)
    {
        (string Policy, string Name, double[] ByDay)[] lines =
            [.. from plan in plans from line in linesOf(plan.Stocks) select (plan.Policy, line.Name, line.ByDay)];
        string[] names = [.. lines.Select(line => line.Name).Distinct()];
        IEnumerable<string> largest = lines.OrderByDescending(line => line.ByDay.Max()).Select(line => line.Name).Distinct();

        // In the order written, so that a stock has one colour in both of its charts.
        List<string> drawn = [.. names.Intersect(largest.Take(MostLines))];
        Panel[] panels = [..
            from line in lines
            where drawn.Contains(line.Name) && line.ByDay.Max() >= 1
            group Line(line.Name, line.ByDay, timeline, colour: 1 + drawn.IndexOf(line.Name)) by line.Policy into policy
            select new Panel(policy.Key, [.. policy])];
        if (panels.Length == 0)
        {
            return null;
        }
        string cut = names.Length > drawn.Count ? $" The largest {drawn.Count} of {names.Length} are drawn." : "";
        return new PanelChart(title, timeline.Axis, new ChartAxis(unit, FromZero: true), panels)
        {
            Section = Section,
            Caption = $"From the dose plan{Basis}, which is the same whatever the epidemic does.{cut}",
        };
    }

    private XySeries Line(string name, double[] byDay, Timeline timeline, int colour)
    {
        int leadIn = byDay.Length - simulator.Scenario.Calendar.Days, stride = 1 + (byDay.Length - 1) / MostPoints;
        int[] days = [.. Enumerable.Range(0, byDay.Length).Where(day => day % stride == 0 || day == byDay.Length - 1)];
        double[] x = Array.ConvertAll(days, day => timeline.PlaceOf(day - leadIn));
        return new XySeries(name, x, Array.ConvertAll(days, day => Math.Round(byDay[day])), Colour: colour);
    }
}
