using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models;

/// <summary>A point in a day at which expressions are evaluated: what compartments hold then, and what flows carry.</summary>
internal abstract class Moment
{
    /// <summary>What at_start() refers to.</summary>
    public virtual Moment Start => this;

    /// <summary>What at_end() refers to; null while the day is still being worked out.</summary>
    public virtual Moment? End => null;

    /// <summary>The people in a cell, as a count.</summary>
    public abstract Node People(Cell cell);

    /// <summary>People a day, as a real; null if not yet known. With a target, only those who go there.</summary>
    public abstract Node? Carried(Flow flow, Compartment? target, Level? level);

    protected static IEnumerable<(Transition Transition, int? Branch)> PartsOf(Flow flow, Compartment? target, Level? level) =>
        flow.Transitions
            .Where(transition => level is null || (transition.Source ?? transition.Branches[0].Target)!.Level == level)
            .Select(transition => (transition, target is null
                ? (int?)null
                : Enumerable.Range(0, transition.Branches.Count).First(i => transition.Branches[i].Target?.Compartment == target)));
}

/// <summary>Where an expression is evaluated.</summary>
/// <param name="Moment">Null for an input, which cannot depend on state.</param>
/// <param name="Level">The level whose properties apply.</param>
/// <param name="WithinLevel">Whether compartments and flows count only that level, as inside sum_over().</param>
internal readonly record struct Scope(Moment? Moment = null, Level? Level = null, bool WithinLevel = false);
