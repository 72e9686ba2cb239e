using System.Runtime.CompilerServices;
using SvEir.Host.Backends.Emitting;
using SvEir.Host.Models;
using SvEir.Kernels.Devices;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Cpu;

/// <summary>
/// The day of a large deterministic program, with its runs of elementwise instructions compiled to loops for one width of block.
/// The interpreter would pass over memory once for each of them.
/// </summary>
internal sealed class FusedDay
{
    /// <summary>
    /// Beyond about this many values, the JIT stops keeping them in registers. A formula that it must inline counts for more.
    /// </summary>
    private const int MostInALoop = 300, InlinedCost = 10;

    private readonly (int First, FusedLoop? Loop)[] stretches;

    private FusedDay((int, FusedLoop?)[] stretches) => this.stretches = stretches;

    public static FusedDay Compile<R>(StepProgram program, int vectors) where R : unmanaged, IReal<R>
    {
        List<(int First, int End)> runs = Runs(program.Code, program.Sections.LeadInEnd, program.Sections.DayEnd);
        bool[] stores = Stores(program.Code, runs);
        FusedLoop? LoopOf(int first, int end) => end - first == 1
            ? null
            : LoopWriter<R>.Write([.. Enumerable.Range(first, end - first).Select(index => (program.Code[index], stores[index]))], vectors);
        return new FusedDay([.. runs.Select(run => (run.First, LoopOf(run.First, run.End)))]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<R, T, C>(BlockMachine<R, T> machine, nint state, int leadInDays, int endStep)
        where R : unmanaged, IReal<R, T> where T : unmanaged where C : ICounting<R>
    {
        for (int step = leadInDays; step < endStep; step++)
        {
            foreach ((int first, FusedLoop? loop) in stretches)
            {
                if (loop is null)
                {
                    Interpreter<BlockMachine<R, T>, BlockRow<R>, R, C>.Execute(
                        ref machine, machine.Instruction(first), default, step, step - leadInDays);
                }
                else
                {
                    loop(state, step - leadInDays);
                }
            }
        }
    }

    private static bool IsFusable(Op op) => op is Op.Copy or Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Min or Op.Max
        or Op.Plus or Op.Minus or Op.Fma or Op.IfLess or Op.FmaOfProduct or Op.FmaOfFma or Op.PlusOfPlus or Op.Watch;

    /// <summary>Cuts the day into runs that can share a loop, and single instructions that cannot.</summary>
    private static List<(int First, int End)> Runs(Instruction[] code, int start, int stop)
    {
        static int CostOf(Op op) => op is Op.Min or Op.Max or Op.Divide or Op.IfLess or Op.Watch ? InlinedCost : 1;
        bool Fuses(int index, int width) => index < stop && code[index].Width == width && IsFusable(code[index].Op);

        List<(int, int)> runs = [];
        for (int first = start, end = start; first < stop; first = end)
        {
            for (int cost = 0; cost < MostInALoop && Fuses(end, code[first].Width); end++)
            {
                cost += CostOf(code[end].Op);
            }
            end = Math.Max(end, first + 1);
            runs.Add((first, end));
        }
        return runs;
    }

    /// <summary>
    /// By instruction: whether its result is read after its run, that day or the next. The day is walked backwards twice, since
    /// what it starts by reading is only known at the end of the first walk.
    /// </summary>
    private static bool[] Stores(Instruction[] code, List<(int First, int End)> runs)
    {
        bool[] stores = new bool[code.Length];
        HashSet<int> live = [];
        foreach ((int first, int end) in runs.Concat(runs).Reverse())
        {
            HashSet<int> readAfter = [.. live];
            for (int index = end - 1; index >= first; index--)
            {
                Instruction x = code[index];
                if (x.Op != Op.Watch && IsFusable(x.Op))
                {
                    stores[index] = readAfter.Remove(x.Target);
                    live.Remove(x.Target);
                }

                // Any field of another instruction may be a row that it reads.
                live.UnionWith(IsFusable(x.Op) ? RowUse.Operands(x) : [x.Target, x.A, x.B, x.C, x.D, x.E]);
            }
        }
        return stores;
    }
}
