using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SvEir.Host.Models;
using SvEir.Kernels.Devices;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Cpu;

/// <summary>What is known of a row of people since it was last written.</summary>
internal enum Occupancy : byte { Unknown, Empty, Occupied }

/// <summary>
/// Runs the days of a stochastic block, and remembers which rows are empty in every lane and age group. Most are, most of the
/// time, and an instruction that would only move or add nobody is passed over. Memory always holds what the interpreter would
/// have put there.
/// </summary>
/// <param name="known">By a row's first slot; room for a byte for each slot.</param>
internal readonly unsafe struct SparseStepper<R, T, C>(BlockMachine<R, T> machine, Occupancy* known, Seed seed)
    where R : unmanaged, IReal<R, T> where T : unmanaged where C : ICounting<R>
{
    /// <summary>The plain interpreter runs the steps before the days, and all of a single lane's, which is the test of this.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(StepProgram program, int firstStep, int endStep)
    {
        BlockMachine<R, T> own = machine;
        Sections sections = program.Sections;
        int plainEnd = sizeof(R) == sizeof(T) ? endStep : Math.Min(sections.LeadInDays, endStep);
        Interpreter<BlockMachine<R, T>, BlockRow<R>, R, C>.Run(own, sections, seed, firstStep, plainEnd);
        NativeMemory.Clear(known, (nuint)program.FirstTallySlot);
        for (int step = Math.Max(firstStep, plainEnd); step < endStep; step++)
        {
            for (int index = sections.LeadInEnd; index < sections.DayEnd; index++)
            {
                ref readonly Instruction x = ref own.Instruction(index);
                if (!PassesOver(x))
                {
                    Interpreter<BlockMachine<R, T>, BlockRow<R>, R, C>.Execute(ref own, x, seed, step, step - sections.LeadInDays);
                    Forget(x);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PassesOver(in Instruction x)
    {
        switch (x.Op)
        {
            case Op.Draw when (x.Fused & Fused.Adds) != 0:
                return IsEmpty(x.A, x.Width);
            case Op.Draw or Op.Release or Op.Portion or Op.ToReal:
                return IsEmpty(x.A, x.Width) && Clear(x);
            case Op.Minus or Op.Plus:
                return IsEmpty(x.B, x.Width) && KeepFirst(x);
            case Op.PlusOfPlus:
                return IsEmpty(x.C, x.Width) && IsEmpty(x.B, x.Width) && KeepFirst(x);
            case Op.Admit:
                return IsEmpty(x.A, x.Width) && IsEmpty(x.D, x.Width) && IsEmpty(x.B + StageRows.Weight, x.Width) && Clear(x);
            case Op.Watch:
                return IsEmpty(x.C, x.Width);
            default:
                return false;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Forget(in Instruction x)
    {
        known[x.Target] = Occupancy.Unknown;
        if (x.Op == Op.Admit)
        {
            known[x.B + StageRows.Weight] = Occupancy.Unknown;
        }
        if ((x.Fused & Fused.Takes) != 0)
        {
            known[x.A] = Occupancy.Unknown;
        }
    }

    /// <summary>The oldest are the likeliest to be there, so the search starts with them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsEmpty(int row, int width)
    {
        if (known[row] == Occupancy.Unknown)
        {
            known[row] = Scan(machine.Row(row), width * machine.Vectors);
        }
        return known[row] == Occupancy.Empty;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Occupancy Scan(BlockRow<R> row, int n)
    {
        for (int i = n - 1; i >= 0; i--)
        {
            if (C.Any(row[i]))
            {
                return Occupancy.Occupied;
            }
        }
        return Occupancy.Empty;
    }

    /// <summary>Makes the result nobody. Always true.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Clear(in Instruction x)
    {
        if (known[x.Target] != Occupancy.Empty)
        {
            Draws<BlockRow<R>, R, C>.Clear(x.Width * machine.Vectors, machine.Row(x.Target));
            known[x.Target] = Occupancy.Empty;
        }
        return true;
    }

    /// <summary>Makes the result the first operand, if that takes no copying.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool KeepFirst(in Instruction x) => x.Target == x.A || (IsEmpty(x.A, x.Width) && Clear(x));
}
