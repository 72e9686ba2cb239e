using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Steps;

/// <summary>The one kernel: advances every lane of a machine through a step program, in lockstep. It allocates nothing.</summary>
internal static class Interpreter<TMachine, TRow, R, C>
    where TMachine : struct, IMachine<TRow, R>
    where TRow : struct, IRow<TRow, R>
    where R : unmanaged, IReal<R>
    where C : ICounting<R>
{
    [MethodImpl(AggressiveOptimization)]
    public static void Run(TMachine machine, Sections sections, Seed seed, int firstStep, int endStep)
    {
        for (int step = firstStep; step < endStep; step++)
        {
            int day = step - sections.LeadInDays;
            int first = step < 0 ? 0 : day < 0 ? sections.SetUpEnd : sections.LeadInEnd;
            int end = step < 0 ? sections.SetUpEnd : day < 0 ? sections.LeadInEnd : sections.DayEnd;
            for (int index = first; index < end; index++)
            {
                Execute(ref machine, machine.Instruction(index), seed, step, day);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Execute(ref TMachine machine, Instruction x, Seed seed, int step, int day)
    {
        int vectors = machine.Vectors, n = x.Width * vectors;
        TRow target = machine.Row(x.Target), a = machine.Row(x.A), b = machine.Row(x.B), state = machine.Row(0);
        switch (x.Op)
        {
            case Op.Copy: Map<Elementwise<R, C>.Copy>(n, target, a, a, a, a); break;
            case Op.Add: Map<Elementwise<R, C>.Add>(n, target, a, b, a, a); break;
            case Op.Subtract: Map<Elementwise<R, C>.Subtract>(n, target, a, b, a, a); break;
            case Op.Multiply: Map<Elementwise<R, C>.Multiply>(n, target, a, b, a, a); break;
            case Op.Divide: Map<Elementwise<R, C>.Divide>(n, target, a, b, a, a); break;
            case Op.Min: Map<Elementwise<R, C>.Min>(n, target, a, b, a, a); break;
            case Op.Max: Map<Elementwise<R, C>.Max>(n, target, a, b, a, a); break;
            case Op.Fma: Map<Elementwise<R, C>.Fma>(n, target, a, b, machine.Row(x.C), a); break;
            case Op.IfLess: Map<Elementwise<R, C>.IfLess>(n, target, a, b, machine.Row(x.C), machine.Row(x.D)); break;
            case Op.Exp: Map<Elementwise<R, C>.Exp>(n, target, a, a, a, a); break;
            case Op.Expm1: Map<Elementwise<R, C>.Expm1>(n, target, a, a, a, a); break;
            case Op.Log: Map<Elementwise<R, C>.Log>(n, target, a, a, a, a); break;
            case Op.Log1p: Map<Elementwise<R, C>.Log1p>(n, target, a, a, a, a); break;
            case Op.Sqrt: Map<Elementwise<R, C>.Sqrt>(n, target, a, a, a, a); break;
            case Op.Floor: Map<Elementwise<R, C>.Floor>(n, target, a, a, a, a); break;
            case Op.Plus: Map<Elementwise<R, C>.Plus>(n, target, a, b, a, a); break;
            case Op.Minus: Map<Elementwise<R, C>.Minus>(n, target, a, b, a, a); break;
            case Op.Lesser: Map<Elementwise<R, C>.Lesser>(n, target, a, b, a, a); break;
            case Op.ToReal: Map<Elementwise<R, C>.ToReal>(n, target, a, a, a, a); break;

            case Op.Total: AcrossAges<TRow, R>.Reduce<Elementwise<R, C>.Add>(n, vectors, target, a); break;
            case Op.Largest: AcrossAges<TRow, R>.Reduce<Elementwise<R, C>.Max>(n, vectors, target, a); break;
            case Op.Spread: AcrossAges<TRow, R>.Spread(n, vectors, target, a); break;
            case Op.Older: AcrossAges<TRow, R>.Older(n, vectors, target, a); break;
            case Op.Load: AcrossAges<TRow, R>.Load(ref machine, x.Width, target, x.A, x.B * step, x.C); break;
            case Op.Mix: AcrossAges<TRow, R>.Mix(ref machine, x.Width, target, a, x.B, x.C * step); break;

            case Op.Draw: Draws<TRow, R, C>.Draw(x.Width, vectors, target, a, b, state, day, x.C, x.D, seed); break;
            case Op.Dither: Draws<TRow, R, C>.Dither(vectors, state, day, seed); break;
            case Op.Round: Draws<TRow, R, C>.Round(x.Width, vectors, target, a, state, x.D); break;
            case Op.Portion: Draws<TRow, R, C>.Portion(x.Width, vectors, target, a, b, state, x.D); break;

            case Op.Recall: Map<Elementwise<R, C>.Copy>(n, target, b.Skip(step % x.C * n), a, a, a); break;
            case Op.Remember: Map<Elementwise<R, C>.Copy>(n, b.Skip(step % x.C * n), a, a, a, a); break;
            case Op.Release: TimedStage<TRow, R, C>.Release(x.Width, vectors, target, a, b, state, x.C, step, x.D); break;
            case Op.Admit: TimedStage<TRow, R, C>.Admit(n, target, a, machine.Row(x.D), b, x.C, step); break;

            case Op.TallySum: Tallies<TRow, R>.Sum(n, target.Skip(2 * n * machine.SegmentOf(step)), a); break;
            default:
                bool continues = x.Op == Op.TallyMax && day > 0 && machine.SegmentOf(step - 1) == machine.SegmentOf(step);
                target = target.Skip(n * machine.SegmentOf(step));
                Map<Elementwise<R, C>.Max>(n, target, a, continues ? target : a, a, a);
                break;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Map<F>(int n, TRow target, TRow a, TRow b, TRow c, TRow d) where F : IFormula<R>
    {
        for (int i = 0; i < n; i++)
        {
            target[i] = F.Of(a[i], b[i], c[i], d[i]);
        }
    }
}
