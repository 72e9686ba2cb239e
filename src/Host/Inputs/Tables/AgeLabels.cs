using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Inputs.Tables;

/// <summary>Reads a table's age labels together, since `5` or `0-5` means what its neighbours let it mean.</summary>
internal static class AgeLabels
{
    public static bool IsAge(TableCell label) => label.Band is not null || Vocabulary.IsOpenAge(label.Key);

    public static bool IsTotalOrUnknown(TableCell label) => Vocabulary.IsTotal(label.Key) || Vocabulary.IsUnknownAge(label.Key);

    /// <summary>The band of each label, by its text. A label such as Y_OPEN, which states no age, starts where the others end.</summary>
    public static Dictionary<string, AgeBand> Read(Table table, IEnumerable<(TableCell Label, int Line)> labels)
    {
        List<(TableCell Label, int Line)> distinct = [.. labels.DistinctBy(found => found.Label.Text)];
        if (distinct.Find(found => !IsAge(found.Label)) is ({ } stray, int line))
        {
            throw NotAnAge(table, stray, line);
        }
        Dictionary<string, AgeBand> bands = distinct.Where(found => found.Label.Band is not null)
            .ToDictionary(found => found.Label.Text, found => found.Label.Band!.Value);
        AgeBand[] sorted = [.. bands.Values.Distinct().OrderBy(band => band.From).ThenBy(band => band.Until)];
        if (sorted.Length == 0)
        {
            throw table.Error("found no ages with a value among the chosen rows.");
        }
        if (bands.Count == distinct.Count && !distinct.Exists(found => found.Label.IsInMonths))
        {
            Func<AgeBand, AgeBand> meant = Meaning(table, sorted);
            bands = bands.ToDictionary(pair => pair.Key, pair => meant(pair.Value));
        }
        double end = bands.Values.Where(band => !band.IsOpen).Select(band => band.Until).DefaultIfEmpty().Max();
        foreach ((TableCell label, _) in distinct)
        {
            // People write both >74 and >75, and both "over 74" and "over 75", after 70-74.
            bool loose = Vocabulary.StartsWith(label.Key, ">", "over", "above", "uber", "plusde", "masde", "maisde", "oltre", "yli");
            if (!bands.TryGetValue(label.Text, out AgeBand band) || (loose && band.IsOpen && Math.Abs(band.From - end) == 1))
            {
                bands[label.Text] = new AgeBand(end, AgeBand.Open);
                table.Notes.Add($"Read {label} as {bands[label.Text]}.");
            }
        }
        return bands;
    }

    /// <summary>Refuses a gap or an overlap between bands that are in age order.</summary>
    public static void CheckAdjacent(Table table, IReadOnlyList<AgeBand> bands, Func<AgeBand, int> lineOf)
    {
        foreach ((AgeBand before, AgeBand after) in bands.Zip(bands.Skip(1)))
        {
            if (before.Overlaps(after))
            {
                throw Error(table, $"the ages {before} and {after} overlap.", lineOf(after));
            }
            if (before.Until != after.From)
            {
                var gap = new AgeBand(before.Until, after.From);
                throw table.Error($"the ages {gap} are missing, between {before} and {after}.", lineOf(after));
            }
        }
    }

    public static InputException NotAnAge(Table table, TableCell label, int line)
    {
        bool madeDate = label.Kind == CellKind.Date || DateText.TryParse($"{label.Text}-2000", dayFirst: true, out _);
        string cause = madeDate ? " A spreadsheet may have turned a label such as 5-9 into a date; type it again as text." : "";
        return Error(table, $"{label} is not an age group such as 0-4, 5 to 9, [10,15), 7 or 75+.{cause}", line);
    }

    /// <summary>A label in a row can be left out with its row. One in the header cannot.</summary>
    public static InputException Error(Table table, string message, int line) =>
        line == table.HeaderLine ? table.Error(message, line) : table.RowError(message, line);

    private static Func<AgeBand, AgeBand> Meaning(Table table, AgeBand[] sorted)
    {
        (AgeBand Before, AgeBand After)[] pairs = [.. sorted.Zip(sorted.Skip(1))];
        // A first band such as "under 18" stops short of the next already.
        int first = pairs.Length > 2 && sorted[0].From == 0 && sorted[0].Until == sorted[1].From ? 1 : 0;
        if (pairs.Length > 0 && pairs[first..].All(pair => pair.Before.Until - 1 == pair.After.From && pair.Before.From < pair.After.From))
        {
            table.Notes.Add("Each band ends at the age where the next starts, "
                + $"so read {sorted[first]} as under {sorted[first + 1].From}, and so on.");
            return band => band.IsOpen || band.IsOneYear || band.From < sorted[first].From ? band : band with { Until = band.Until - 1 };
        }
        double[] steps = [.. pairs.Select(pair => pair.After.From - pair.Before.From)];
        bool limitsAlone = pairs.Length > 0 && pairs.All(pair => pair.Before.IsOneYear) && !steps.Contains(0)
            && (sorted[^1].IsOpen || sorted[^1].IsOneYear);
        // Between single years, a longer step is a lost row.
        bool lostRow = steps.SkipWhile(step => step == 1).Contains(1) && 2 * steps.Count(step => step == 1) > steps.Length;
        if (!limitsAlone || lostRow)
        {
            return band => band;
        }
        // The classes 9, 19 and 29 of Santé publique France are 0-9, 10-19 and 20-29.
        bool endDecades = steps.Length > 1 && sorted[..^1].All(band => band.From % 5 == 4);
        if (endDecades || steps.All(step => step == sorted[0].From))
        {
            throw table.Error($"the ages {sorted[0].From}, {sorted[1].From} and so on do not start at 0, so they could be upper limits or "
                + "the numbers of groups. Label the groups with their ages, such as 0-4.");
        }
        Dictionary<AgeBand, AgeBand> bands = pairs.ToDictionary(pair => pair.Before, pair => pair.Before with { Until = pair.After.From });
        bands[sorted[^1]] = sorted[^1] with { Until = AgeBand.Open };
        if (sorted.Any(band => bands[band] != band))
        {
            table.Notes.Add($"Read the ages as lower limits: the first band is {bands[sorted[0]]} and the last is {bands[sorted[^1]]}.");
        }
        return band => bands[band];
    }
}
