using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Toml;

namespace SvEir.Host.Scenarios;

/// <summary>Knows which stocks read which files, however deep in a supply a file is named, so that no delivery is counted twice.</summary>
internal sealed class StockFiles
{
    private readonly TableFiles files;
    private readonly TableEntry stocks;
    private readonly List<Reader> readers = [];

    public StockFiles(TableFiles files, TableEntry stocks)
    {
        (this.files, this.stocks) = (files, stocks);
        foreach ((string name, Entry stock) in stocks.Items)
        {
            readers.AddRange(RequestsIn(stock).Select(request => new Reader(name, request, FileOf(request))));
        }
    }

    /// <summary>A scenario's [stocks], each with its own part of the files that its supply names.</summary>
    /// <param name="rollout">Its supply is a stock with no name, and so takes the whole of a file unless it picks a part.</param>
    public TableEntry Inline(Entry? rollout)
    {
        foreach (TableRequest request in RequestsIn(rollout).Where(request => !Chooses(request)))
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

    private static bool Chooses(TableRequest request) => request.Select.Count > 0 || request.Column is not null;

    /// <summary>A path that is not one is refused when the file is read.</summary>
    private static string FileOf(TableRequest request) =>
        request.Path == "" || request.Path.Contains('\0') ? request.Path : Path.GetFullPath(request.Path);

    private TableEntry Inline(string name, TableEntry stock) => stock.Map((key, value) =>
        key == TableFiles.Supply ? files.Inline(value, TableFiles.Supply, request => ClaimOf(name, request)) : value);

    private StockClaim ClaimOf(string name, TableRequest request)
    {
        string file = FileOf(request);
        List<Reader> others = readers.FindAll(reader => reader.Stock != name && reader.File == file);
        return new StockClaim(name, [.. others.Select(other => other.Stock).Distinct()], others.Exists(other => Chooses(other.Request)))
        {
            SharesColumn = request.Column is not null && others.Exists(other => other.Request.Column == request.Column),
        };
    }

    private List<TableRequest> RequestsIn(Entry? stock) =>
        (stock as TableEntry)?[TableFiles.Supply] is { } supply ? files.RequestsIn(supply) : [];

    private sealed record Reader(string Stock, TableRequest Request, string File);
}
