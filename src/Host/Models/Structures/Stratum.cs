using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models.Structures;

/// <summary>One level of a stratum, such as a phase of a dose, with the values of the stratum's properties there.</summary>
/// <param name="days">How long people who were given a dose stay before the next level; 0 if time alone does not move them.</param>
/// <param name="cohorts">How many daily cohorts are followed through moves; 0 where none is.</param>
internal sealed class Level(string name, Dictionary<string, Node> properties, int days = 0, int cohorts = 0)
{
    public string Name { get; } = name;

    public Dictionary<string, Node> Properties { get; } = properties;

    /// <summary>For a pool whose properties are the mean of its people's phases, which change with the day's doses.</summary>
    public Dictionary<string, Node>? PropertiesAtNight { get; init; }

    public int Days { get; } = days;

    /// <summary>If the stay differs between points: its length, which <see cref="Days"/> then only bounds.</summary>
    public HostNode? DaysAtPoint { get; init; }

    public int Cohorts { get; } = cohorts;

    /// <summary>Another level's name, if this is the part of that phase in which people form a pool.</summary>
    public string? PhaseName { get; init; }

    /// <summary>For a pool that has a next phase: the share of its people who pass to that, by day and age.</summary>
    public Node? ShareEnding { get; init; }

    public Dictionary<string, Node> PropertiesAt(bool night) => night ? PropertiesAtNight ?? Properties : Properties;
}

internal sealed class Stratum(string name)
{
    public string Name { get; } = name;

    public List<Level> Levels { get; } = [];

    public Level? After(Level level) => Levels.ElementAtOrDefault(Levels.IndexOf(level) + 1);
}
