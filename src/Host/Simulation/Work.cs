using SvEir.Host.Models;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Simulation;

/// <summary>A rough size of one lane's work, in slot operations: an instruction counts once for each slot of its row.</summary>
internal static class Work
{
    public static long InLongestStep(StepProgram program)
    {
        (long setUp, long leadIn, long day) = BySection(program);
        return Math.Max(Math.Max(setUp, leadIn), Math.Max(day, 1));
    }

    public static long InAllSteps(StepProgram program)
    {
        (long setUp, long leadIn, long day) = BySection(program);
        return setUp + leadIn * program.Sections.LeadInDays + day * (program.Steps - program.Sections.LeadInDays);
    }

    private static (long SetUp, long LeadIn, long Day) BySection(StepProgram program)
    {
        ReadOnlySpan<Instruction> code = program.Code;
        Sections ends = program.Sections;
        return (Of(code[..ends.SetUpEnd]), Of(code[ends.SetUpEnd..ends.LeadInEnd]), Of(code[ends.LeadInEnd..ends.DayEnd]));
    }

    private static long Of(ReadOnlySpan<Instruction> code)
    {
        long work = 0;
        foreach (Instruction instruction in code)
        {
            work += (long)instruction.Width * PerSlot(instruction);
        }
        return work;
    }

    private static int PerSlot(Instruction instruction) => instruction.Op switch
    {
        Op.Mix or Op.MixGroups => instruction.D,
        Op.Carry or Op.Due or Op.Retain or Op.NextDay => instruction.E,
        _ => 1,
    };
}
