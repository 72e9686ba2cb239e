using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Results;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>Replaces the files that observed series name with the values in them, so that the stored scenario needs no file.</summary>
internal static class ObservedFiles
{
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

    private static IEnumerable<(string Name, TableEntry Series)> Inline(string name, TableEntry series, Scenario scenario)
    {
        Entry observed = series.Required(ObservedSeries.Observed);
        TableRequest? request = RequestFor(observed, scenario);
        Entry? fraction = series[ObservedSeries.Fraction];
        TableRequest? fractions = fraction is not TextEntry column ? RequestFor(fraction, scenario)
            : request is not null ? request with { Column = column.Value, Scale = 1, Cumulative = null }
            : throw column.Expected("a number, or values by date; a column can be named only if the observed values come from a file");
        if (fractions is not null)
        {
            Series read = Read(fractions, scenario);
            series = series.With(ObservedSeries.Fraction, read.Ages is null
                ? Keyed(read, 0, fractions)
                : throw fraction!.Error("the reporting fraction must be one column; give each age group a series of its own."));
        }
        if (request is null)
        {
            return [(name, series)];
        }

        // Running totals are kept as they are: only the fit knows which days each rise covers.
        Series values = Read(request with { Cumulative = null }, scenario);
        series = request.Cumulative == true ? series.With("covers", new TextEntry(ObservedSeries.SoFar, observed.Place)) : series;
        return values.Ages?.Select((age, index) => ($"{name} {age}", series
            .With("outcome", series["outcome"] ?? new TextEntry(name, series.Place))
            .With("ages", series["ages"] is { } given
                ? throw given.Error("the file has a column for each age. Leave the ages out to fit them all, or name one column too.")
                : new TextEntry($"{age}", new Place(request.Path)))
            .With(ObservedSeries.Observed, Keyed(values, index, request))))
            ?? [(name, series.With(ObservedSeries.Observed, Keyed(values, 0, request)))];
    }

    /// <summary>Null unless the entry names a file. Nothing can stand in for observations, so 'otherwise' is not allowed.</summary>
    private static TableRequest? RequestFor(Entry? entry, Scenario scenario) =>
        entry is not TableEntry table || (table["file"] ?? table["data"]) is null
            ? null
            : scenario.Tables.RequestFor(table.Allow([.. TableFiles.ReadingKeys.Except(["otherwise", "layers"])]).With("otherwise", table))
            ?? throw new InputException($"calibrate needs observed values to fit to. Give the folder that holds {table["data"]!.AsText()} "
                + "with --data DIR, or a file of your own with --observed FILE --outcome NAME.");

    private static Series Read(TableRequest request, Scenario scenario)
    {
        Reading<Series> reading = SeriesTable.Read(request);
        scenario.Tables.Notes.AddRange(reading.Notes.Select(note => $"{request.Path}: {note}"));
        string? fault = reading.Value.Rows[0] switch
        {
            { Date: null, Number: null } => "a series needs a column of dates or day numbers, and more than one row.",
            { Date: not null } when scenario.Calendar.Start is null =>
                "the rows have dates, but the scenario's days have only numbers. Name a "
                + $"column of day numbers with {TableRequest.Advice("time_column", "NAME")}, or give the scenario a "
                + "'start' date under [time].",
            _ => null,
        };
        return fault is null ? reading.Value : throw new InputException(new Place(request.Path), fault);
    }

    private static TableEntry Keyed(Series series, int column, TableRequest request)
    {
        var place = new Place(request.Path);
        return new TableEntry(place, series.Rows.Where(row => row.Values[column] is not null).Select(row => (
            row.Date is { } date ? $"{date:O}" : $"day {Figures.Exact(row.Number!.Value)}",
            (Entry)new NumberEntry(row.Values[column]!.Value, place))));
    }
}
