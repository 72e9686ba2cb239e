using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference.Language;

/// <summary>Everything that the value of an expression can depend on.</summary>
internal sealed record Scope(Setup Setup, int Day)
{
    /// <summary>Null before the run.</summary>
    public Moment? Moment { get; init; }

    /// <summary>The level whose properties are meant: that of a flow's people, or of a sum_over.</summary>
    public Level PropertiesOf { get; init; } = Level.None;

    /// <summary>Inside a sum_over, the only level whose people are counted.</summary>
    public Level? CountsOf { get; init; }

    /// <summary>In an outcome's `all`, the axes within which the outermost total and largest are taken.</summary>
    public By TotalsWithin { get; init; }

    public Axes Axes => Setup.Axes;

    public Scope WithPropertiesOf(Level level) => this with { PropertiesOf = level };

    public Scope Inside(Level level) => this with { PropertiesOf = level, CountsOf = level };
}

/// <summary>The state that an expression sees.</summary>
/// <param name="People">What a compartment's name reads.</param>
/// <param name="Start">What at_start reads.</param>
/// <param name="Latest">What current reads in a flow, and at_end in an outcome.</param>
/// <param name="Flows">Gives a tally that holds the named flow.</param>
internal sealed record Moment(Tally People, Tally Start, Tally Latest, Func<string, Tally> Flows, History Past)
{
    /// <summary>Inside at_end.</summary>
    public bool IsAtNight { get; init; }
}

/// <summary>The days of a replicate that are over.</summary>
internal sealed class History
{
    /// <summary>What the outcomes saw.</summary>
    public Dictionary<int, Moment> Days { get; } = [];

    public Dictionary<(Scope, Syntax), Value> Remembered { get; } = [];
}
