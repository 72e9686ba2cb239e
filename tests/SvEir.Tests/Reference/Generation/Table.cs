namespace SvEir.Tests.Reference.Generation;

/// <summary>A TOML table that is yet to be written.</summary>
internal sealed class Table : OrderedDictionary<string, object>
{
    /// <summary>The table under a key, added if need be.</summary>
    public Table Section(string key)
    {
        TryAdd(key, new Table());
        return (Table)this[key];
    }
}

// What is given by age stays in these forms until it is written, so that the same model can be written for other age groups.

/// <param name="AreCounts">Whether the values are people, who are shared out if a group is split.</param>
internal sealed record ByAge(double[] Values, bool AreCounts, AgeStyle Style);

internal sealed record Contacts(double[][] Rows, bool Keyed);

internal sealed record AgeRange(int First, int Last);

internal sealed record AgeLabels;

internal enum AgeStyle { List, Keyed, KeyedWithOther }

/// <summary>An age group as it is written: a share of the people of one that was drawn.</summary>
/// <param name="From">In months.</param>
/// <param name="Until">Null for an open group.</param>
internal sealed record AgeGroup(int From, int? Until, int Drawn, double Share = 1)
{
    public string Label => (From % 12, Until % 12) switch
    {
        (0, null) => $"{From / 12}+",
        (_, null) => $"{From}m+",
        (0, 0) => $"{From / 12}-{Until / 12 - 1}",
        _ when Until == From + 1 => $"{From}m",
        (_, 0) when Until > 12 => $"{From}m-{Until / 12 - 1}y",
        _ => $"{From}-{Until - 1}m",
    };
}
