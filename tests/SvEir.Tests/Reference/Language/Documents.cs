using Tomlyn;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Language;

/// <summary>Looks things up in TOML as Tomlyn reads it.</summary>
internal static class Documents
{
    public static TomlTable Parse(string toml) => TomlSerializer.Deserialize<TomlTable>(toml)!;

    public static object? Find(this TomlTable table, string key) => table.TryGetValue(key, out object? value) ? value : null;

    /// <summary>Empty if it is absent.</summary>
    public static TomlTable Table(this TomlTable table, string key) => table.Find(key) as TomlTable ?? [];

    /// <summary>The tables in a section, in the order written.</summary>
    public static IEnumerable<(string Name, TomlTable Keys)> Members(this TomlTable table, string section) =>
        table.Table(section).Select(member => (member.Key, (TomlTable)member.Value));

    /// <summary>A list's items. Anything else is a list of one, and nothing is a list of none.</summary>
    public static object[] Items(object? form) => form switch
    {
        null => [],
        TomlArray list => [.. list.OfType<object>()],
        TomlTableArray tables => [.. tables],
        _ => [form],
    };

    public static TomlTable Overridden(TomlTable table, TomlTable changes)
    {
        TomlTable both = [];
        foreach ((string key, object value) in table.Concat(changes))
        {
            both[key] = value;
        }
        return both;
    }

    public static string[] Words(this TomlTable table, string key) => [.. Items(table.Find(key)).Cast<string>()];

    public static DateOnly DateOf(object date) => DateOnly.FromDateTime(((TomlDateTime)date).DateTime.DateTime);
}
