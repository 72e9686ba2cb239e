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

    /// <summary>Null if the scenario has no stocks.</summary>
    public StockFiles? Stocks { get; set; }

    public static bool IsReference(Entry entry) => entry is TableEntry table && (table["file"] ?? table["data"]) is not null;

    /// <param name="claim">For a stock's supply: its part of a file.</param>
    /// <param name="isPopulation">Whether it is the scenario's own, and so may name groups.</param>
    public Entry Inline(Entry entry, string? kind, Func<TableRequest, StockClaim>? claim = null, bool isPopulation = false) =>
        entry.Rewrite(table => Inlined(table, kind, claim, isPopulation));

    /// <summary>As <see cref="Inline"/>, for a value that is given to a parameter.</summary>
    /// <param name="isOwn">Whether the scenario declares it with that value.</param>
    public Entry InlineParameter(string name, Entry value, string? kind, bool isOwn = false) =>
        Stocks?.InlineParameter(name, value, kind, isOwn) ?? Inline(value, kind);

    public void Note(TableRequest request, IEnumerable<string> notes) => Notes.AddRange(notes.Select(note => $"{request.Path}: {note}"));

    /// <summary>What <see cref="Inline"/> would read.</summary>
    public List<TableRequest> RequestsIn(Entry entry)
    {
        if (entry is TableEntry reference && IsReference(reference))
        {
            return RequestFor(reference) is { } request ? [request] : RequestsIn(reference.Required("otherwise"));
        }
        return entry switch
        {
            TableEntry table => [.. table.Items.Values.SelectMany(RequestsIn)],
            ListEntry list => [.. list.Items.SelectMany(RequestsIn)],
            _ => [],
        };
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

    /// <summary>Null for a table that names no file itself.</summary>
    private Entry? Inlined(TableEntry table, string? kind, Func<TableRequest, StockClaim>? claim, bool isPopulation)
    {
        if (GroupSets.AsByGroup(table) is not null && !IsReference(table))
        {
            return table.Map((_, group) => Inline(group, kind, claim));
        }
        if (!IsReference(table))
        {
            return null;
        }
        table.Allow([.. ReadingKeys, "table", "time_unit", "before", "interpolate", GroupSets.By]);
        if (RequestFor(table) is not { } request)
        {
            return Inline(table.Required("otherwise"), kind, claim, isPopulation);
        }
        if (Groups is null && table[GroupSets.By] is { } by)
        {
            throw by.Error("'by' names a set of groups, but the scenario has no [groups].");
        }
        request = request with { KeepsMonths = KeepsMonths, Stock = claim?.Invoke(request) };
        string? held = table["table"]?.AsOneOf("kind of table", Kinds) ?? kind;
        return Groups?.SetsOf(table, isPopulation) is [_, ..] sets
            ? Groups.Read(request, sets, held, table.Place, part => Read(table, part, held))
            : Read(table, request, held);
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
