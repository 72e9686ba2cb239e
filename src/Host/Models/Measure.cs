using SvEir.Host.Scenarios;

namespace SvEir.Host.Models;

/// <summary>One number that each replicate yields: an outcome, in an age group (null for all together), over a period.</summary>
internal sealed record Measure(string Outcome, int? Age, Period Period)
{
    public Measure(string outcome, Period period, Subpopulation people) : this(outcome, people.Age, period) => Group = people.Group;

    /// <summary>Among the groups that cross age; by default all of them.</summary>
    public GroupChoice Group { get; init; }

    public Subpopulation People => new(Age, Group);

    public string AgeLabel(AgeGroups ages) => Age is { } age ? ages.Labels[age] : AgeGroups.All;
}
