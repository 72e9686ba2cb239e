namespace SvEir.Host.Text;

/// <summary>Messages for names that are not known, with the nearest one that is.</summary>
internal static class Spelling
{
    private const int MostListed = 40, LongestCompared = 100;

    public static InputException Unknown(Place place, string kind, string name, IEnumerable<string> known) =>
        new(place, $"unknown {kind} '{Shorten(name)}'.{Hint(name, [.. known])}");

    /// <summary>What follows a sentence about a wrong name: the nearest right one, and all that are allowed.</summary>
    public static string Hint(string name, string[] known)
    {
        if (known.Length == 0)
        {
            return " There is none to choose from.";
        }
        string suggestion = Nearest(name, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";
        return $"{suggestion} Allowed: {List(known)}.";
    }

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostListed)) + (names.Count > MostListed ? $" and {names.Count - MostListed} more" : "");

    public static string Shorten(string text) => text.Length > LongestCompared ? text[..LongestCompared] + "..." : text;

    private static string? Nearest(string name, string[] names)
    {
        string typed = Shorten(name).ToLowerInvariant();
        return names
            .Select(candidate => (candidate, distance: EditDistance(typed, Shorten(candidate).ToLowerInvariant())))
            .Where(match => match.distance <= Math.Max(2, typed.Length / 3) && match.distance < typed.Length)
            .OrderBy(match => match.distance)
            .Select(match => match.candidate)
            .FirstOrDefault();
    }

    public static int EditDistance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0];
            row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int substituted = diagonal + (letter == b[j - 1] ? 0 : 1);
                int insertedOrDeleted = Math.Min(row[j], row[j - 1]) + 1;
                diagonal = row[j];
                row[j] = Math.Min(substituted, insertedOrDeleted);
            }
        }
        return row[^1];
    }
}
