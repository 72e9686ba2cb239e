using SvEir.Host.Models;
using SvEir.Host.Simulation;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Bench;

/// <summary>What one replicate asks of a GPU thread. The first two are sizes; the rest are for one day, on average.</summary>
/// <param name="TallyBytes">The part of the state that is copied back.</param>
/// <param name="BytesRead">Of the state. A slot counts once in each instruction that reads it; so too for writing.</param>
/// <param name="BytesTouched">Of the state. A slot counts once a day if it is read, and once if it is written.</param>
/// <param name="Instructions">Of the step program, not of the machine.</param>
internal sealed record KernelCost(
    int StateBytes, int TallyBytes, double BytesRead, double BytesWritten, double BytesTouched, double FloatOperations,
    double IntegerOperations, double Instructions);

/// <summary>Runs the real kernel one lane at a time, as a GPU thread does, and counts what it does. Stochastic runs only.</summary>
internal sealed class CountingBackend : IBackend
{
    private readonly Traffic reads = new(), writes = new();
    private long instructions, steps, days, onReals, onWords;
    private StepProgram? program;
    private float[] state = [];

    public string Name => "counting";

    public string Description => Name;

    public int Threads => 1;

    /// <summary>Over all that has been run. The set-up and the lead-in are spread over the days.</summary>
    public KernelCost Cost => new(
        program!.Slots * sizeof(float), (program.Slots - program.FirstTallySlot) * sizeof(float),
        Daily(reads.ByInstruction * sizeof(float)), Daily(writes.ByInstruction * sizeof(float)),
        Daily((reads.ByStep + writes.ByStep) * sizeof(float)), Daily(onReals), Daily(onWords), Daily(instructions));

    public void Run(IEnumerable<Batch> batches)
    {
        foreach (Batch batch in batches)
        {
            program = batch.Program;
            for (int lane = 0; lane < batch.Lanes; lane++)
            {
                state = new float[program.Slots];
                state[Slots.Replicate] = BitConverter.Int32BitsToSingle(batch.ReplicateOf(lane, leg: 0));
                (Operations.OnReals, Operations.OnWords) = (0, 0);
                for (int step = -1; step < program.Steps; step++)
                {
                    steps++;
                    Interpreter<Machine, Row, CountedReal, Sampled<CountedWord, CountedReal>>.Run(
                        new Machine(this, batch, lane), program.Sections, batch.Legs.Single().Seed, step, step + 1);
                }
                (onReals, onWords) = (onReals + Operations.OnReals, onWords + Operations.OnWords);
                days += program.Steps - program.Sections.LeadInDays;
                batch.Collect<float>(lane, 1, state.AsSpan(program.FirstTallySlot), 1);
            }
        }
    }

    public void Dispose() { }

    private double Daily(long total) => (double)total / days;

    private sealed class Traffic
    {
        private readonly Dictionary<int, (long Instruction, long Step)> latest = [];

        public long ByInstruction { get; private set; }

        public long ByStep { get; private set; }

        public void Touch(int slot, long instruction, long step)
        {
            (long Instruction, long Step) before = latest.GetValueOrDefault(slot);
            ByInstruction += before.Instruction == instruction ? 0 : 1;
            ByStep += before.Step == step ? 0 : 1;
            latest[slot] = (instruction, step);
        }
    }

    private readonly struct Row(CountingBackend owner, int first) : IRow<Row, CountedReal>
    {
        public CountedReal this[int element]
        {
            get
            {
                owner.reads.Touch(first + element, owner.instructions, owner.steps);
                return new(new Single1(owner.state[first + element]));
            }
            set
            {
                owner.writes.Touch(first + element, owner.instructions, owner.steps);
                owner.state[first + element] = value.Lane.Value;
            }
        }

        public Row Skip(int elements) => new(owner, first + elements);
    }

    private readonly struct Machine(CountingBackend owner, Batch batch, int lane) : IMachine<Row, CountedReal>
    {
        public int Vectors => 1;

        public Row Row(int slot) => new(owner, slot);

        public ref readonly Instruction Instruction(int index)
        {
            owner.instructions++;
            return ref batch.Program.Code[index];
        }

        public int SegmentOf(int step) => batch.Program.Segments[step];

        public bool IsShared(int coefficient) => true;

        public CountedReal SharedCoefficient(int coefficient, int element) => Coefficient(coefficient, element, 0);

        public CountedReal Coefficient(int coefficient, int element, int vector) =>
            new(new Single1(batch.Pool<float>()[batch.Offsets[batch.FirstOffsetOf(lane) + coefficient] + element]));

        public bool TryRunLaneByLane(in Instruction x, int step) => false;
    }
}
