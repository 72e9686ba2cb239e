using System.Buffers.Binary;
using System.Reflection;
using System.Runtime.CompilerServices;
using Parquet.Meta;
using SvEir.Host.Text;

namespace SvEir.Host.Inputs.Tables.Formats;

/// <summary>Checks a Parquet file's metadata before Parquet.Net trusts it.</summary>
internal static class ParquetFooter
{
    // One row group is held in memory at a time. Arrow writes groups of 1,048,576 rows, and DuckDB of 122,880.
    private const int MostGroupBytes = 1 << 30, MostGroupCells = 128_000_000;

    private const int TailBytes = 8, MostFooterBytes = 128 << 20;

    public static void Check(string path, Stream file)
    {
        FileMetaData footer = Read(file);
        int columns = footer.Schema.Count - 1;
        TableLimits.Check(path, rows: 1, columns);
        foreach (RowGroup group in footer.RowGroups)
        {
            double bytes = group.Columns.Sum(chunk => (double)(chunk.MetaData?.TotalUncompressedSize ?? 0));
            if (bytes > MostGroupBytes || Math.Abs((double)group.NumRows) * Math.Max(columns, 1) > MostGroupCells)
            {
                throw new InputException(new Place(path), $"a row group is larger than the limit of {MostGroupBytes >> 30} GB unpacked or "
                    + $"{MostGroupCells:N0} cells. Save the file with smaller row groups, or as CSV.");
            }
        }
        if (footer.RowGroups.Sum(group => group.NumRows) > TableLimits.MostLines)
        {
            throw new InputException(
                new Place(path), $"the file has more than the limit of {TableLimits.MostLines:N0} rows. Save the part that you need.");
        }
    }

    /// <summary>
    /// Parquet.Net parses the footer from a copy, out of the guard's reach, so its internal parser is first run on the guarded bytes.
    /// </summary>
    public static FileMetaData Read(Stream file)
    {
        byte[] tail = Last(file, (int)Math.Min(TailBytes, file.Length));
        int length = tail.AsSpan().EndsWith("PAR1"u8) ? BinaryPrimitives.ReadInt32LittleEndian(tail) : 0;
        if (length <= 0 || length > Math.Min(file.Length - TailBytes, MostFooterBytes))
        {
            throw new EndOfStreamException("Its end is missing.");
        }
        const BindingFlags Internal = BindingFlags.Static | BindingFlags.NonPublic | BindingFlags.DoNotWrapExceptions;
        MethodInfo read = typeof(FileMetaData).GetMethod("Read", Internal)!;
        using var footer = new GuardedStream(new MemoryStream(Last(file, length + TailBytes), 0, length));
        object? parser = Activator.CreateInstance(read.GetParameters()[0].ParameterType, footer);
        return (FileMetaData)read.Invoke(null, Internal, null, [parser], null)!;
    }

    private static byte[] Last(Stream file, int count)
    {
        byte[] bytes = new byte[count];
        file.Seek(-count, SeekOrigin.End);
        file.ReadExactly(bytes);
        return bytes;
    }
}

/// <summary>In damaged metadata, Parquet.Net reads past the end for ever, or recurses without bound.</summary>
internal sealed class GuardedStream(Stream inner) : ReadOnlyStream(inner)
{
    public override bool CanSeek => true;

    public override int Read(Span<byte> buffer) => Inner.Read(buffer);

    public override int ReadByte()
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        int next = Inner.ReadByte();
        if (next < 0)
        {
            throw new EndOfStreamException("It ends too soon.");
        }
        return next;
    }
}
