using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>Replaces the files that observed series name with the values in them, so that the stored scenario needs no file.</summary>
internal static class ObservedFiles
{
    private static readonly AgeBand Everyone = new(0, AgeBand.Open);

    /// <summary>A file with a column for each age gives a series for each.</summary>
    public static TableEntry Inline(TableEntry allSeries, Scenario scenario)
    {
        var inlined = new TableEntry(allSeries.Place);
        foreach ((string name, TableEntry series) in allSeries.Items.SelectMany(item => Inline(item.Key, item.Value.AsTable(), scenario)))
        {
            if (!inlined.Items.TryAdd(name, series))
            {
                throw series.Error($"there are two series named '{name}'.");
            }
        }
        return inlined;
    }

    private static List<(string Name, TableEntry Series)> Inline(string name, TableEntry series, Scenario scenario)
    {
        Entry observed = series.Required(ObservedSeries.Observed);
        TableRequest? request = RequestFor(observed, scenario);
        series = WithColumnInlined(series, ObservedSeries.Fraction, "the reporting fraction", request, scenario);
        series = WithColumnInlined(series, ObservedSeries.Trials, "the trials", request, scenario);
        if (request is null)
        {
            return [(name, series)];
        }

        // Running totals are kept as they are: only the fit knows which days each rise covers.
        bool soFar = series[ObservedSeries.Covers] is TextEntry { Value: ObservedSeries.SoFar };
        Series values = Read(request with { Cumulative = soFar ? true : request.Cumulative, KeepsTotals = true }, scenario);
        if (request.Cumulative == true)
        {
            series = series.With(ObservedSeries.Covers, new TextEntry(ObservedSeries.SoFar, observed.Place));
        }
        if (values.DaysNamed > 1)
        {
            (series, values) = OnNamedDays(series, values);
        }
        if (values.Ages is not null)
        {
            return ByAge(name, series, values, request, scenario);
        }
        if (series["ages"] is null && request.Column is { } header && AgeBand.TryParse(header, out AgeBand band) && band != Everyone)
        {
            scenario.Tables.Notes.Add(
                $"{request.Path}: The column '{header}' is fitted to all ages together. For those ages alone, give "
                + $"{TableRequest.Advice("ages", header)}.");
        }
        else if (series["ages"] is null && PeopleNamedBy(values, scenario.Axes) is { } people)
        {
            scenario.Tables.Notes.Add(
                $"{request.Path}: Warning: these values seem to be of {people}, but are fitted to everyone. For those people alone, give "
                + $"{TableRequest.Advice("ages", people)}.");
        }
        return [(name, series.With(ObservedSeries.Observed, Keyed(values, 0, request)))];
    }

    /// <summary>The ages and groups that a series names, such as "south/65+"; null if it names none.</summary>
    private static string? PeopleNamedBy(Series values, PopulationAxes axes)
    {
        IEnumerable<string> groups = axes.Sets.SelectMany(set => set.Labels)
            .Where(label => values.Labels.Any(cell => cell.Key == Vocabulary.Key(label)));
        IEnumerable<string> ages = values.Labels
            .Where(cell => cell.Kind == CellKind.Age && axes.Ages.Count > 1)
            .Select(cell => cell.Text)
            .Where(text => AgeBand.TryParse(text, out AgeBand band) && band != Everyone);
        string[] parts = [.. groups, .. ages.Take(1)];
        return parts.Length == 0 ? null : string.Join(Subpopulation.Separator, parts);
    }

    /// <summary>Reporting fractions and trials may come from a file of their own, or from another column of the observed values'.</summary>
    private static TableEntry WithColumnInlined(TableEntry series, string key, string what, TableRequest? observed, Scenario scenario)
    {
        Entry? given = series[key];
        TableRequest? request = given is TextEntry column ? RequestForColumn(column, observed) : RequestFor(given, scenario);
        if (request is null)
        {
            return series;
        }
        Series values = Read(request, scenario);
        if (values.Ages is not null)
        {
            throw given!.Error($"{what} must be one column; give each age group a series of its own.");
        }
        return series.With(key, Keyed(values, 0, request));
    }

    private static TableRequest RequestForColumn(TextEntry column, TableRequest? observed)
    {
        if (observed is null)
        {
            throw column.Expected("a number, or values by date; a column can be named only if the observed values come from a file");
        }
        return observed with { Column = column.Value, Scale = 1, Cumulative = false, MissingIsZero = false };
    }

    /// <summary>
    /// A row such as 2021-W04 or March 2021 names its own days, and is read as the first of them. It moves to the last where its value
    /// counts up to its date.
    /// </summary>
    private static (TableEntry Series, Series Values) OnNamedDays(TableEntry series, Series values)
    {
        bool weeks = values.DaysNamed == 7;
        string own = weeks ? ObservedSeries.WeekFrom : ObservedSeries.Month;
        Entry given = series[ObservedSeries.Covers] ?? new TextEntry(own, series.Place);
        string covers = given.AsOneOf("span", ObservedSeries.Spans);
        string[] suited = weeks ? [ObservedSeries.WeekFrom, ObservedSeries.WeekTo] : [ObservedSeries.Month];
        string[] allowed = [ObservedSeries.Day, .. suited, ObservedSeries.SoFar];
        if (!allowed.Contains(covers))
        {
            throw given.Error($"the rows name {(weeks ? "weeks" : "months")}, which '{covers}' does not suit; allowed: "
                + $"{Spelling.List(allowed)}.");
        }
        if (covers is ObservedSeries.WeekTo or ObservedSeries.SoFar)
        {
            DateOnly LastDay(DateOnly first) => weeks ? first.AddDays(6) : first.AddMonths(1).AddDays(-1);
            values = values with { Rows = [.. values.Rows.Select(row => row with { Date = LastDay(row.Date!.Value) })] };
        }
        return (series.With(ObservedSeries.Covers, given), values);
    }

    private static List<(string Name, TableEntry Series)> ByAge(
        string name, TableEntry series, Series values, TableRequest request, Scenario scenario)
    {
        if (series["ages"] is { } given)
        {
            throw given.Error("the file has a column for each age. Leave the ages out to fit them all, or name one column too.");
        }
        series = series.With("outcome", series["outcome"] ?? new TextEntry(name, series.Place));
        List<(string, TableEntry)> each = [];
        foreach ((int column, AgeBand age) in values.Ages!.Index())
        {
            TableEntry observed = Keyed(values, column, request);
            if (observed.Items.Count == 0)
            {
                scenario.Tables.Notes.Add($"{request.Path}: The column for ages {age} has no values, and is left out of the fit.");
                continue;
            }
            var ages = new TextEntry($"{age}", new Place(request.Path));
            each.Add(($"{name} {age}", series.With("ages", ages).With(ObservedSeries.Observed, observed)));
        }
        return each;
    }

    /// <summary>Null unless the entry names a file. Nothing can stand in for observations, so 'otherwise' is not allowed.</summary>
    private static TableRequest? RequestFor(Entry? entry, Scenario scenario)
    {
        if (entry is not TableEntry table || !TableFiles.IsReference(table))
        {
            return null;
        }
        table.Allow([.. TableFiles.ReadingKeys.Except(["otherwise", "layers"])]);

        // With an 'otherwise', a file that is not supplied gives null, so that the message can be this one.
        if (scenario.Tables.RequestFor(table.With("otherwise", table)) is not { } request)
        {
            throw new InputException($"calibrate needs observed values to fit to. Give the folder that holds {table["data"]!.AsText()} "
                + "with --data DIR, or a file of your own with --observed FILE --outcome NAME.");
        }
        return request;
    }

    private static Series Read(TableRequest request, Scenario scenario)
    {
        Reading<Series> reading = SeriesTable.Read(request with { NeedsTime = true });
        scenario.Tables.Note(request, reading.Notes);
        var place = new Place(request.Path);
        if (reading.Value.Rows[0].Date is not null && scenario.Calendar.Start is null)
        {
            throw new InputException(place, "the rows have dates, but the scenario's days have only numbers. Name a column of day "
                + "numbers with --time-column (in a scenario, time_column), or give the scenario a 'start' date under [time].");
        }
        return reading.Value;
    }

    /// <summary>One column's values by date or day, as a scenario would state them.</summary>
    private static TableEntry Keyed(Series series, int column, TableRequest request)
    {
        var place = new Place(request.Path);
        List<(string Key, Entry Value)> items = [];
        foreach (var row in series.Rows)
        {
            if (row.Values[column] is { } value)
            {
                string key = row.Date is { } date ? $"{date:O}" : $"day {Figures.Exact(row.Number!.Value)}";
                items.Add((key, new NumberEntry(value, place)));
            }
        }
        return new TableEntry(place, items);
    }
}
