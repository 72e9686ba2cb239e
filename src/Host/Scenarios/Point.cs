using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>A value given in place of a parameter's. The name NAME.KEY sets one key of a parameter that is a table.</summary>
internal readonly record struct Setting(string Name, Entry Value)
{
    public Setting(string name, double value, Place place) : this(name, new NumberEntry(value, place)) { }
}

/// <summary>
/// What one run simulates: a policy, with settings that override it. Points with the same <paramref name="FirstReplicate"/>
/// share their random numbers.
/// </summary>
internal sealed record Point(string Policy, IReadOnlyList<Setting> Settings, int FirstReplicate = 0)
{
    public Point(string policy) : this(policy, []) { }

    /// <summary>Values that are part of the policy, as an optimiser's are. Settings, unlike these, count as the scenario's own.</summary>
    public IReadOnlyList<Setting> Decisions { get; init; } = [];

    /// <summary>Whether the settings replace only the scenario's own values, as draws do, and leave those that the policy sets.</summary>
    public bool PolicyPrevails { get; init; }

    /// <summary>If set, every replicate repeats this, and takes its own random numbers only afterwards.</summary>
    public Past? Past { get; init; }
}

/// <summary>The value of each parameter that a point changes.</summary>
/// <param name="Own">Before any policy.</param>
internal sealed record Overrides(Dictionary<string, Entry> All, Dictionary<string, Entry> Own)
{
    public static Overrides None { get; } = new([], []);
}
