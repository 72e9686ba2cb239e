namespace SvEir.Host.Analyses.Optimization;

/// <summary>Every position that a search has tried.</summary>
/// <param name="evaluate">Scores a batch of positions, in order. No position is asked for twice.</param>
/// <param name="limit">The most positions to try.</param>
internal sealed class TrialLog(Func<IReadOnlyList<int[]>, IEnumerable<Trial>> evaluate, int limit)
{
    private readonly OrderedDictionary<int[], Trial> tried = new(Lattice.SamePosition);

    /// <summary>In the order tried.</summary>
    public IReadOnlyList<Trial> Trials => tried.Values;

    public int Limit => limit;

    public bool IsFull => tried.Count >= limit;

    public Trial? Find(int[] position) => tried.GetValueOrDefault(position);

    /// <summary>The trials of these positions, as far as the limit allows. Those that are new are evaluated as one batch.</summary>
    public List<Trial> Try(IEnumerable<int[]> positions)
    {
        int[][] asked = [.. positions];
        IEnumerable<int[]> untried = asked.Where(position => !tried.ContainsKey(position)).Distinct(Lattice.SamePosition);
        int[][] batch = [.. untried.Take(limit - tried.Count)];
        if (batch.Length > 0)
        {
            foreach (Trial trial in evaluate(batch))
            {
                tried.Add(trial.Position, trial);
            }
        }
        return [.. asked.TakeWhile(tried.ContainsKey).Select(position => tried[position])];
    }

    /// <summary>Changes what is known of every trial.</summary>
    public void Regrade(Func<Trial, Trial> change)
    {
        for (int i = 0; i < tried.Count; i++)
        {
            tried.SetAt(i, change(tried.GetAt(i).Value));
        }
    }
}
