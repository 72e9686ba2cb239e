using System.Text;

namespace SvEir.Host.Storage;

/// <summary>
/// The one way in which files reach a result's folder. They are written in a hidden workspace inside it, and then renamed into place:
/// one by one with <see cref="Publish"/>, or all or none with <see cref="Commit"/>. Nothing is written before the first of them.
/// A name is relative to the folder, and has forward slashes.
/// </summary>
internal sealed class StagedFolder(string location, Disk disk) : IDisposable
{
    public const string Hidden = ".sveir-writing";

    private const string CheckpointSuffix = ".checkpoint";

    private readonly string hidden = Path.Combine(location, Hidden);
    private readonly bool existed = Directory.Exists(location);
    private readonly List<string> staged = [];
    private readonly Lock gate = new();
    private Workspace? workspace;
    private FileStream? reservation;
    private bool dropsCheckpoints;

    public string Location => location;

    /// <summary>The files that wait for <see cref="Commit"/>, in the order in which they will arrive.</summary>
    public IReadOnlyList<string> Staged => staged;

    public bool IsReservedByAnother => reservation is null && FileLock.IsHeld(ReservationFile);

    private string ReservationFile => Path.Combine(hidden, "lock");

    private Workspace Own
    {
        get
        {
            lock (gate)
            {
                return workspace ??= new Workspace(hidden, disk);
            }
        }
    }

    private Swap OwnSwap => SwapOf(Own.Location);

    /// <summary>Undoes a commit that was cut short. Whatever reads a folder calls this first; it writes nothing otherwise.</summary>
    public static void Restore(string location)
    {
        using var folder = new StagedFolder(location, Disk.Local);
        if (Directory.Exists(folder.hidden) && Disk.Local.List(folder.hidden).Any(folder.HoldsPendingSwap))
        {
            folder.TakeTurn().Dispose();
        }
    }

    public string PathOf(string name) => Path.Combine(location, name);

    /// <summary>The names in the folder or in a subfolder, as they are now on any machine.</summary>
    public string[] List(string subfolder = "")
    {
        string[] top = [.. disk.List(location).Where(name => name != Hidden)];
        return subfolder == "" ? top : disk.List(PathOf(subfolder));
    }

    /// <summary>Asks to be the only writer. Where there are no locks this always succeeds, and the last to commit wins.</summary>
    public bool TryReserve()
    {
        workspace ??= new Workspace(hidden, disk);
        reservation = FileLock.TryTake(ReservationFile, FileOptions.DeleteOnClose);
        return reservation is not null;
    }

    /// <summary>Until it is disposed, no other writer has a turn. What dead writers left is settled and cleared away first.</summary>
    public IDisposable TakeTurn()
    {
        Own.BeginTurn();
        var turn = new Turn(Own);
        try
        {
            foreach (string other in Own.Others)
            {
                SwapOf(other).Settle();
            }
            Own.RemoveAbandoned();
            return turn;
        }
        catch
        {
            turn.Dispose();
            throw;
        }
    }

    public Stream Create(string name)
    {
        string path = OwnSwap.StagedPath(name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        staged.Add(name);
        return File.Create(path);
    }

    public void WriteText(string name, string text)
    {
        using Stream stream = Create(name);
        stream.Write(Encoding.UTF8.GetBytes(text));
    }

    public void WriteTable(string name, params IReadOnlyList<Column> columns)
    {
        using Stream stream = Create(name);
        ParquetOutput.Write(stream, columns);
    }

    /// <summary>Puts one file in place at once, whole or not at all. From any thread.</summary>
    /// <param name="durable">Whether it is forced to the disk first.</param>
    public void Publish(string name, Action<Stream> write, bool durable = true)
    {
        string temporary = Path.Combine(Own.Location, $"{Guid.NewGuid():N}.tmp");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                write(stream);
                stream.Flush(flushToDisk: durable);
            }
            disk.Move(temporary, PathOf(name), overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    public void PublishText(string name, string text) => Publish(name, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Unfinished work. It lies beside the workspaces, so it outlives its writer but is no part of a result.</summary>
    public void SaveCheckpoint(string name, byte[] bytes) => Publish($"{Hidden}/{name}{CheckpointSuffix}", stream => stream.Write(bytes));

    /// <summary>Null if there is none.</summary>
    public byte[]? ReadCheckpoint(string name)
    {
        string path = Path.Combine(hidden, name + CheckpointSuffix);
        return File.Exists(path) ? File.ReadAllBytes(path) : null;
    }

    /// <summary>They stay until the result that they led to is safely in place.</summary>
    public void DropCheckpointsOnCommit() => dropsCheckpoints = true;

    /// <summary>Within a turn. Puts every staged file in place, or else leaves the folder as it was.</summary>
    /// <param name="withdrawn">Files that go before any other is touched, in this order, whether or not they are replaced.</param>
    public void Commit(params IReadOnlyList<string> withdrawn)
    {
        if (staged.Select(PathOf).FirstOrDefault(Directory.Exists) is { } obstacle)
        {
            throw new InputException($"the folder '{obstacle}' is in the way of a file of the result; move it. Nothing was changed.");
        }
        string[] leaving = [.. withdrawn.Union(staged.SkipLast(1)).Where(name => File.Exists(PathOf(name)))];
        try
        {
            OwnSwap.Run(leaving, staged);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            OwnSwap.Settle();
            throw new IOException($"cannot replace the files in '{location}', so they are left as they were. If a program has one of "
                + $"them open, close it and try again. {error.Message}", error);
        }
        staged.Clear();
        if (dropsCheckpoints)
        {
            Array.ForEach(Directory.GetFiles(hidden, $"*{CheckpointSuffix}"), File.Delete);
        }
    }

    /// <summary>A swap that could not be undone stays for the next command.</summary>
    public void Dispose()
    {
        if (workspace is null)
        {
            return;
        }
        reservation?.Dispose();
        workspace.Dispose();
        if (Directory.Exists(workspace.Location) && !OwnSwap.IsPending)
        {
            Directory.Delete(workspace.Location, recursive: true);
        }
        Disk.RemoveIfEmpty(hidden);
        if (!existed)
        {
            Disk.RemoveIfEmpty(location);
        }
    }

    private Swap SwapOf(string workspaceFolder) => new(location, workspaceFolder, disk);

    private bool HoldsPendingSwap(string entry) => SwapOf(Path.Combine(hidden, entry)).IsPending;

    private sealed class Turn(Workspace holder) : IDisposable
    {
        public void Dispose() => holder.EndTurn();
    }
}
