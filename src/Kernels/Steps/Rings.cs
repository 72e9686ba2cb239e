using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Steps;

/// <summary>The operations on a ring, which has a row for each day of a stay or lag.</summary>
internal static class Rings<TRow, R, C> where TRow : struct, IRow<TRow, R> where R : unmanaged, IReal<R> where C : ICounting<R>
{
    /// <summary>A ring's length, from its coefficient. A lane with no point of its own has zeros there.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Length(R coefficient) => R.FirstWhole(R.Max(coefficient, 1));

    /// <param name="days">The ring's length, in all these lanes.</param>
    [MethodImpl(AggressiveInlining)]
    public static void Run(in Instruction x, int vectors, TRow state, int days, int step)
    {
        int n = x.Width * vectors;
        TRow target = state.Skip(x.Target * vectors), a = state.Skip(x.A * vectors), ring = state.Skip(x.B * vectors);
        switch (x.Op)
        {
            case Op.Recall: Elementwise<TRow, R>.Map<Formulas<R, C>.Copy>(n, target, ring.Skip(step % days * n)); break;
            case Op.Remember: Elementwise<TRow, R>.Map<Formulas<R, C>.Copy>(n, ring.Skip(step % days * n), a); break;
            case Op.Release: TimedStage<TRow, R, C>.Release(x, vectors, state, days, step); break;
            default: TimedStage<TRow, R, C>.Admit(n, target, a, state.Skip(x.D * vectors), ring, days, step); break;
        }
    }
}
