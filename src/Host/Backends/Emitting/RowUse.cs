using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Emitting;

/// <summary>The slots that instructions read and write as rows. Rings, stages' weights and tallies are not rows.</summary>
internal static class RowUse
{
    public static bool IsOnCohorts(Instruction x) => x.Op is Op.Carry or Op.Enter or Op.Due or Op.Retain or Op.NextDay;

    /// <summary>Whether it tells apart the groups that cross age.</summary>
    public static bool IsOnGroups(Instruction x) =>
        x.Op is Op.MixGroups or Op.TotalAlong or Op.LargestAlong || (x.Op == Op.Mix && x.D != x.Width);

    public static IEnumerable<int> Reads(Instruction x)
    {
        IEnumerable<int> Rows(params int[] rows) => rows.SelectMany(row => Enumerable.Range(row, x.Width));
        IEnumerable<int> Cohorts(int first) => Enumerable.Range(first, x.Width * x.E);
        return x.Op switch
        {
            Op.Spread => [x.A],
            Op.Carry => [.. Cohorts(x.A), .. Cohorts(x.B), .. Rows(x.C)],
            Op.Enter => [.. Cohorts(x.A), .. Rows(x.B)],
            Op.Due => [.. Cohorts(x.A), .. Rows(x.B, x.C)],
            Op.Retain => [.. Cohorts(x.A), .. Rows(x.B, x.C, x.D)],
            Op.NextDay => Cohorts(x.A),
            _ => Rows(Operands(x)),
        };
    }

    public static IEnumerable<int> Writes(Instruction x)
    {
        int slots = x.Op switch
        {
            Op.Dither or Op.Remember or Op.Watch or Op.TallySum or Op.TallyMax or Op.TallyLast => 0,
            Op.Total or Op.Largest => 1,
            Op.Carry or Op.Enter or Op.Retain or Op.NextDay => x.Width * x.E,
            _ => x.Width,
        };
        IEnumerable<int> target = Enumerable.Range(x.Target, slots);
        return x.Fused.HasFlag(Fused.Takes) ? target.Concat(Enumerable.Range(x.A, x.Width)) : target;
    }

    /// <summary>The slots that some code reads before it writes them, and those of the later ones that it leaves alone.</summary>
    public static HashSet<int> LiveBefore(IEnumerable<Instruction> code, IEnumerable<int> liveAfter)
    {
        HashSet<int> live = [.. liveAfter];
        foreach (Instruction x in code.Reverse())
        {
            live.ExceptWith(Writes(x));
            live.UnionWith(Reads(x));
        }
        return live;
    }

    /// <summary>The rows that an instruction reads, in the order of its formula.</summary>
    public static int[] Operands(Instruction x) => x.Op switch
    {
        Op.Load or Op.Recall or Op.Dither => [],
        Op.Copy or Op.Exp or Op.Expm1 or Op.Log or Op.Log1p or Op.Sqrt or Op.Floor or Op.ToReal => [x.A],
        Op.Total or Op.Largest or Op.Older or Op.Mix or Op.Round or Op.Remember or Op.Release => [x.A],
        Op.TotalAlong or Op.LargestAlong or Op.MixGroups or Op.TallySum or Op.TallyMax or Op.TallyLast => [x.A],
        Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Min or Op.Max or Op.Plus or Op.Minus or Op.Lesser => [x.A, x.B],
        Op.Portion => [x.A, x.B],
        Op.Admit => [x.A, x.D],
        Op.Fma or Op.PlusOfPlus or Op.Watch => [x.A, x.B, x.C],
        Op.IfLess or Op.FmaOfProduct => [x.A, x.B, x.C, x.D],
        Op.FmaOfFma => [x.A, x.B, x.C, x.D, x.E],
        Op.Draw => OperandsOfDraw(x),
        _ => throw new NotSupportedException($"a compiled kernel does not know the operands of {x.Op}"),
    };

    private static int[] OperandsOfDraw(Instruction x)
    {
        List<int> rows = [x.A, x.B];
        if (x.Fused.HasFlag(Fused.Scales))
        {
            rows.Add(x.E);
        }
        if (x.Fused.HasFlag(Fused.Adds))
        {
            rows.Add(x.Target);
        }
        return [.. rows];
    }
}
