using SvEir.Host.Simulation;

namespace SvEir.Host.Backends;

internal static class BatchRuns
{
    /// <summary>
    /// Sends each batch where <paramref name="choose"/> says. Neighbours that go to one place go together, so that preparing
    /// one still overlaps running another.
    /// </summary>
    /// <param name="recover">If given, it finishes the work of a device that fails, and the rest goes on.</param>
    public static void Dispatch(IEnumerable<Batch> batches, Func<Batch, IBackend> choose, Action<DeviceException>? recover = null)
    {
        using IEnumerator<Batch> source = batches.GetEnumerator();
        IBackend? chosen = null;
        while (chosen is not null || Advance())
        {
            try
            {
                chosen!.Run(Neighbours(chosen));
            }
            catch (DeviceException error) when (recover is not null)
            {
                recover(error);
                chosen = chosen is null ? null : choose(source.Current);
            }
        }

        bool Advance() => (chosen = source.MoveNext() ? choose(source.Current) : null) is not null;

        // Here and above, 'chosen' is for the batch that has been taken from the source and not yet handed on.
        IEnumerable<Batch> Neighbours(IBackend backend)
        {
            while ((chosen is not null || Advance()) && chosen == backend)
            {
                chosen = null;
                yield return source.Current;
            }
        }
    }
}
