using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>Replaces references to table files with the values in them, so that a scenario is complete in itself.</summary>
internal sealed class TableFiles(string? dataFolder)
{
    public const string Supply = "supply", ByAge = "ages", Series = "series";

    public static readonly string[] Kinds = [Parameter.Population, Parameter.Contacts, Supply, ByAge, Series];

    /// <summary>The keys that say how to read a file.</summary>
    public static readonly string[] ReadingKeys =
    [
        "file", "data", "otherwise", "select", "scale", "column", "time_column", "age_column", "header_row", "skip_rows", "missing",
        "transpose", "cumulative", "layers", "day_first", "decimal",
    ];

    /// <summary>The scenario's age groups, once known: they label a contact matrix that has no labels.</summary>
    public AgeGroups? Ages { get; set; }

    /// <summary>Whether the scenario lists ages in months, so that a population's months must stay apart.</summary>
    public bool KeepsMonths { get; init; }

    /// <summary>How each file was read.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The tables that were not supplied, for which the scenario's own stand-ins are used.</summary>
    public SortedSet<string> StandIns { get; } = new(StringComparer.Ordinal);

    /// <summary>Null if the scenario has no groups.</summary>
    public GroupFiles? Groups { get; set; }

    public static bool IsReference(Entry entry) => entry is TableEntry table && (table["file"] ?? table["data"]) is not null;

    /// <param name="stock">For a stock's supply.</param>
    /// <param name="isPopulation">Whether it is the scenario's own, and so may name groups.</param>
    public Entry Inline(Entry entry, string? kind, StockClaim? stock = null, bool isPopulation = false) => entry.Rewrite(table =>
    {
        if (GroupSets.AsByGroup(table) is not null && !IsReference(table))
        {
            return table.Map((_, group) => Inline(group, kind));
        }
        if (!IsReference(table))
        {
            return null;
        }
        table.Allow([.. ReadingKeys, "table", "time_unit", "before", "interpolate", GroupSets.By]);
        if (RequestFor(table) is not { } request)
        {
            return Inline(table.Required("otherwise"), kind, isPopulation: isPopulation);
        }
        if (Groups is null && table[GroupSets.By] is { } by)
        {
            throw by.Error("'by' names a set of groups, but the scenario has no [groups].");
        }
        request = request with { KeepsMonths = KeepsMonths, Stock = stock };
        string? held = table["table"]?.AsOneOf("kind of table", Kinds) ?? kind;
        return Groups?.SetsOf(table, isPopulation) is [_, ..] sets
            ? Groups.Read(request, sets, held, table.Place, part => Read(table, part, held))
            : Read(table, request, held);
    });

    public void Note(TableRequest request, IEnumerable<string> notes) => Notes.AddRange(notes.Select(note => $"{request.Path}: {note}"));

    /// <summary>A scenario's [stocks], each with its own part of the file that its supply names.</summary>
    public TableEntry InlineStocks(TableEntry stocks)
    {
        static TableEntry? ReferenceOf(Entry stock) => (stock as TableEntry)?[Supply] as TableEntry;
        static string? TextOf(Entry stock, string key) => (ReferenceOf(stock)?[key] as TextEntry)?.Value;
        static string? FileOf(Entry stock) =>
            ReferenceOf(stock)?["file"] is TextEntry { Value.Length: > 0 } path && !path.Value.Contains('\0')
                ? Path.GetFullPath(Layers.PathOf(path))
                : TextOf(stock, "data");
        static bool Chooses(Entry stock) => (ReferenceOf(stock)!["select"] ?? ReferenceOf(stock)!["column"]) is not null;

        return stocks.Map((name, stock) =>
        {
            if (stock is not TableEntry keys)
            {
                return stock;
            }
            string? file = FileOf(stock);
            string[] others = [.. stocks.Items.Keys.Where(other => other != name && file is not null && FileOf(stocks[other]!) == file)];
            var claim = new StockClaim(name, others, others.Any(other => Chooses(stocks[other]!)))
            {
                SharesColumn = TextOf(stock, "column") is { } column && others.Any(other => TextOf(stocks[other]!, "column") == column),
            };
            return keys.Map((key, value) => key == Supply ? Inline(value, Supply, claim) : value);
        });
    }

    /// <summary>What a table with 'file' or 'data' asks to read; null if its stand-in, under 'otherwise', applies.</summary>
    public TableRequest? RequestFor(TableEntry table)
    {
        if (table["file"] is { } file)
        {
            return TableReference.Request(table, Layers.PathOf(file));
        }
        string name = table.Required("data").AsText();
        if (dataFolder is not null)
        {
            return TableReference.Request(table, Path.Combine(dataFolder, name));
        }
        if (table["otherwise"] is null)
        {
            throw table.Error($"the table '{name}' is needed; give its folder with --data.");
        }
        StandIns.Add(name);
        return null;
    }

    private Entry Read(TableEntry reference, TableRequest request, string? kind)
    {
        Place place = reference.Place;
        return kind switch
        {
            Parameter.Population => TableValues.ByAge(Noted(request, PopulationTable.Read(request)), Ages?.Bands, "sum", place),
            Parameter.Contacts => TableValues.Contacts(Noted(request, ContactTable.Read(request, Ages?.Bands)), place),
            ByAge => TableValues.ByAge(Noted(request, AgeTable.Read(request)), Ages?.Bands, "average", place),
            Supply => TableValues.Supply(Noted(request, SupplyTable.Read(request)), place),
            Series => TableValues.OverTime(Noted(request, SeriesTable.Read(request)), reference),
            null when request.TimeColumn is not null => Read(reference, request, Series),
            _ => ReadEither(reference, request),
        };
    }

    private Entry ReadEither(TableEntry reference, TableRequest request)
    {
        string notByAge;
        try
        {
            return Read(reference, request, ByAge);
        }
        catch (InputException error)
        {
            notByAge = error.Message;
        }
        try
        {
            return Read(reference, request, Series);
        }
        catch (InputException error)
        {
            throw reference.Error($"the file holds neither values by age ({notByAge}) nor over time ({error.Message})");
        }
    }

    private T Noted<T>(TableRequest request, Reading<T> reading)
    {
        Note(request, reading.Notes);
        return reading.Value;
    }
}
