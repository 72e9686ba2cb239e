using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models.Language;

/// <summary>The names that give today's date and the length of an age group. A file may use any of them for something of its own.</summary>
internal static class CalendarNames
{
    private const string Month = "month", DayOfYear = "day_of_year", AgeWidth = "age_width_days";
    private const double DaysInYear = 365.25;

    public static readonly string[] All = [Month, DayOfYear, AgeWidth];

    public static Node Named(string name, Compiler compiler) => name switch
    {
        Month => ByDate(name, date => date.Month, compiler),
        DayOfYear => ByDate(name, date => date.DayOfYear, compiler),
        _ => Graph.ByAgeAlone(AgeWidths(compiler.Graph, compiler.Scenario.Ages)),
    };

    private static HostNode AgeWidths(Graph graph, AgeGroups ages) => graph.Host(AgeWidth, Shape.ByAge, Varies.Never, [], _ =>
        graph.Axes.ForEachSubgroup(age => DaysInYear * ages.WidthOf(age)));

    private static HostNode ByDate(string name, Func<DateOnly, double> part, Compiler compiler)
    {
        Graph graph = compiler.Graph;
        if (compiler.Calendar.Start is not { } start)
        {
            throw new InputException(graph.Place, $"'{name}' needs a 'start' date under [time].");
        }
        if (start.DayNumber < graph.LeadInDays)
        {
            throw new InputException(graph.Place, $"'{name}' needs dosing to start no earlier than {DateOnly.MinValue:O}.");
        }
        return graph.Host(name, Shape.Single, Varies.ByDay, [], _ =>
            [.. Enumerable.Range(-graph.LeadInDays, graph.Steps).Select(day => part(start.AddDays(day)))]);
    }
}
