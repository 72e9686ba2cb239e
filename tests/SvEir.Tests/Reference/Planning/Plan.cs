using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference.Planning;

/// <summary>A dose that is given on one day to people, by subgroup, of the same standing.</summary>
internal sealed record Injection(Dose Dose, int Day, Standing Before, double[] People);

/// <summary>The unvaccinated, by subgroup, who get a first dose on one schedule and day.</summary>
/// <param name="Crowd">The people among whom the doses fall, if they are blind to infection.</param>
internal sealed record Intake(Schedule Schedule, int Day, double[] People, double[] Crowd)
{
    /// <summary>By day, if the schedule is plain.</summary>
    public Dictionary<int, double[]> SecondDoses { get; } = [];

    public double[] SecondDosesOn(int day) => SecondDoses.GetValueOrDefault(day) ?? new double[People.Length];

    /// <summary>Those with no second dose before that day.</summary>
    public double[] WaitingOn(int day) =>
        [.. People.Select((people, each) => people - SecondDoses.Where(given => given.Key < day).Sum(given => given.Value[each]))];
}

internal sealed class Plan(Axes axes)
{
    private static readonly string[] Names =
        ["first_doses", "second_doses", "later_doses", "doses_given", "doses_expired", "doses_wasted", "doses_unused"];

    public List<Injection> Injections { get; } = [];

    public List<Intake> Intakes { get; } = [];

    public Dictionary<(string Stock, int Day), StockDay> Stocks { get; } = [];

    /// <summary>Once the plan is complete.</summary>
    public ILookup<int, Injection> InjectionsByDay => field ??= Injections.ToLookup(injection => injection.Day);

    /// <summary>Whether a name in an expression is a count of doses.</summary>
    public static bool Counts(string name) => Names.Contains(name.Split('.')[0]);

    public Value Read(string name, int day)
    {
        string[] parts = name.Split('.');
        bool IsMeant(string stock) => parts.Length == 1 || parts[1] == stock;
        Injection[] given = [.. InjectionsByDay[day].Where(injection => IsMeant(injection.Dose.Schedule.Stock))];
        IEnumerable<StockDay> stocks = Stocks.Where(each => each.Key.Day == day && IsMeant(each.Key.Stock)).Select(each => each.Value);
        return parts[0] switch
        {
            "doses_given" => axes.Each(subgroup => given.Sum(injection => injection.People[subgroup] * injection.Dose.Size)),
            "doses_expired" => stocks.Sum(stock => stock.Expired),
            "doses_wasted" => stocks.Sum(stock => stock.Wasted),
            "doses_unused" => stocks.Sum(stock => stock.Unused),
            _ => axes.Each(subgroup => given.Where(injection => CountedAs(injection) == name).Sum(injection => injection.People[subgroup])),
        };
    }

    private static string CountedAs(Injection injection) => injection switch
    {
        { Before.Latest: null } => "first_doses",
        { Dose.Number: 2 } => "second_doses",
        _ => "later_doses",
    };
}
