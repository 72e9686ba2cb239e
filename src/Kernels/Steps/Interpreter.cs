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
            (int first, int end) = (sections.LeadInEnd, sections.DayEnd);
            if (step < 0)
            {
                (first, end) = (0, sections.SetUpEnd);
            }
            else if (day < 0)
            {
                (first, end) = (sections.SetUpEnd, sections.LeadInEnd);
            }
            for (int index = first; index < end; index++)
            {
                Execute(ref machine, in machine.Instruction(index), seed, step, day);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    public static void Execute(ref TMachine machine, in Instruction x, Seed seed, int step, int day)
    {
        int vectors = machine.Vectors, n = x.Width * vectors;
        TRow target = machine.Row(x.Target), a = machine.Row(x.A), b = machine.Row(x.B);
        switch (x.Op)
        {
            case Op.Copy: Elementwise<TRow, R>.Map<Formulas<R, C>.Copy>(n, target, a); break;
            case Op.Add: Elementwise<TRow, R>.Map<Formulas<R, C>.Add>(n, target, a, b); break;
            case Op.Subtract: Elementwise<TRow, R>.Map<Formulas<R, C>.Subtract>(n, target, a, b); break;
            case Op.Multiply: Elementwise<TRow, R>.Map<Formulas<R, C>.Multiply>(n, target, a, b); break;
            case Op.Divide: Elementwise<TRow, R>.Map<Formulas<R, C>.Divide>(n, target, a, b); break;
            case Op.Min: Elementwise<TRow, R>.Map<Formulas<R, C>.Min>(n, target, a, b); break;
            case Op.Max: Elementwise<TRow, R>.Map<Formulas<R, C>.Max>(n, target, a, b); break;
            case Op.Fma: Elementwise<TRow, R>.Fma(n, target, a, b, machine.Row(x.C)); break;
            case Op.IfLess: Elementwise<TRow, R>.IfLess(n, target, a, b, machine.Row(x.C), machine.Row(x.D)); break;
            case Op.Exp: Elementwise<TRow, R>.Map<Formulas<R, C>.Exp>(n, target, a); break;
            case Op.Expm1: Elementwise<TRow, R>.Map<Formulas<R, C>.Expm1>(n, target, a); break;
            case Op.Log: Elementwise<TRow, R>.Map<Formulas<R, C>.Log>(n, target, a); break;
            case Op.Log1p: Elementwise<TRow, R>.Map<Formulas<R, C>.Log1p>(n, target, a); break;
            case Op.Sqrt: Elementwise<TRow, R>.Map<Formulas<R, C>.Sqrt>(n, target, a); break;
            case Op.Floor: Elementwise<TRow, R>.Map<Formulas<R, C>.Floor>(n, target, a); break;
            case Op.Plus: Elementwise<TRow, R>.Map<Formulas<R, C>.Plus>(n, target, a, b); break;
            case Op.Minus: Elementwise<TRow, R>.Map<Formulas<R, C>.Minus>(n, target, a, b); break;
            case Op.Lesser: Elementwise<TRow, R>.Map<Formulas<R, C>.Lesser>(n, target, a, b); break;
            case Op.ToReal: Elementwise<TRow, R>.Map<Formulas<R, C>.ToReal>(n, target, a); break;
            case Op.PlusOfPlus: Elementwise<TRow, R>.MapTwice<Formulas<R, C>.Plus>(n, target, a, b, machine.Row(x.C)); break;
            case Op.FmaOfProduct: Elementwise<TRow, R>.FmaOfProduct(n, target, a, b, machine.Row(x.C), machine.Row(x.D)); break;
            case Op.FmaOfFma: Elementwise<TRow, R>.FmaOfFma(n, target, a, b, machine.Row(x.C), machine.Row(x.D), machine.Row(x.E)); break;

            case Op.Total: AcrossAges<TRow, R>.Reduce<Formulas<R, C>.Add>(n, vectors, target, a); break;
            case Op.Largest: AcrossAges<TRow, R>.Reduce<Formulas<R, C>.Max>(n, vectors, target, a); break;
            case Op.TotalAlong: AcrossAges<TRow, R>.ReduceAlong<Formulas<R, C>.Add>(x, vectors, target, a); break;
            case Op.LargestAlong: AcrossAges<TRow, R>.ReduceAlong<Formulas<R, C>.Max>(x, vectors, target, a); break;
            case Op.Spread: AcrossAges<TRow, R>.Spread(n, vectors, target, a); break;
            case Op.Older: AcrossAges<TRow, R>.Older(n, vectors, target, a); break;
            case Op.Load: AcrossAges<TRow, R>.Load(ref machine, x.Width, target, x.A, x.B * step, x.C); break;
            case Op.Mix or Op.MixGroups: MatrixProduct<TMachine, TRow, R>.Apply(ref machine, x, step); break;

            case Op.Draw: Draws<TRow, R, C>.Draw(x, vectors, machine.Row(0), day, seed); break;
            case Op.Dither: Draws<TRow, R, C>.Dither(vectors, machine.Row(0), day, seed); break;
            case Op.Round: Draws<TRow, R, C>.Round(x.Width, vectors, target, a, machine.Row(0), x.D); break;
            case Op.Portion: Draws<TRow, R, C>.Portion(x, vectors, machine.Row(0)); break;

            case Op.Recall or Op.Remember or Op.Release or Op.Admit:
                if (x.E == 0 || !machine.TryRunLaneByLane(x, step))
                {
                    int days = x.E == 0 ? x.C : Rings<TRow, R, C>.Length(machine.SharedCoefficient(x.E - 1, 0));
                    Rings<TRow, R, C>.Run(x, vectors, machine.Row(0), days, step);
                }
                break;

            case Op.Carry: Cohorts<TRow, R>.Carry(x, vectors, machine.Row(0)); break;
            case Op.Enter: Cohorts<TRow, R>.Enter(x, vectors, machine.Row(0)); break;
            case Op.Due: Cohorts<TRow, R>.Due(x, vectors, machine.Row(0)); break;
            case Op.Retain: Cohorts<TRow, R>.Retain(x, vectors, machine.Row(0)); break;
            case Op.NextDay: Cohorts<TRow, R>.NextDay(x, vectors, machine.Row(0)); break;

            case Op.Watch: Tallies<TRow, R>.Watch<C>(n, machine.Row(x.D), a, b, machine.Row(x.C), day); break;
            case Op.TallySum: Tallies<TRow, R>.Sum(n, target.Skip(2 * n * machine.SegmentOf(step)), a); break;
            default:
                bool continues = x.Op == Op.TallyMax && day > 0 && machine.SegmentOf(step - 1) == machine.SegmentOf(step);
                target = target.Skip(n * machine.SegmentOf(step));
                Elementwise<TRow, R>.Map<Formulas<R, C>.Max>(n, target, a, continues ? target : a);
                break;
        }
    }
}
