using SvEir.Host.Analyses.Run.Choices;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host;

/// <summary>What makes a policy best, as on the command line. These replace all that the scenario says of it.</summary>
public sealed class ChoiceOptions
{
    /// <summary>The outcome by which a policy is best.</summary>
    public required string Health { get; init; }

    /// <summary>Whether that outcome is a good, such as QALYs lived, and not a harm.</summary>
    public bool MoreIsBetter { get; init; }

    /// <summary>An outcome that is a cost, to weigh against it.</summary>
    public string? Cost { get; init; }

    /// <summary>The most that one unit of health is worth, in units of the cost. Policies are then weighed by their net cost.</summary>
    public double? Threshold { get; init; }

    internal TableEntry WrittenInto(TableEntry run) => run
        .With(ChoicePlan.HealthKey, new TextEntry(Health, new Place(nameof(Health))))
        .With(ChoicePlan.MoreIsBetterKey, new FlagEntry(MoreIsBetter, new Place(nameof(MoreIsBetter))))
        .With(ChoicePlan.CostKey, Cost is null ? null : new TextEntry(Cost, new Place(nameof(Cost))))
        .With(ChoicePlan.ThresholdKey, Threshold is { } price ? new NumberEntry(price, new Place(nameof(Threshold))) : null);
}
