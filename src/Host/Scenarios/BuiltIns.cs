using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>A folder of the TOML files embedded in the tool.</summary>
internal sealed class BuiltIns(string folder, string kind)
{
    /// <summary>What a message calls an embedded file; no path on disk starts so.</summary>
    public const string SourcePrefix = "built-in ";

    public static BuiltIns Scenarios { get; } = new("scenarios/", "scenario");

    public static BuiltIns Models { get; } = new("models/", "model");

    public static BuiltIns ForGroups { get; } = new("for-groups/", "changes for groups to");

    public static BuiltIns Templates { get; } = new("templates/", "template");

    public string Kind => kind;

    public IReadOnlyList<string> Names { get; } = [.. typeof(BuiltIns).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(folder, StringComparison.Ordinal))
        .Select(name => name[folder.Length..])
        .Order(StringComparer.Ordinal)];

    public static bool Holds(Place place) => place.Source?.StartsWith(SourcePrefix, StringComparison.Ordinal) ?? false;

    public string Text(string name)
    {
        using var reader = new StreamReader(typeof(BuiltIns).Assembly.GetManifestResourceStream(folder + name)!);
        return reader.ReadToEnd();
    }
}
