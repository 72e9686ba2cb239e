using System.Numerics;
using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models.Vaccination;

/// <summary>The day after a dose on which people leave one of its phases.</summary>
/// <param name="Latest">Among the points of the model. No phase begins between the earliest and this.</param>
/// <param name="AtPoint">Null if it is the same for them all.</param>
internal sealed record DueDay(int Latest, HostNode? AtPoint = null)
{
    /// <summary>A ring's spare rows cost only memory, but each spare cohort is worked on every day.</summary>
    private const uint ShortestRing = 64, FewestCohorts = 16;

    /// <summary>The day on which a plain schedule's second dose takes effect, if it is on time.</summary>
    /// <param name="phases">The days on which those of the first dose begin.</param>
    /// <param name="peopleMove">Whether each daily cohort is followed through moves.</param>
    public static DueDay Of(ScheduledDose second, int[] phases, bool peopleMove, Compiler compiler)
    {
        Graph graph = compiler.Graph;
        int due = (int)graph.Values[second.Gap][0] + second.Delay;
        int begun = phases.Last(after => after <= due), next = Array.Find(phases, after => after > due);
        bool isInLastPhase = begun == phases[^1];

        // The number of cohorts that wait in a later phase follows the gap, and the last digits of their sum follow that number.
        bool shapesTheLevels = due == begun || (peopleMove && !isInLastPhase);
        if (shapesTheLevels || !compiler.Leeway.IsWantedFor(second.Gap))
        {
            return new DueDay(second.FixGap() + second.Delay);
        }

        (int earliest, int latest) = isInLastPhase ? Octave(due - begun, peopleMove ? FewestCohorts : ShortestRing) : (1, next - begun - 1);
        var atPoint = (HostNode)graph.Add(second.Gap, graph.Literal(second.Delay));
        compiler.Leeway.Confine(atPoint, begun + earliest, begun + latest);
        return new DueDay(begun + latest, atPoint);
    }

    /// <summary>The stays that round up to the same power of two as this one.</summary>
    private static (int Shortest, int Longest) Octave(int days, uint least)
    {
        uint longest = Math.Max(BitOperations.RoundUpToPowerOf2((uint)days), least);
        return (longest == least ? 1 : (int)longest / 2 + 1, (int)longest);
    }
}
