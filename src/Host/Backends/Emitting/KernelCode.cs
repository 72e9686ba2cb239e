using System.Runtime.InteropServices;
using SvEir.Host.Models;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Emitting;

internal enum KernelShape { Unrolled, Looped }

/// <summary>The part of a step program that is built into a compiled kernel. Programs with equal code share a kernel.</summary>
/// <param name="LeadIn">The place of that section in <paramref name="Code"/>; so too <paramref name="Day"/>.</param>
internal sealed record KernelCode(bool Deterministic, Instruction[] Code, Range LeadIn, Range Day)
{
    /// <summary>In the lead-in and the day together. A driver takes minutes over more.</summary>
    public const int MostInstructions = 6000;

    /// <summary>An unrolled kernel is one function. ILGPU's time grows faster than its length, and its stack can overflow.</summary>
    private const int MostUnrolledSlots = 600;

    /// <summary>For the rows that are live at once. A thread has 255, and needs the rest for addresses, formulas and calls.</summary>
    private const int MostRowRegisters = 120;

    public static KernelCode Of(StepProgram program)
    {
        Sections ends = program.Sections;
        return new KernelCode(program.Deterministic, program.Code, ends.SetUpEnd..ends.LeadInEnd, ends.LeadInEnd..ends.DayEnd);
    }

    /// <summary>The instructions after the set-up, which the interpreter always runs.</summary>
    public Instruction[] Steps => Code[LeadIn.Start..Day.End];

    /// <summary>The fastest shape within whose budget it is, or null if it is too large to compile.</summary>
    public KernelShape? Shape()
    {
        if (Steps.Length > MostInstructions)
        {
            return null;
        }
        int registersPerSlot = Deterministic ? 2 : 1;
        bool unrolls = !Steps.Any(RowUse.IsOnCohorts)
            && !Steps.Any(RowUse.IsOnGroups)
            && UnrolledSlots() <= MostUnrolledSlots
            && Math.Max(MostLiveSlots(LeadIn), MostLiveSlots(Day)) * registersPerSlot <= MostRowRegisters;
        return unrolls ? KernelShape.Unrolled : KernelShape.Looped;
    }

    /// <summary>Roughly what ILGPU and a driver take together.</summary>
    public TimeSpan CompileTime()
    {
        long written = Math.Max(Steps.Length, Math.Min(UnrolledSlots(), MostUnrolledSlots));
        return TimeSpan.FromSeconds(1 + 0.01 * written);
    }

    /// <summary>The slots that pass from one step to the next: compartments and constants.</summary>
    public HashSet<int> Lasting() => [.. RowUse.LiveBefore(Code[LeadIn], []), .. RowUse.LiveBefore(Code[Day], [])];

    /// <summary>By slot: the instruction of the set-up that loads it, if no step writes it and it is not a day's value.</summary>
    public Dictionary<int, Instruction> Constants()
    {
        HashSet<int> written = [.. Steps.SelectMany(RowUse.Writes)];
        Dictionary<int, Instruction> constants = [];
        foreach (Instruction load in Code[..LeadIn.Start].Where(x => x is { Op: Op.Load, B: 0 }))
        {
            foreach (int slot in RowUse.Writes(load).Where(slot => !written.Contains(slot)))
            {
                constants[slot] = load;
            }
        }
        return constants;
    }

    public int[] Compartments() => [.. Lasting().Except(Constants().Keys).Order()];

    public bool Equals(KernelCode? other) => other is not null
        && (Deterministic, LeadIn, Day).Equals((other.Deterministic, other.LeadIn, other.Day))
        && Code.AsSpan().SequenceEqual(other.Code);

    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(Code.AsSpan()));
        return hash.ToHashCode();
    }

    private int MostLiveSlots(Range section)
    {
        Dictionary<int, Instruction> constants = Constants();
        HashSet<int> live = Lasting();
        int most = 0;
        foreach (Instruction x in Enumerable.Reverse(Code[section]))
        {
            live = RowUse.LiveBefore([x], live);
            most = Math.Max(most, live.Count(slot => !constants.ContainsKey(slot)));
        }
        return most;
    }

    private long UnrolledSlots() => Steps.Sum(x => (long)x.Width * (x.Op == Op.Mix ? x.D : 1));
}
