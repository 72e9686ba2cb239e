using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models;

/// <summary>One level of a stratum, such as a stage of vaccination, with the values of the stratum's properties there.</summary>
/// <param name="Days">How long people who were given a dose stay before the next level; 0 if time alone does not move them.</param>
internal sealed record Level(string Name, Dictionary<string, Node> Properties, int Days = 0);

internal sealed record Stratum(string Name, IReadOnlyList<Level> Levels)
{
    public Level? After(Level level) => Levels.SkipWhile(other => other != level).ElementAtOrDefault(1);
}

internal sealed class Compartment(string name, TableEntry entry, Stratum? stratum)
{
    public string Name { get; } = name;

    public TableEntry Entry { get; } = entry;

    public Stratum? Stratum { get; } = stratum;

    /// <summary>By level, then by Erlang stage.</summary>
    public List<Cell> Cells { get; } = [];

    /// <summary>A level of another stratum, or none, stands for the first.</summary>
    public Cell CellAt(Level? level, int stage = 0) =>
        Cells.Find(cell => cell.Level == level && cell.Stage == stage) ?? Cells.First(cell => cell.Stage == stage);
}

/// <summary>The people of one compartment, level and Erlang stage, by age.</summary>
internal sealed class Cell(Compartment compartment, Level? level, int stage, bool isEntrants = false)
{
    public Compartment Compartment { get; } = compartment;

    public Level? Level { get; } = level;

    public int Stage { get; } = stage;

    /// <summary>Part of the name of each random stream that draws from this cell.</summary>
    public string Name { get; } = $"{compartment.Name}/{level?.Name}/{stage}{(isEntrants ? "/entrants" : "")}";

    /// <summary>How long people stay; 0 unless the stay is fixed.</summary>
    public int Days { get; private set; }

    /// <summary>If the stay is fixed: today's arrivals, whose days start to count tomorrow.</summary>
    public Cell? Entrants { get; private set; }

    /// <summary>The flows that leave at a rate.</summary>
    public List<Transition> Exits { get; } = [];

    /// <summary>Whether anything but the end of a fixed stay takes people out.</summary>
    public bool LosesPeople { get; set; }

    public void FixStay(int days) => (Days, Entrants) = (days, new Cell(Compartment, Level, Stage, isEntrants: true));

    /// <summary>This cell and its entrants.</summary>
    public Cell[] Parts => Entrants is null ? [this] : [this, Entrants];
}

/// <summary>What decides how many move; each is the key that gives it in a model file.</summary>
internal enum FlowKind { Rate, MeanDays, Chance, AfterDays, People }

internal sealed class Flow(string name, FlowKind kind, Entry amount, int stages)
{
    public string Name { get; } = name;

    public FlowKind Kind { get; } = kind;

    public Entry Amount { get; } = amount;

    public int Stages { get; } = stages;

    /// <summary>Those that count towards the flow's value: not the moves from one Erlang stage to the next.</summary>
    public List<Transition> Transitions { get; } = [];

    public bool HasRate => Kind is FlowKind.Rate or FlowKind.MeanDays or FlowKind.Chance;
}

/// <summary>A flow out of one cell, or into the population if there is none.</summary>
internal sealed class Transition(Flow flow, Cell? source, IReadOnlyList<Branch> branches, bool ages = false)
{
    public Flow Flow { get; } = flow;

    public Cell? Source { get; } = source;

    /// <summary>The last takes the rest.</summary>
    public IReadOnlyList<Branch> Branches { get; } = branches;

    /// <summary>Whether people arrive one age group older.</summary>
    public bool Ages { get; } = ages;

    public string Name => $"{Flow.Name} from {Source?.Name}";
}

/// <summary>Where a share of a transition goes; with no target, out of the population.</summary>
internal sealed record Branch(Cell? Target, Entry? Share)
{
    public Cell? Arrival => Target?.Entrants ?? Target;
}
