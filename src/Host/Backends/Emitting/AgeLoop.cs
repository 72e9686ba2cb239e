using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Emitting;

/// <summary>Neighbouring instructions that share one loop over the age groups; or one that needs whole rows.</summary>
/// <param name="First">The place of its first instruction in the program.</param>
/// <param name="Stores">By instruction: the rows that it is the last in the loop to write, and that are read after the loop.</param>
internal sealed record AgeLoop(int First, Instruction[] Code, ILookup<int, int> Stores)
{
    /// <summary>Longer loops keep so many rows at hand that registers spill.</summary>
    private const int MostInstructions = 60;

    public bool NeedsWholeRows => IsOnWholeRows(Code[0]);

    public static AgeLoop[] Cut(KernelCode code, Range section)
    {
        // From the end backwards, since what a loop must store depends on what comes after it.
        Stack<AgeLoop> loops = [];
        HashSet<int> live = code.Lasting();
        for (int end = section.End.Value; end > section.Start.Value; end = loops.Peek().First)
        {
            int first = end - 1;
            while (first > section.Start.Value && end - first < MostInstructions && ShareALoop(code.Code[first - 1], code.Code[first]))
            {
                first--;
            }
            Instruction[] loop = code.Code[first..end];
            loops.Push(new AgeLoop(first, loop, LastWrites(loop, live)));
            live = RowUse.LiveBefore(loop, live);
        }
        return [.. loops];
    }

    private static bool IsOnWholeRows(Instruction x) =>
        x.Op is Op.Total or Op.Largest or Op.Older or Op.Mix || RowUse.IsOnGroups(x) || RowUse.IsOnCohorts(x);

    private static bool ShareALoop(Instruction x, Instruction next) => x.Width == next.Width && !IsOnWholeRows(x) && !IsOnWholeRows(next);

    private static ILookup<int, int> LastWrites(Instruction[] loop, HashSet<int> liveAfter)
    {
        SortedDictionary<int, int> lastWriter = [];
        foreach ((int index, Instruction x) in loop.Index())
        {
            foreach (int[] row in RowUse.Writes(x).Chunk(x.Width).Where(liveAfter.Overlaps))
            {
                lastWriter[row[0]] = index;
            }
        }
        return lastWriter.ToLookup(write => write.Value, write => write.Key);
    }
}
