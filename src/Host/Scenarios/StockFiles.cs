using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Toml;

namespace SvEir.Host.Scenarios;

/// <summary>
/// Knows which stocks read which files, so that no delivery is counted twice. A supply may name a file at any depth, or be the name of a
/// parameter that does.
/// </summary>
internal sealed class StockFiles
{
    private readonly TableFiles files;
    private readonly TableEntry stocks;
    private readonly List<Reader> readers = [];
    private readonly List<TableRequest> ofRollout;

    /// <summary>By parameter: the stocks whose whole supply it is.</summary>
    private readonly ILookup<string, string> fedBy;

    public StockFiles(TableFiles files, TableEntry document)
    {
        (this.files, stocks) = (files, document.Section("stocks"));
        TableEntry parameters = document.Section("parameters");
        fedBy = stocks.Items.Keys.Where(stock => ParameterOf(stock) is not null).ToLookup(stock => ParameterOf(stock)!);
        foreach ((string name, Entry stock) in stocks.Items)
        {
            Entry? supply = ParameterOf(name) is { } parameter ? parameters[parameter] : SupplyOf(stock);
            readers.AddRange(RequestsIn(supply).Select(request => new Reader(name, request, FileOf(request))));
        }
        ofRollout = readers.Count > 0 ? RequestsIn(SupplyOf(document["rollout"])) : [];
    }

    /// <summary>A scenario's [stocks], each with its own part of the files that its supply names.</summary>
    public TableEntry Inline()
    {
        foreach (TableRequest request in ofRollout.Where(request => !Chooses(request)))
        {
            if (readers.Find(reader => reader.File == FileOf(request)) is { } reader)
            {
                files.Note(request, [
                    $"Warning: rollout.supply takes all of this file, and the stock '{reader.Stock}' reads it too, so those doses are " +
                    "delivered twice. Give rollout.supply a 'select' or a 'column', or make it a stock."]);
            }
        }
        return stocks.Map((name, stock) => stock is TableEntry keys ? Inline(name, keys) : stock);
    }

    /// <summary>A value for a parameter; null unless that is a stock's supply.</summary>
    /// <param name="isOwn">Whether the value is the scenario's own. What the other stocks read beside any other is not known here.</param>
    public Entry? InlineParameter(string name, Entry value, string? kind, bool isOwn)
    {
        string[] fed = [.. fedBy[name]];
        if (fed is [string first, string second, ..] && files.RequestsIn(value).Count > 0)
        {
            throw value.Error($"the stocks '{first}' and '{second}' both have the supply '{name}', so each would get all of this " +
                "file's doses. Give each a parameter of its own; they may read the same file.");
        }
        if (fed is not [string stock])
        {
            return null;
        }
        StockClaim alone = new(stock, [], RestMayBeTaken: true) { Rivals = RivalsOf(stock) };
        return files.Inline(value, kind ?? TableFiles.Supply, request => isOwn ? ClaimOf(stock, request) : alone);
    }

    private static Entry? SupplyOf(Entry? stock) => (stock as TableEntry)?[TableFiles.Supply];

    private static bool Chooses(TableRequest request) => request.Select.Count > 0 || request.Column is not null;

    /// <summary>A path that is not one is refused when the file is read.</summary>
    private static string FileOf(TableRequest request) =>
        request.Path == "" || request.Path.Contains('\0') ? request.Path : Path.GetFullPath(request.Path);

    private string? ParameterOf(string stock) => (SupplyOf(stocks[stock]) as TextEntry)?.Value.Trim();

    private string[] RivalsOf(string stock) => [.. stocks.Items.Keys.Where(other => other != stock)];

    private List<TableRequest> RequestsIn(Entry? supply) => supply is null ? [] : files.RequestsIn(supply);

    private TableEntry Inline(string name, TableEntry stock) => stock.Map((key, value) =>
        key == TableFiles.Supply ? files.Inline(value, TableFiles.Supply, request => ClaimOf(name, request)) : value);

    private StockClaim ClaimOf(string name, TableRequest request)
    {
        string file = FileOf(request);
        List<Reader> others = readers.FindAll(reader => reader.Stock != name && reader.File == file);
        bool restMayBeTaken = others.Exists(other => Chooses(other.Request)) || ofRollout.Exists(other => FileOf(other) == file);
        return new StockClaim(name, [.. others.Select(other => other.Stock).Distinct()], restMayBeTaken)
        {
            Rivals = RivalsOf(name),
            SharesColumn = request.Column is not null && others.Exists(other => other.Request.Column == request.Column),
        };
    }

    private sealed record Reader(string Stock, TableRequest Request, string File);
}
