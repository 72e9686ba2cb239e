using System.IO.Compression;
using System.Reflection;
using Parquet;
using Parquet.Schema;
using RowGroup = Parquet.Meta.RowGroup;

namespace SvEir.Host.Storage;

/// <summary>A column of strings, doubles, ints, longs or dates.</summary>
internal sealed record Column(string Name, Array Values)
{
    public static Column Of<TRow, T>(string name, IReadOnlyList<TRow> rows, Func<TRow, T> cell)
    {
        var values = new T[rows.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = cell(rows[i]);
        }
        return new Column(name, values);
    }
}

/// <summary>Writes a Parquet file, a row group at a time. The same columns always give the same bytes.</summary>
internal sealed class ParquetOutput(Stream stream, params (string Key, string Value)[] metadata) : IDisposable
{
    /// <summary>The version of the result tables, and its key in each file's metadata.</summary>
    public const string Format = "1", FormatKey = "sveir_format";

    private ParquetWriter? writer;
    private DataField[] fields = [];

    public static void Write(Stream stream, params IReadOnlyList<Column> columns)
    {
        using var file = new ParquetOutput(stream);
        file.Append(columns);
    }

    /// <summary>The first call sets the schema.</summary>
    public void Append(params IReadOnlyList<Column> columns)
    {
        writer ??= Start(columns);
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        foreach ((DataField field, Column column) in fields.Zip(columns))
        {
            Task written = column.Values switch
            {
                string[] words => group.WriteAsync(field, words),
                double[] reals => group.WriteAsync<double>(field, reals),
                int[] counts => group.WriteAsync<int>(field, counts),
                long[] counts => group.WriteAsync<long>(field, counts),
                _ => group.WriteAsync<DateOnly>(field, (DateOnly[])column.Values),
            };
            written.GetAwaiter().GetResult();
            if (column.Values is double[] values && HasNaN(values))
            {
                DropBoundsOfLastColumn(group);
            }
        }
        group.CompleteValidate();
    }

    /// <summary>Finishes the file, and leaves the stream open.</summary>
    public void Dispose() => writer?.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static bool HasNaN(double[] values) => values.AsSpan().Contains(double.NaN);

    /// <summary>
    /// Parquet.Net would give NaN as the minimum and maximum, which the format forbids. Bounds of the other values would let DuckDB,
    /// which sorts NaN last, skip rows that match, so the column has none. The library has no option for that.
    /// </summary>
    private static void DropBoundsOfLastColumn(ParquetRowGroupWriter group)
    {
        FieldInfo description = typeof(ParquetRowGroupWriter).GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
            .Single(field => field.FieldType == typeof(RowGroup));
        var chunks = (RowGroup)description.GetValue(group)!;
        chunks.Columns[^1].MetaData!.Statistics = null;
    }

    private ParquetWriter Start(IReadOnlyList<Column> columns)
    {
        // Snappy, because every build of R's arrow reads it.
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy, CompressionLevel = CompressionLevel.Fastest };
        foreach (Column column in columns.Where(column => column.Values is string[]))
        {
            options.ColumnEncodingHints[column.Name] = EncodingHint.Dictionary;
        }
        fields = [.. columns.Select(column => new DataField(column.Name, column.Values.GetType().GetElementType()!))];
        ParquetWriter started = ParquetWriter.CreateAsync(new ParquetSchema(fields), stream, options).GetAwaiter().GetResult();
        started.CustomMetadata = metadata.Prepend((FormatKey, Format)).ToDictionary();
        return started;
    }
}
