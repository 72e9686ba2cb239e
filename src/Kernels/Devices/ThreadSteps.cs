using ILGPU;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Kernels.Devices;

/// <summary>
/// What a compiled kernel calls to run an instruction for one age group of one lane. Rows are values here; rings, weights and
/// tallies stay in the state, where a slot is that of the age group and the next row is a width further on.
/// </summary>
internal static class ThreadSteps<R, C> where R : unmanaged, IReal<R> where C : ICounting<R>
{
    public static ThreadRow<R> State(ArrayView<R> state, int lane, int lanes) => new(state, lane, lanes);

    public static Launch OneStep(Launch launch, int step) => new(launch.Lanes, step, step + 1, launch.Sections, launch.Seed, launch.Zero);

    public static R Read(ThreadRow<R> state, int slot) => state[slot];

    public static void Write(ThreadRow<R> state, int slot, R value) => state[slot] = value;

    public static R Coefficient(ArrayView<R> pool, int index) => pool[index];

    public static int Index(ArrayView<int> indices, int index) => indices[index];

    public static int RingLength(R coefficient) => Rings<ThreadRow<R>, R, C>.Length(coefficient);

    public static R Release(R people, ThreadRow<R> state, int stage, int width, int days, int step, R dither, int key)
    {
        if (!C.Any(people))
        {
            return 0;
        }
        R due = state[stage + (StageRows.Cohorts + step % days) * width];
        R weight = state[stage + StageRows.Weight * width], emptyOn = state[stage + StageRows.EmptyOn * width];
        return TimedStage<ThreadRow<R>, R, C>.Leaving(people, due, weight, emptyOn, R.Of(step), dither, key);
    }

    public static R Admit(R staying, R entrants, ThreadRow<R> state, int stage, int width, int days, int step)
    {
        R all = C.Plus(staying, entrants);
        ThreadRow<R> rows = state.Skip(stage);
        if (TimedStage<ThreadRow<R>, R, C>.IsInUse(all, rows[StageRows.Weight * width]))
        {
            new Admission<ThreadRow<R>, R>(rows, width, days, step).Join(0, C.ToReal(staying), C.ToReal(entrants));
        }
        return all;
    }

    public static void Watch(ThreadRow<R> state, int tally, R lower, R higher, R people, int day) =>
        Tallies<ThreadRow<R>, R>.Note<C>(tally, state, lower, higher, people, R.Of(day + 1));

    public static void TallySum(ThreadRow<R> state, int tally, int width, R value) =>
        Tallies<ThreadRow<R>, R>.Add(0, state.Skip(tally), state.Skip(tally + width), value);

    /// <param name="continues">Not zero if the day before was in the same segment.</param>
    public static void TallyMax(ThreadRow<R> state, int tally, int continues, R value) =>
        state[tally] = continues == 0 ? value : R.Max(value, state[tally]);

    public static int Continues(ArrayView<int> segments, int step, int day) => day > 0 && segments[step - 1] == segments[step] ? 1 : 0;

    /// <summary>The instructions that read other age groups or whole rows of cohorts, by the interpreter's loops over the state.</summary>
    [MethodImpl(NoInlining)]
    public static void OnRows(
        ArrayView<R> slots, int lane, int lanes, ArrayView<Instruction> code, ArrayView<int> segments, ArrayView<R> pool,
        ArrayView<int> offsets, int firstOffset, int index, int step)
    {
        var machine = new ThreadMachine<R>(slots, lane, lanes, code, segments, pool, offsets, firstOffset);
        Instruction x = code[index];
        ThreadRow<R> state = machine.Row(0), target = machine.Row(x.Target), a = machine.Row(x.A);
        switch (x.Op)
        {
            case Op.Total: AcrossAges<ThreadRow<R>, R>.Reduce<Formulas<R, C>.Add>(x.Width, 1, target, a); break;
            case Op.Largest: AcrossAges<ThreadRow<R>, R>.Reduce<Formulas<R, C>.Max>(x.Width, 1, target, a); break;
            case Op.TotalAlong: AcrossAges<ThreadRow<R>, R>.ReduceAlong<Formulas<R, C>.Add>(x, 1, target, a); break;
            case Op.LargestAlong: AcrossAges<ThreadRow<R>, R>.ReduceAlong<Formulas<R, C>.Max>(x, 1, target, a); break;
            case Op.Older: AcrossAges<ThreadRow<R>, R>.Older(x.Width, 1, target, a); break;
            case Op.Mix or Op.MixGroups: MatrixProduct<ThreadMachine<R>, ThreadRow<R>, R>.Apply(ref machine, x, step); break;
            case Op.Carry: Cohorts<ThreadRow<R>, R>.Carry(x, 1, state); break;
            case Op.Enter: Cohorts<ThreadRow<R>, R>.Enter(x, 1, state); break;
            case Op.Due: Cohorts<ThreadRow<R>, R>.Due(x, 1, state); break;
            case Op.Retain: Cohorts<ThreadRow<R>, R>.Retain(x, 1, state); break;
            case Op.NextDay: Cohorts<ThreadRow<R>, R>.NextDay(x, 1, state); break;
        }
    }
}
