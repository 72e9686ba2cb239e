using SvEir.Host.Analyses.Sweeps;
using SvEir.Host.Scenarios;
using SvEir.Host.Storage;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses;

/// <summary>The tables in a result's folder: each Parquet file that its manifest lists, and a sweep's folders of parts.</summary>
internal sealed class StoredTables
{
    private const string Ending = ".parquet";

    private readonly string folder;
    private readonly StoredSweep? sweep;
    private readonly string[] names;

    public StoredTables(string folder)
    {
        this.folder = folder;
        if (!Directory.Exists(folder))
        {
            throw new InputException(new Place(folder), "there is no such folder; give the folder of a result, such as results/NAME.");
        }
        if (ResultFolder.ManifestIn(folder) is not { } manifest)
        {
            throw new InputException(new Place(folder), $"this folder is not a result: it has no {Manifest.FileName} that sveir wrote.");
        }
        IEnumerable<string> files = manifest.Files;
        if (manifest.Command == ResultFolder.Sweep)
        {
            sweep = new StoredSweep(folder, manifest);
            files = files.Union([PointTable.FileName]).Where(file => File.Exists(Path.Combine(folder, file)));
        }
        IEnumerable<string> tables = files.Where(file => Path.GetExtension(file) == Ending && Path.GetFileName(file) == file);
        names = [.. sweep?.Tables ?? [], .. tables.Select(file => file[..^Ending.Length])];
    }

    /// <summary>Each column of each table. A sweep's table has none until one of its parts is finished.</summary>
    public Listing Columns()
    {
        List<object?[]> rows = [];
        foreach (string table in names)
        {
            if (FilesOf(table).FirstOrDefault() is { } path)
            {
                using var file = new ParquetInput(path);
                rows.AddRange(file.Columns.Select(column => (object?[])[table, column.Name, column.Type]));
            }
        }
        return new Listing(["table", "column", "type"], rows);
    }

    /// <summary>A table's rows, which are read as they are asked for.</summary>
    /// <param name="partial">Whether a sweep may lack some of its parts.</param>
    public Listing Read(string table, bool partial, Action<string> note)
    {
        if (!names.Contains(table))
        {
            throw Spelling.Unknown(new Place(folder), "table", table, names);
        }
        string[] files = [.. FilesOf(table)];
        int parts = IsInParts(table) ? sweep!.Parts.Count : 1;
        if (files.Length < parts)
        {
            string lack = $"parts of {table} that are missing or damaged: {parts - files.Length:N0} of {parts:N0}.";
            if (!partial || files.Length == 0)
            {
                string other = files.Length == 0 ? "" : ", or give --partial for the others";
                throw new InputException(new Place(folder), $"{lack} Run the sweep again{other}.");
            }
            note($"Warning: {lack}");
        }
        using var first = new ParquetInput(files[0]);
        return new Listing([.. first.Columns.Select(column => column.Name)], files.SelectMany(RowsOf));
    }

    private static IEnumerable<object?[]> RowsOf(string path)
    {
        using var file = new ParquetInput(path);
        foreach (object?[] row in file.Rows())
        {
            yield return row;
        }
    }

    private bool IsInParts(string table) => sweep is not null && sweep.Tables.Contains(table);

    private IEnumerable<string> FilesOf(string table)
    {
        if (IsInParts(table))
        {
            return sweep!.WholeFiles(table);
        }
        string path = Path.Combine(folder, table + Ending);
        if (!File.Exists(path))
        {
            throw new InputException(new Place(path), "the result's manifest lists this file, but it is not there.");
        }
        return [path];
    }
}
