using Parquet;
using Parquet.Schema;
using SvEir.Host.Inputs.Tables.Formats;
using SvEir.Host.Text;

namespace SvEir.Host.Storage;

/// <summary>Reads back what <see cref="ParquetOutput"/> wrote, a row group at a time.</summary>
internal sealed class ParquetInput : IDisposable
{
    private readonly string path;
    private readonly Stream file;
    private readonly ParquetReader reader;

    public ParquetInput(string path)
    {
        this.path = path;

        // Another run may replace the file meanwhile.
        file = new GuardedStream(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        try
        {
            ParquetFooter.Read(file);
            reader = ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
            Columns = [.. reader.Schema.DataFields.Select(field => (field.Name, TypeOf(field)))];
        }
        // The library reports a damaged file through exceptions of many types.
        catch (Exception error)
        {
            file.Dispose();
            throw Damaged(error);
        }
        if (reader.CustomMetadata.GetValueOrDefault(ParquetOutput.FormatKey) is { } format && format != ParquetOutput.Format)
        {
            file.Dispose();
            throw new InputException(
                new Place(path), $"format {format} needs a newer sveir; this one reads formats up to {ParquetOutput.Format}.");
        }
    }

    /// <summary>A type is text, number, integer or date.</summary>
    public IReadOnlyList<(string Name, string Type)> Columns { get; }

    /// <summary>A cell is a string, a number or a date.</summary>
    public IEnumerable<object?[]> Rows()
    {
        for (int group = 0; group < reader.RowGroupCount; group++)
        {
            Array[] columns = ReadGroup(group);
            for (int row = 0; row < columns[0].Length; row++)
            {
                object?[] cells = new object?[columns.Length];
                for (int column = 0; column < cells.Length; column++)
                {
                    cells[column] = CellOf(columns[column], row);
                }
                yield return cells;
            }
        }
    }

    public void Dispose() => file.Dispose();

    private static object? CellOf(Array column, int row) => column switch
    {
        double[] reals => reals[row],
        string[] words => words[row],
        DateTime[] days => DateOnly.FromDateTime(days[row]),
        _ => column.GetValue(row),
    };

    private static string TypeOf(DataField field) => Type.GetTypeCode(field.ClrType) switch
    {
        TypeCode.Double => "number",
        TypeCode.Int32 or TypeCode.Int64 => "integer",
        TypeCode.DateTime => "date",
        _ => "text",
    };

    private static async Task<Array> ReadAsync(ParquetRowGroupReader group, DataField field)
    {
        switch (Type.GetTypeCode(field.ClrType))
        {
            case TypeCode.Double: return await ReadAsync<double>(group, field);
            case TypeCode.Int32: return await ReadAsync<int>(group, field);
            case TypeCode.Int64: return await ReadAsync<long>(group, field);
            case TypeCode.DateTime: return await ReadAsync<DateTime>(group, field);
            default:
                string?[] words = new string?[group.RowCount];
                await group.ReadAsync(field, words.AsMemory());
                return words;
        }
    }

    private static async Task<Array> ReadAsync<T>(ParquetRowGroupReader group, DataField field) where T : struct
    {
        var values = new T[group.RowCount];
        await group.ReadAsync<T>(field, values.AsMemory());
        return values;
    }

    private Array[] ReadGroup(int index)
    {
        try
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            if (group.RowCount == 0)
            {
                return [Array.Empty<string>()];
            }
            return Array.ConvertAll(reader.Schema.DataFields, field => ReadAsync(group, field).GetAwaiter().GetResult());
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw Damaged(error);
        }
    }

    private InputException Damaged(Exception error) => new(new Place(path), $"this table is damaged. {error.Message}");
}
