using SvEir.Host.Numerics;

namespace SvEir.Host.Inputs.Tables.Totals;

/// <summary>How well one member of a breakdown matches the sum of some others.</summary>
/// <param name="Bits">Minus the log, base 2, of the chance that unrelated numbers would match as well.</param>
/// <param name="Exact">Whether nine values in ten match to their last digit, allowing for rounding, and the rest nearly do.</param>
/// <param name="Near">Whether it is the sum but for a remainder, such as the people of unknown age.</param>
internal readonly record struct SumMatch(double Bits, bool Exact, bool Near);

/// <summary>
/// The arithmetic of totals. Each member of a breakdown, such as a region, has a value for each key, such as a date; NaN stands for none.
/// </summary>
internal sealed class Sums
{
    /// <summary>A match is believed if chance would give one as good less than once in 256 tables.</summary>
    public const double Convincing = 8;

    private const int MostDecimals = 9;

    // Fractions are often printed to five or six digits. Counts that were rounded one by one differ from their total by far less than 0.1%.
    private const double PrintedPrecision = 2e-5, MostRounding = 1e-3;

    // A total may hold people whom no part does: 2% either way, or 10% if it is never below its parts.
    private const double NearShare = 0.02, RemainderShare = 0.1;

    // Some split into q or fewer shares fits unrelated parts of a total T about q * q times in T. So q is tried up to the root of T over
    // these odds, which need not be long where every key shows the same split.
    private const double MostShares = 100, OddsForOneKey = 256, OddsForEveryKey = 4;

    private readonly IReadOnlyList<double[]> members;

    /// <summary>The last decimal place in use.</summary>
    private readonly double step;

    public Sums(IReadOnlyList<double[]> members)
    {
        this.members = members;
        step = StepOf(members);
    }

    /// <summary>How far a total of this size may be from the sum of so many parts by rounding alone.</summary>
    public double Tolerance(double total, int parts)
    {
        double relative = step == 1 ? 1e-12 : PrintedPrecision;
        return Math.Min(parts * step / 2, MostRounding * Math.Abs(total)) + relative * Math.Abs(total);
    }

    public SumMatch Compare(int total, IReadOnlyList<int> parts)
    {
        double bits = 0, looseBits = 0, size = 0, deviation = 0;
        int compared = 0, agreeing = 0;
        bool neverBelow = true;
        // Keys whose values are in the same proportions, as in a made-up table, count as one.
        HashSet<(float, float)> proportions = [];
        int? telling = KeyOfFixedSplit(total, parts);
        for (int key = 0; key < members[total].Length; key++)
        {
            double stated = members[total][key];
            double[] known = [.. parts.Select(part => members[part][key]).Where(double.IsFinite)];
            double sum = known.Sum();
            if (double.IsNaN(stated) || known.Length == 0 || (stated == 0 && sum == 0))
            {
                continue;
            }
            double gap = Math.Abs(stated - sum);
            bool agrees = gap <= Tolerance(stated, known.Length);
            (compared, agreeing) = (compared + 1, agreeing + (agrees ? 1 : 0));
            (size, deviation) = (size + Math.Abs(stated), deviation + gap);
            neverBelow &= agrees || stated > sum;
            if (telling is not null && key != telling)
            {
                continue;
            }
            double? share = agrees ? RoundShare(known, telling is null ? OddsForOneKey : OddsForEveryKey) : null;
            if (proportions.Add(Proportions(known, stated, share)))
            {
                double grain = Math.Max(Grain(known), share ?? 0);
                double surprise = Portable.Log2(Math.Max(1, Math.Abs(stated) / Math.Max(grain, 2 * gap)));
                bits += agrees ? surprise : 0;
                looseBits += surprise;
            }
        }
        bool close = compared > 0 && deviation <= NearShare * size;
        bool exact = close && 10 * agreeing >= 9 * compared;
        bool near = close || (compared > 2 && neverBelow && deviation <= RemainderShare * size);
        return new SumMatch(exact ? bits : looseBits, exact, near);
    }

    private static double StepOf(IReadOnlyList<double[]> members)
    {
        int decimals = 0;
        foreach (double value in members.SelectMany(member => member).Where(double.IsFinite))
        {
            while (decimals < MostDecimals && Math.Round(value, decimals) != value)
            {
                decimals++;
            }
        }
        return decimals == 0 ? 1 : Portable.Pow(10, -decimals);
    }

    private static (float Largest, float Smallest) Proportions(double[] parts, double total, double? share)
    {
        double InShares(double value) => share is { } size ? Math.Round(value / size) : value;
        return ((float)(InShares(parts.Max()) / InShares(total)), (float)(InShares(parts.Min()) / InShares(total)));
    }

    /// <summary>Where two or more keys all split the total alike but for rounding, the largest, which stands for them all.</summary>
    private int? KeyOfFixedSplit(int total, IReadOnlyList<int> parts)
    {
        double[] totals = members[total];
        int[] keys = [.. Enumerable.Range(0, totals.Length).Where(key => totals[key] > 0)];
        if (keys.Length < 2)
        {
            return null;
        }
        int largest = keys.MaxBy(key => totals[key]);
        // The part and the total are rounded at both keys, each by up to half a step.
        bool IsInStep(double[] part, int key) => Math.Abs(part[key] - part[largest] * totals[key] / totals[largest]) <= 2 * step;
        return parts.All(part => keys.All(key => IsInStep(members[part], key))) ? largest : null;
    }

    /// <summary>The size of one share, if the parts are a few whole shares each but for rounding, as 10% and 20% are.</summary>
    private double? RoundShare(double[] parts, double odds)
    {
        double sum = parts.Sum();
        double most = Math.Min(MostShares, Math.Sqrt(sum / step / odds));
        for (int shares = 2; shares <= most; shares++)
        {
            double size = sum / shares;
            if (Array.TrueForAll(parts, part => Math.Abs(Math.IEEERemainder(part, size)) <= step))
            {
                return size;
            }
        }
        return null;
    }

    /// <summary>The greatest common divisor of the values. Round numbers, such as boxes of doses, add up by chance more often.</summary>
    private double Grain(double[] values)
    {
        double grain = 0;
        foreach (double value in values)
        {
            for (double rest = Math.Round(Math.Abs(value) / step); rest > 0;)
            {
                (grain, rest) = (rest, grain % rest);
            }
        }
        return Math.Max(grain, 1) * step;
    }
}
