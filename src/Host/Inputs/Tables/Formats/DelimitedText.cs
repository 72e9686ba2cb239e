using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Text;

namespace SvEir.Host.Inputs.Tables.Formats;

/// <summary>The rows of CSV and its relatives.</summary>
internal sealed class DelimitedText : RowReader
{
    private readonly TableRequest request;
    private readonly Stream stream;
    private readonly TextDecoder decoder;
    private readonly TextWindow window;
    private readonly FieldSplitter splitter;
    private readonly bool canReopen;
    private readonly List<FieldRange> unpacked = [];

    private List<FieldRange> fields;
    private int rowLength, nextLine = 1;

    /// <summary>Whether this is Eurostat's bulk layout; null until the first row shows it.</summary>
    private bool? packed;

    public DelimitedText(TableRequest request, Stream stream, bool canReopen)
    {
        (this.request, this.stream, this.canReopen) = (request, stream, canReopen);
        string path = request.Path;
        decoder = new TextDecoder(stream, path);
        window = new TextWindow(decoder);
        window.Advance(0);
        while (request.SkipRows.Contains(nextLine) && !window.Ahead.IsEmpty)
        {
            window.Advance(LineLength() + 1);
            nextLine++;
        }
        if (window.Ahead.TrimStart() is ['{', ..] or ['[', '{' or '[' or '\n', ..] or ['<', '!' or '?' or 'h', ..])
        {
            throw new InputException(new Place(path), "this looks like JSON, HTML or XML. Tables are read from CSV, TSV, xlsx or Parquet.");
        }
        char separator = Separators.Of(window.Ahead);
        Grid = new Grid(path) { Separator = separator };
        splitter = new FieldSplitter(separator, request.AnyWidth ? int.MaxValue : TableLimits.MostColumns);
        fields = splitter.Fields;
    }

    public override Grid Grid { get; }

    public override int Width => fields.Count;

    public override bool Next()
    {
        for (window.Advance(rowLength); !window.Ahead.IsEmpty; window.Advance(rowLength))
        {
            if (SplitRow() && !IsMarkdown())
            {
                UnpackKeys();
                return true;
            }
        }
        if (decoder.Guessed)
        {
            Grid.Notes.Insert(0, "The file is not Unicode, so it was read as Windows-1252. If names look wrong, save it as UTF-8.");
        }
        return false;
    }

    public override ReadOnlySpan<char> TextAt(int column) => window.Ahead.Slice(fields[column].Start, fields[column].Length);

    public override TableCell CellAt(int column)
    {
        ReadOnlySpan<char> text = TextAt(column);
        bool escaped = fields[column].Quoted && text.Contains('"');
        return Shared(escaped ? text.ToString().Replace("\"\"", "\"") : text);
    }

    public override long CountRows(long most)
    {
        if (!canReopen)
        {
            return 0;
        }
        using Stream again = TableFormat.OpenText(Grid.Source);
        var text = new TextDecoder(again, Grid.Source);
        long lines = 0;
        for (ReadOnlySpan<char> piece = text.Next(); !piece.IsEmpty && lines <= most; piece = text.Next())
        {
            lines += piece.Count('\n');
        }
        return lines;
    }

    public override void Dispose() => stream.Dispose();

    private int LineLength()
    {
        int length = window.Ahead.IndexOf('\n');
        return length < 0 ? window.Ahead.Length : length;
    }

    /// <summary>False for a line that the user skips. It is not split, so that a stray quote in it does no harm.</summary>
    private bool SplitRow()
    {
        Line = nextLine;
        bool wanted = !request.SkipRows.Contains(Line);
        int length = wanted ? splitter.Split(window.Ahead) : LineLength();
        if (length > TableLimits.LongestLine)
        {
            throw Error($"the line is longer than the limit of {TableLimits.LongestLine >> 20} MB.");
        }
        if (wanted && splitter.Unclosed)
        {
            throw Error($"a quotation mark opens here and is not closed. {request.AdviseSkipping(Line)}");
        }
        if (Line > TableLimits.MostLines)
        {
            throw Error($"the file has more than the limit of {TableLimits.MostLines:N0} lines. Save the part that you need.");
        }
        fields = splitter.Fields;
        if (!request.AnyWidth)
        {
            TableLimits.Check(Grid.Source, rows: 1, fields.Count);
        }
        nextLine += 1 + window.Ahead[..length].Count('\n');
        rowLength = length + 1;
        return wanted;
    }

    /// <summary>The fence around a table that was pasted from a document, or the rule under its header.</summary>
    private bool IsMarkdown() =>
        TextAt(0).StartsWith("```") || (Grid.Separator == '|' && !window.Ahead[..(rowLength - 1)].ContainsAnyExcept("|-: "));

    /// <summary>In Eurostat's bulk layout, `sex,age,geo\time` heads the first column, and flags follow values, as in `12 p`.</summary>
    private void UnpackKeys()
    {
        if (packed is null && rowLength > 1)
        {
            packed = Grid.Separator == '\t' && TextAt(0).Contains(',') && TextAt(0).Contains('\\');
            if (packed.Value)
            {
                Grid.Notes.Add("Split the keys in the first column at their commas, and dropped the flags after values.");
            }
        }
        if (packed != true)
        {
            return;
        }
        unpacked.Clear();
        ReadOnlySpan<char> keys = Before('\\', TextAt(0));
        foreach (Range key in keys.Split(','))
        {
            (int offset, int length) = key.GetOffsetAndLength(keys.Length);
            unpacked.Add(new FieldRange(fields[0].Start + offset, length));
        }
        for (int column = 1; column < fields.Count; column++)
        {
            unpacked.Add(fields[column] with { Length = Before(' ', TextAt(column)).Length });
        }
        fields = unpacked;
    }

    private static ReadOnlySpan<char> Before(char mark, ReadOnlySpan<char> text) => text.Contains(mark) ? text[..text.IndexOf(mark)] : text;

    private InputException Error(string message) => new(new Place(Grid.Source, Line), message);
}
