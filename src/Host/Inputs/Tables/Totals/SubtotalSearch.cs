using SvEir.Host.Numerics;

namespace SvEir.Host.Inputs.Tables.Totals;

/// <summary>
/// Finds the members of a breakdown that are sums of others. It goes from the smallest up and sets each sum aside, so that a country is
/// found as the sum of its districts once its regions are. Sets of parts are proposed on a few keys, and then tested on all.
/// </summary>
internal sealed class SubtotalSearch
{
    private const int ProbedKeys = 8, MostMembers = 5000;

    // Trying every set takes time that doubles with each member, so it stops here. That is enough for any set of 16 members.
    private const int StepsForOne = 200_000, StepsForAll = 4_000_000, MostTested = 50;

    // A match that chance would give in fewer than half of all tables is worth a word, though it is too weak to act on.
    private const double Doubtful = 1;

    private readonly IReadOnlyList<string> labels;
    private readonly Sums sums;

    /// <summary>Each member's values at the probed keys.</summary>
    private readonly double[][] probes;

    private readonly double[] sizes;

    private int stepsLeft = StepsForAll;

    public SubtotalSearch(IReadOnlyList<string> labels, IReadOnlyList<double[]> members, Sums sums)
    {
        (this.labels, this.sums) = (labels, sums);
        int[] keys = [.. Enumerable.Range(0, members[0].Length)
            .Where(key => !members.Any(member => member[key] < 0))
            .OrderByDescending(key => (members.Count(member => member[key] >= 0), members.Sum(member => OrZero(member[key]))))
            .Take(ProbedKeys)];
        probes = [.. members.Select(member => Array.ConvertAll(keys, key => OrZero(member[key])))];
        sizes = Array.ConvertAll(probes, probe => probe.Sum());
    }

    /// <summary>After <see cref="Find"/>, the members that are sums of others on too few values to be sure, with those others.</summary>
    public Dictionary<int, List<int>> Doubts { get; } = [];

    /// <summary>The members that are convincingly sums of two or more others.</summary>
    public List<int> Find()
    {
        List<int> found = [];
        List<int> left = [.. Enumerable.Range(0, probes.Length).Where(member => sizes[member] > 0)];
        if (left.Count > MostMembers)
        {
            return found;
        }
        foreach (int member in left.OrderBy(member => sizes[member]).ToArray())
        {
            List<int> smaller = left.FindAll(other => sizes[other] < sizes[member] && FitsIn(probes[other], probes[member]));
            if (smaller.Count > 1 && IsSum(member, smaller))
            {
                found.Add(member);
                left.Remove(member);
                Doubts.Remove(member);
            }
        }
        return found;
    }

    private static double OrZero(double value) => double.IsNaN(value) ? 0 : value;

    private static bool FitsIn(double[] part, double[] room, double slack = 0)
    {
        for (int key = 0; key < part.Length; key++)
        {
            if (part[key] > room[key] + slack)
            {
                return false;
            }
        }
        return true;
    }

    private bool IsSum(int total, List<int> candidates)
    {
        // The more sets are tried, the more a match must beat chance.
        double members = Portable.Log2(probes.Length);
        List<int> underItsCode = candidates.FindAll(part => labels[part].StartsWith(labels[total], StringComparison.Ordinal));
        if (Holds(total, underItsCode, members) || Runs(total, candidates).Take(MostTested).Any(run => Holds(total, run, 2 * members)))
        {
            return true;
        }
        double sets = Math.Min(candidates.Count, Portable.Log2(StepsForOne));
        return AnySets(total, candidates).Exists(set => Holds(total, set, members + sets));
    }

    private bool Holds(int total, List<int> parts, double bitsTried)
    {
        if (parts.Count < 2 || sums.Compare(total, parts) is not { Exact: true } match)
        {
            return false;
        }
        if (match.Bits >= Doubtful + bitsTried)
        {
            Doubts.TryAdd(total, parts);
        }
        return match.Bits >= Sums.Convincing + bitsTried;
    }

    private double Slack(int total, int parts) => probes[total].Sum(value => sums.Tolerance(value, parts));

    /// <summary>Members that follow one another in the file and are together about as large as the total.</summary>
    private IEnumerable<List<int>> Runs(int total, List<int> candidates)
    {
        double slack = Slack(total, candidates.Count), size = 0;
        for (int first = 0, last = 0; last < candidates.Count; last++)
        {
            size += sizes[candidates[last]];
            while (first < last && size > sizes[total] + slack)
            {
                size -= sizes[candidates[first++]];
            }
            if (size >= sizes[total] - slack)
            {
                yield return candidates[first..(last + 1)];
            }
        }
    }

    /// <summary>Depth first, from the largest part down, leaving a branch that overshoots at some key or can no longer reach.</summary>
    private List<List<int>> AnySets(int total, List<int> candidates)
    {
        int[] order = [.. candidates.OrderByDescending(part => sizes[part])];
        double[] remaining = new double[order.Length + 1];
        for (int i = order.Length - 1; i >= 0; i--)
        {
            remaining[i] = remaining[i + 1] + sizes[order[i]];
        }
        double slack = Slack(total, order.Length);
        double[] room = [.. probes[total]];
        int floor = Math.Max(0, stepsLeft - StepsForOne);
        List<List<int>> sets = [];
        List<int> chosen = [];
        Extend(0, sizes[total]);
        return sets;

        void Extend(int from, double wanted)
        {
            if (wanted <= slack)
            {
                sets.Add([.. chosen]);
            }
            for (int i = from; i < order.Length && remaining[i] >= wanted - slack && stepsLeft > floor && sets.Count < MostTested; i++)
            {
                stepsLeft--;
                if (FitsIn(probes[order[i]], room, slack / room.Length))
                {
                    Take(order[i], 1);
                    chosen.Add(order[i]);
                    Extend(i + 1, wanted - sizes[order[i]]);
                    chosen.RemoveAt(chosen.Count - 1);
                    Take(order[i], -1);
                }
            }
        }

        void Take(int part, int times)
        {
            for (int key = 0; key < room.Length; key++)
            {
                room[key] -= times * probes[part][key];
            }
        }
    }
}
