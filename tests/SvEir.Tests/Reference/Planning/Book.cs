namespace SvEir.Tests.Reference.Planning;

/// <summary>People by subgroup, under whatever else tells them apart.</summary>
internal sealed class Book<TKey> : Dictionary<TKey, double[]> where TKey : notnull
{
    /// <summary>Of a count: what is left when all of it has been taken, but for rounding.</summary>
    private const double Residue = 1e-12;

    public static double Sum(IEnumerable<KeyValuePair<TKey, double[]>> entries, int subgroup) =>
        entries.Sum(entry => entry.Value[subgroup]);

    /// <summary>Takes one subgroup's people from each turn in order, evenly from its entries, and tells how many each gave.</summary>
    public static List<(TKey Key, double People)> TakeInTurn(IEnumerable<KeyValuePair<TKey, double[]>[]> turns, int subgroup, double wanted)
    {
        List<(TKey, double)> taken = [];
        double noise = Residue * wanted;
        foreach (KeyValuePair<TKey, double[]>[] turn in turns)
        {
            if (wanted <= noise)
            {
                break;
            }
            double there = Sum(turn, subgroup), share = there <= wanted + noise ? 1 : wanted / there;
            wanted -= share * there;
            foreach ((TKey key, double[] people) in turn.Where(entry => entry.Value[subgroup] > 0))
            {
                taken.Add((key, share * people[subgroup]));
                people[subgroup] *= 1 - share;
            }
        }
        return taken;
    }

    public void Enter(TKey key, double[] more)
    {
        if (Array.TrueForAll(more, people => people == 0))
        {
            return;
        }
        TryAdd(key, new double[more.Length]);
        double[] sum = this[key];
        for (int subgroup = 0; subgroup < sum.Length; subgroup++)
        {
            sum[subgroup] += more[subgroup];
        }
    }

    public void Enter(TKey key, int subgroups, int subgroup, double more)
    {
        if (!TryGetValue(key, out double[]? sum))
        {
            sum = this[key] = new double[subgroups];
        }
        sum[subgroup] += more;
    }

    public void DropEmpty()
    {
        foreach (TKey key in Keys.Where(key => Array.TrueForAll(this[key], people => people == 0)).ToArray())
        {
            Remove(key);
        }
    }
}
