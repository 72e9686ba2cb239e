using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvEir.Host.Models;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Devices;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Cpu.Filtering;

/// <summary>
/// The state of one filter's particles, in blocks of one width that are each slot by lane. The spare lanes at the end run too, and
/// are never read.
/// </summary>
internal sealed unsafe class ParticleBlocks<R, C> : IDisposable where R : unmanaged, IReal<R, float> where C : ICounting<R>
{
    /// <summary>A thread that helps must have enough to do between two observations to repay waking it.</summary>
    private const int LeastBlocksToShare = 8;

    private readonly AlignedMemory stateMemory = new(), occupancyMemory = new();
    private float* state;
    private Occupancy* occupancy;
    private int blocks, vectors, width, slots;

    /// <summary>By particle: where its first slot is.</summary>
    private int[] places = [];

    private (int From, int To)[] moveRoom = [];

    private static int PerVector => sizeof(R) / sizeof(float);

    /// <summary>The particles and the spare lanes.</summary>
    public int Lanes => blocks * width;

    public void Start(FilterBatch batch)
    {
        if (places.Length != batch.Particles || slots != batch.Program.Slots)
        {
            Arrange(batch.Particles, batch.Program.Slots);
        }
        NativeMemory.Clear(state, (nuint)Lanes * (nuint)slots * sizeof(float));
    }

    /// <summary>Runs the steps up to a halt, on so many threads.</summary>
    public void Advance(FilterRun run, Halt halt, int firstReplicate, int threads)
    {
        if (threads > 1 && blocks >= LeastBlocksToShare)
        {
            AdvanceSideBySide(run, halt, firstReplicate, threads);
            return;
        }
        Advance(run, halt, firstReplicate, 0, blocks);
    }

    /// <summary>One slot of every lane.</summary>
    public void Read(int slot, Span<double> values)
    {
        for (int block = 0; block < blocks; block++)
        {
            TensorPrimitives.ConvertChecked<float, double>(Row(block, slot), values.Slice(block * width, width));
        }
    }

    public void Clear(int slot)
    {
        for (int block = 0; block < blocks; block++)
        {
            Row(block, slot).Clear();
        }
    }

    /// <summary>Copies some slots from each parent to its child, four rows at a time: whole particles would leave the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Copy(int[] copied, ReadOnlySpan<int> parents, ReadOnlySpan<int> children)
    {
        Span<(int From, int To)> moves = moveRoom.AsSpan(0, children.Length);
        for (int birth = 0; birth < moves.Length; birth++)
        {
            moves[birth] = (places[parents[birth]], places[children[birth]]);
        }

        // Past the end, the last row is copied again.
        int last = copied.Length - 1;
        for (int i = 0; i <= last; i += 4)
        {
            float* a = state + copied[i] * width, b = state + copied[Math.Min(i + 1, last)] * width;
            float* c = state + copied[Math.Min(i + 2, last)] * width, d = state + copied[Math.Min(i + 3, last)] * width;
            foreach ((int from, int to) in moves)
            {
                (a[to], b[to], c[to], d[to]) = (a[from], b[from], c[from], d[from]);
            }
        }
    }

    public void CollectFaults(FilterRun run)
    {
        int first = run.Batch.Program.FirstTallySlot;
        for (int block = 0; block * width < places.Length; block++)
        {
            var tallies = new ReadOnlySpan<float>(Block(block) + first * width, (slots - first) * width);
            run.Batch.CollectFaults(run, tallies, width, Math.Min(width, places.Length - block * width));
        }
    }

    public void Dispose()
    {
        stateMemory.Dispose();
        occupancyMemory.Dispose();
    }

    private void Arrange(int particles, int programSlots)
    {
        int allVectors = (particles + PerVector - 1) / PerVector;
        blocks = (allVectors + CpuBackend.MostVectors - 1) / CpuBackend.MostVectors;
        vectors = (allVectors + blocks - 1) / blocks;
        (width, slots) = (vectors * PerVector, programSlots);
        state = stateMemory.Reserve<float>((long)Lanes * slots);
        occupancy = occupancyMemory.Reserve<Occupancy>((long)blocks * slots);
        places = [.. Enumerable.Range(0, particles).Select(particle => particle / width * width * slots + particle % width)];
        moveRoom = new (int, int)[particles];
    }

    private void AdvanceSideBySide(FilterRun run, Halt halt, int firstReplicate, int threads) =>
        Workers.SideBySide(threads, blocks, (first, end) => Advance(run, halt, firstReplicate, first, end));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(FilterRun run, Halt halt, int firstReplicate, int firstBlock, int endBlock)
    {
        StepProgram program = run.Batch.Program;
        fixed (Instruction* code = program.Code)
        fixed (int* segments = program.Segments, offsets = run.Offsets)
        fixed (float* pool = run.Batch.Pool.Numbers<float>())
        {
            for (int block = firstBlock; block < endBlock; block++)
            {
                int* replicates = (int*)Block(block) + Slots.Replicate * width;
                for (int lane = 0, lanes = width, first = firstReplicate + block * lanes; lane < lanes; lane++)
                {
                    replicates[lane] = first + lane;
                }

                // All lanes have one point, so every coefficient is shared and no lane has offsets of its own.
                var machine = new BlockMachine<R, float>(Block(block), vectors, code, segments, pool, offsets: null, shared: offsets);
                var stepper = new SparseStepper<R, float, C>(machine, occupancy + (nint)block * slots, run.Batch.Seed);
                stepper.Run(program, halt.FirstStep, halt.EndStep);
            }
        }
    }

    private float* Block(int block) => state + (nint)block * slots * width;

    private Span<float> Row(int block, int slot) => new(Block(block) + slot * width, width);
}
