using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;

namespace SvEir.Host.Models;

/// <summary>A point in a day at which expressions are evaluated: what compartments hold then, and what flows carry.</summary>
internal abstract class Moment
{
    /// <summary>What at_start() refers to.</summary>
    public virtual Moment Start => this;

    /// <summary>What at_end() refers to; null while the day is still being worked out.</summary>
    public virtual Moment? End => null;

    /// <summary>What current() refers to; null outside a flow.</summary>
    public virtual Moment? Current => null;

    /// <summary>The people in a cell, as a count.</summary>
    public abstract Node People(Cell cell);

    /// <summary>People a day, as a real; null if not yet known. With a target, only those who go there.</summary>
    public abstract Node? Carried(Flow flow, Compartment? target, Level? level);

    /// <summary>A flow's transitions at a level, each with its branch to the target if one is given.</summary>
    protected static IEnumerable<(Transition Transition, int? Branch)> PartsOf(Flow flow, Compartment? target, Level? level)
    {
        foreach (Transition transition in flow.Transitions)
        {
            if (level is not null && (transition.Source ?? transition.Branches[0].Target)!.Level != level)
            {
                continue;
            }
            int? branch = target is null ? null : transition.Branches.Index().First(to => to.Item.Target?.Compartment == target).Index;
            yield return (transition, branch);
        }
    }
}

/// <summary>Where an expression is evaluated.</summary>
/// <param name="Moment">Null for an input, which cannot depend on state.</param>
/// <param name="Level">The level whose properties apply.</param>
/// <param name="WithinLevel">Whether compartments and flows count only that level, as inside sum_over().</param>
internal readonly record struct Scope(Moment? Moment = null, Level? Level = null, bool WithinLevel = false)
{
    /// <summary>Whether the day is over, as it is inside at_end().</summary>
    public bool IsAtNight => Moment is not null && Moment == Moment.End;
}
