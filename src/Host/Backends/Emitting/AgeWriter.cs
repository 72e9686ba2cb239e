using SvEir.Kernels.Devices;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Emitting;

/// <summary>Writes instructions for one age group. A subclass says which group that is, and where its rows are kept.</summary>
internal abstract class AgeWriter(KernelFrame frame)
{
    protected KernelFrame Frame => frame;

    protected abstract Term Age { get; }

    /// <summary>The lane's state, for what an instruction keeps there.</summary>
    protected abstract Term State { get; }

    /// <summary>This age group's value in a row, which a later <see cref="Set"/> does not change.</summary>
    protected abstract Term Get(int row);

    protected abstract void Set(int row, Term value);

    /// <summary>Any instruction that reads no other age group.</summary>
    protected void WriteForAge(Instruction x)
    {
        Term[] operands = [.. RowUse.Operands(x).Select(Get)];
        switch (x.Op)
        {
            case Op.Dither:
                frame.Writer.Assign(frame.Dither, Sampler(nameof(ThreadSampler.Dither), frame.Replicate, frame.Day, frame.Seed));
                frame.Write(State, Slots.Dither, frame.Dither);
                break;
            case Op.Draw:
                Move(x, Drawn(x, operands[0], Chance(x)));
                break;
            case Op.Portion:
                Move(x, Term.Call(Draws, nameof(Draws<,,>.PortionOf), operands[0], operands[1], frame.Dither, Key(x)));
                break;
            case Op.Release:
                Move(x, Released(x, operands[0]));
                break;
            case Op.Remember:
                frame.Write(State, TodayInRing(x), operands[0]);
                break;
            case Op.Watch:
                frame.Writer.Do(frame.Call(nameof(ThreadSteps<,>.Watch), [State, x.D + Age, .. operands, frame.Day]));
                break;
            case Op.TallySum:
                frame.Writer.Do(frame.Call(nameof(ThreadSteps<,>.TallySum), State, Tally(x, rowsInASegment: 2), x.Width, operands[0]));
                break;
            case Op.TallyMax:
                frame.Writer.Do(frame.Call(nameof(ThreadSteps<,>.TallyMax), State, Tally(x), frame.Continues, operands[0]));
                break;
            case Op.TallyLast:
                frame.Write(State, Tally(x), operands[0]);
                break;
            default:
                Set(x.Target, ValueOf(x, operands));
                break;
        }
    }

    protected static Term Sampler(string name, params Term[] arguments) => Term.Call(typeof(ThreadSampler), name, arguments);

    protected Term Chance(Instruction draw) =>
        draw.Fused.HasFlag(Fused.Scales) ? frame.Formula(Op.Multiply, Get(draw.B), Get(draw.E)) : Get(draw.B);

    /// <summary>Hands those who move to the target, with the work that is fused to the move.</summary>
    protected void Move(Instruction x, Term people)
    {
        Term moved = frame.Writer.Keep(people);
        if (x.Fused.HasFlag(Fused.Takes))
        {
            Set(x.A, frame.Formula(Op.Minus, Get(x.A), moved));
        }
        Set(x.Target, x.Fused.HasFlag(Fused.Adds) ? frame.Formula(Op.Plus, Get(x.Target), moved) : moved);
    }

    private Type Draws => typeof(Draws<,,>).MakeGenericType(typeof(ThreadRow<>).MakeGenericType(frame.Real), frame.Real, frame.Counting);

    private Term ValueOf(Instruction x, Term[] operands) => x.Op switch
    {
        Op.Load => frame.Coefficient(frame.StartOf(x.A, x.B) + Age * x.C),
        Op.Round => Term.Call(frame.Counting, nameof(ICounting<>.Round), operands[0], frame.Dither, Key(x)),
        Op.Recall => frame.Read(State, TodayInRing(x)),

        // A known length would have the rare recount of the ring unrolled, at every stage.
        Op.Admit => frame.Call(
            nameof(ThreadSteps<,>.Admit), [.. operands, State, x.B + Age, x.Width, RingLength(x) + frame.HiddenZero, frame.Step]),
        _ => frame.Formula(x.Op, operands),
    };

    private Term Drawn(Instruction x, Term people, Term chance) => frame.Deterministic
        ? Term.Call(frame.Counting, nameof(Expected<Double1>.Mean), people, chance)
        : Sampler(nameof(ThreadSampler.Draw), people, chance, Age, frame.Replicate, frame.Day, x.C, x.D, frame.Seed);

    private Term Released(Instruction x, Term people) =>
        frame.Call(nameof(ThreadSteps<,>.Release), people, State, x.B + Age, x.Width, RingLength(x), frame.Step, frame.Dither, Key(x));

    private Term Key(Instruction x) => Term.Call(Draws, nameof(Draws<,,>.KeyOf), x.D, Age);

    private Term TodayInRing(Instruction x) => x.B + Age + frame.Step % RingLength(x) * x.Width;

    private Term RingLength(Instruction x) =>
        x.E == 0 ? x.C : frame.Call(nameof(ThreadSteps<,>.RingLength), frame.Coefficient(frame.StartOf(x.E - 1, 0)));

    private Term Tally(Instruction x, int rowsInASegment = 1) => x.Target + Age + frame.Segment * (rowsInASegment * x.Width);
}
