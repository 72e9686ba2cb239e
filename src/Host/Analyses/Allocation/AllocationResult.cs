using SvEir.Host.Models;

namespace SvEir.Host.Analyses.Allocation;

/// <summary>What some coverage costs and averts in one setting, per person.</summary>
/// <param name="Averted">Of each of the plan's outcomes.</param>
internal sealed record Effect(double Courses, double[] Averted)
{
    /// <summary>The places of the options that avert more of an outcome than every cheaper one, cheapest first.</summary>
    public static int[] Frontier(Effect[] options, int outcome) =>
        Knapsack.Frontier([.. options.Select(effect => new Offer(effect.Courses, effect.Averted[outcome]))]);
}

/// <summary>The same for some populations together, in all.</summary>
internal sealed record Total(double People, double Courses, double[] Averted)
{
    public static Total Of(IReadOnlyList<(Population Population, Effect Effect)> parts) => new(
        parts.Sum(part => part.Population.People),
        parts.Sum(part => part.Population.People * part.Effect.Courses),
        [.. parts[0].Effect.Averted.Select((_, outcome) => parts.Sum(part => part.Population.People * part.Effect.Averted[outcome]))]);

    public double PerMillion(double count) => People > 0 ? 1e6 * count / People : 0;

    public double Per100Courses(int outcome) => Courses > 0 ? 100 * Averted[outcome] / Courses : 0;
}

internal sealed record Choice(Population Population, AgeOption Option, Effect Effect);

/// <summary>The division of the budget that averts the most of one outcome.</summary>
internal sealed record Solution(Outcome Outcome, IReadOnlyList<Choice> Choices, Packing Packing)
{
    public Total Total { get; } = Total.Of([.. Choices.Select(choice => (choice.Population, choice.Effect))]);

    /// <summary>What it falls short of the fractional bound by, as a share of that.</summary>
    public double Gap => Packing.FractionalBound > 0 ? 1 - Packing.Gain / Packing.FractionalBound : 0;
}

/// <param name="Effects">By setting and option.</param>
/// <param name="Optima">One for each of the plan's outcomes.</param>
/// <param name="Fresh">If stochastic: what the first optimum averts on fresh random numbers, with a 95% interval.</param>
/// <param name="CoursesAnyway">Those that a campaign gives when no age is chosen, and that no option is charged for.</param>
internal sealed record AllocationResult(
    AllocationPlan Plan, IReadOnlyList<Effect[]> Effects, IReadOnlyList<Solution> Optima,
    IReadOnlyList<(Strategy Strategy, Total Total)> Strategies,
    (double Mean, double Low, double High)? Fresh, double CoursesAnyway)
{
    /// <summary>The courses that the first optimum's plans give; null if there are none, or options are charged by them.</summary>
    public double? CoursesPlanned { get; init; }

    public Solution Best => Optima[0];

    public int[] FrontierOf(int setting) => Effect.Frontier(Effects[setting], 0);
}
