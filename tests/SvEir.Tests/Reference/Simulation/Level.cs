using SvEir.Tests.Reference.Language;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>A level of a stratum: one of the model's own, or a phase of a schedule.</summary>
internal sealed class Level(string name, IReadOnlyDictionary<string, object> properties)
{
    /// <summary>The only level of a compartment that is not split.</summary>
    public static readonly Level None = new("", new Dictionary<string, object>());

    public string Name => name;

    public IReadOnlyDictionary<string, object> Properties => properties;

    /// <summary>Null unless it is a phase.</summary>
    public Dose? Dose { get; init; }

    /// <summary>For a phase: the days after its dose at whose end it begins.</summary>
    public int AfterDays { get; init; }

    public bool IsOverdue { get; init; }

    /// <summary>These properties, but for those that the table gives.</summary>
    public Dictionary<string, object> PropertiesWith(TomlTable changes) =>
        properties.ToDictionary(property => property.Key, property => changes.Find(property.Key) ?? property.Value);
}
