using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Graphs;

/// <summary>
/// Joins neighbouring instructions where that changes no result. It saves passes over memory, and a joined move of people is
/// skipped as a whole in the many cells that are empty.
/// </summary>
internal static class Fusion
{
    /// <param name="dying">The rows that nothing reads after <paramref name="next"/> does.</param>
    public static void Append(List<Instruction> code, Instruction next, int[] dying)
    {
        if (code.Count > 0 && Joined(code[^1], next, dying) is { } joined)
        {
            code[^1] = joined;
        }
        else
        {
            code.Add(next);
        }
    }

    private static Instruction? Joined(Instruction last, Instruction next, int[] dying) => (last.Op, next.Op) switch
    {
        (Op.Multiply, Op.Draw) when Feeds(last, next, next.B, dying) => next with { B = last.A, E = last.B, Fused = Fused.Scales },

        (Op.Draw or Op.Release or Op.Portion, Op.Minus) when (last.Fused & ~Fused.Scales) == 0 && InPlaceOn(last, next)
            && next.A == last.A =>
            last with { Fused = last.Fused | Fused.Takes },

        (Op.Draw, Op.Plus) when !last.Fused.HasFlag(Fused.Adds) && InPlaceOn(last, next) && next.A != last.A
            && dying.Contains(last.Target) =>
            last with { Target = next.Target, Fused = last.Fused | Fused.Adds },

        (Op.Multiply, Op.Fma) when Feeds(last, next, next.C, dying) => next with { Op = Op.FmaOfProduct, C = last.A, D = last.B },

        (Op.Fma, Op.Fma) when Feeds(last, next, next.C, dying) => next with { Op = Op.FmaOfFma, C = last.A, D = last.B, E = last.C },

        (Op.Plus, Op.Plus) when Feeds(last, next, next.A, dying) => next with { Op = Op.PlusOfPlus, A = last.A, B = last.B, C = next.B },

        _ => null,
    };

    /// <summary>Whether the result of one instruction is used only as one operand of the next.</summary>
    private static bool Feeds(Instruction last, Instruction next, int operand, int[] dying) => operand == last.Target
        && (dying.Contains(operand) || next.Target == operand)
        && ((ReadOnlySpan<int>)[next.A, next.B, next.Op == Op.Fma ? next.C : -1]).Count(operand) == 1;

    /// <summary>Whether an instruction changes a row by those who have just moved.</summary>
    private static bool InPlaceOn(Instruction move, Instruction next) => next.B == move.Target && next.Target == next.A && next.A != next.B;
}
