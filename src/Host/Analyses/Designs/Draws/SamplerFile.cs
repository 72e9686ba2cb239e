using System.Globalization;
using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Tables.Formats;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Designs.Draws;

/// <summary>The cells of one draw, in the columns that were asked for.</summary>
internal sealed record DrawRow(Place Place, string[] Cells);

/// <summary>A file as a sampler wrote it: with comments, warm-up, row names, or one chain after another.</summary>
internal sealed class SamplerFile : IDisposable
{
    private readonly string path;
    private readonly RowReader reader;

    /// <summary>What Stan's comments say of the chain that is being read, such as save_warmup = 1.</summary>
    private readonly Dictionary<string, string> stanSettings = [];

    private readonly List<DrawRow> chain = [];
    private bool hasAdapted;

    public SamplerFile(string path) => (this.path, reader) = (path, TableFormat.Open(new TableRequest(path) { AnyWidth = true }, []));

    public string[] Header { get; private set; } = [];

    public Place HeaderPlace { get; private set; }

    /// <summary>How many rows were not draws from the posterior.</summary>
    public int WarmUpRows { get; private set; }

    /// <summary>R's write.csv2 parts its fields with semicolons, and writes decimal commas.</summary>
    public bool HasDecimalCommas => reader.Grid.Separator == ';';

    public void ReadHeader()
    {
        if (!NextRow())
        {
            throw new InputException(new Place(path), "the file has no rows; expected a header of parameters, and a row for each draw.");
        }
        Header = AllCells();
        HeaderPlace = Here;
    }

    /// <summary>The draws of every chain.</summary>
    /// <param name="columns">Places in the header.</param>
    public List<DrawRow> ReadRows(IReadOnlyList<int> columns)
    {
        List<DrawRow> rows = [];
        int? rowNames = null;
        Dictionary<string, string> settings = new(stanSettings);
        while (NextRow())
        {
            if (reader.Width == Header.Length && columns.All(column => reader.CellAt(column).Text == Header[column]))
            {
                EndChain(rows, settings);
                settings = new(stanSettings);
                continue;
            }

            // R's write.table puts each row's name first, and nothing above it.
            rowNames ??= reader.Width == Header.Length + 1 && !reader.CellAt(Header.Length).IsBlank ? 1 : 0;
            int shift = rowNames.Value;
            CheckWidth(Header.Length + shift);
            chain.Add(new DrawRow(Here, [.. columns.Select(column => reader.CellAt(column + shift).Text)]));
            CheckSize((long)(rows.Count + chain.Count) * columns.Count);
        }
        EndChain(rows, settings);
        return rows;
    }

    /// <summary>The rows after the header, whole, for a file that has a parameter in each row.</summary>
    public List<DrawRow> ReadWholeRows()
    {
        List<DrawRow> rows = [];
        while (NextRow())
        {
            rows.Add(new DrawRow(Here, AllCells()));
            CheckSize((long)rows.Count * reader.Width);
        }
        return rows;
    }

    public void Dispose() => reader.Dispose();

    private Place Here => new(path, reader.Line);

    private static int WholeOf(Dictionary<string, string> settings, string key, int otherwise) =>
        int.TryParse(settings.GetValueOrDefault(key), CultureInfo.InvariantCulture, out int whole) ? whole : otherwise;

    /// <summary>The rows at a chain's start that are no draws, going by the settings above its header.</summary>
    private static int StatedWarmUp(Dictionary<string, string> settings)
    {
        if (settings.GetValueOrDefault("method") == "variational")
        {
            // The first row is the mean of the approximation.
            return 1;
        }
        if (settings.GetValueOrDefault("save_warmup") is not ("1" or "true") || settings.GetValueOrDefault("algorithm") == "fixed_param")
        {
            return 0;
        }
        int iterations = WholeOf(settings, "num_warmup", WholeOf(settings, "warmup", 0));
        int thin = Math.Max(1, WholeOf(settings, "thin", 1));
        return (int)(((long)iterations + thin - 1) / thin);
    }

    private string[] AllCells() => [.. reader.Cells().Select(cell => cell.Text)];

    /// <summary>Moves to the next row that is neither blank nor a comment.</summary>
    private bool NextRow()
    {
        while (reader.Next())
        {
            if (reader.Width > 0 && reader.TextAt(0).StartsWith('#'))
            {
                ReadComment(string.Join(' ', AllCells()).TrimStart('#', ' '));
            }
            else if (Enumerable.Range(0, reader.Width).Any(column => !reader.CellAt(column).IsBlank))
            {
                return true;
            }
        }
        return false;
    }

    private void ReadComment(string comment)
    {
        if (comment.StartsWith("Adaptation terminated", StringComparison.Ordinal))
        {
            WarmUpRows += chain.Count;
            chain.Clear();
            hasAdapted = true;
        }
        else if (comment.Split('=', 2, StringSplitOptions.TrimEntries) is [string key, string value])
        {
            stanSettings[key] = value.Split(' ')[0];
        }
    }

    private void EndChain(List<DrawRow> rows, Dictionary<string, string> settings)
    {
        int warmUp = hasAdapted ? 0 : Math.Clamp(StatedWarmUp(settings), 0, chain.Count);
        WarmUpRows += warmUp;
        rows.AddRange(chain.Skip(warmUp));
        chain.Clear();
        hasAdapted = false;
    }

    private void CheckWidth(int expected)
    {
        bool hasMore = Enumerable.Range(0, reader.Width).Skip(expected).Any(column => !reader.CellAt(column).IsBlank);
        if (reader.Width < expected || hasMore)
        {
            throw new InputException(Here, $"this row has {reader.Width} cells, but the others have {expected}. Was the file cut short?");
        }
    }

    private void CheckSize(long values)
    {
        if (values > DrawTable.MaxValues)
        {
            throw new InputException(Here, $"the draws pass the limit of {DrawTable.MaxValues:N0} values here; thin them first.");
        }
    }
}
