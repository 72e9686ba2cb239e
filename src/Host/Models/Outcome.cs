using SvEir.Host.Scenarios;

namespace SvEir.Host.Models;

/// <summary>How a period's days become one number.</summary>
internal enum Reduction { Sum, Mean, Max, Last, FirstDay }

/// <summary>Something that a run reports.</summary>
/// <param name="Label">What to call it in a table or on an axis.</param>
/// <param name="DailyOnly">Whether it is a series, reported by day but not by period.</param>
/// <param name="Headline">Whether the terminal table and the report lead with it.</param>
/// <param name="Certain">Whether it is known before the run, and so the same in every replicate.</param>
internal sealed record Outcome(string Name, string Label, Reduction Reduction, bool ByAge, bool DailyOnly, bool Headline, bool Certain)
{
    /// <summary>The sets of groups that it is by.</summary>
    public Along Sets { get; init; }

    public Along Along => ByAge ? Sets | Along.Age : Sets;
}
