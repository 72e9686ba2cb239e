using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;

namespace SvEir.Host.Models.Vaccination;

/// <summary>One dose of a schedule.</summary>
internal sealed class ScheduledDose
{
    private const int MaxPhases = 100;

    private readonly Compiler compiler;

    /// <param name="number">From 1.</param>
    public ScheduledDose(int number, HostNode gap, Node size, Entry phases, Compiler compiler)
    {
        (Number, Gap, Size, People, this.compiler) = (number, gap, size, compiler.Graph.Zero, compiler);
        if (phases.AsList().Count is 0 or > MaxPhases)
        {
            throw phases.Error($"a dose needs 1 to {MaxPhases} phases, such as {{ after_days = 14, protection = 0.7 }}.");
        }
        foreach (Entry item in phases.AsList())
        {
            int earliest = Phases.Count == 0 ? 0 : Phases[^1].After + 1;
            TableEntry phase = item.AsTable();
            Phases.Add((compiler.Whole(phase.Required("after_days"), "after_days", earliest, Structure.MaxStay), phase));
        }
    }

    public int Number { get; }

    /// <summary>Its part of its levels' names.</summary>
    public string Label => Number switch { 1 => "first", 2 => "second", _ => $"dose-{Number}" };

    /// <summary>The days since the dose before; 0 for the first.</summary>
    public HostNode Gap { get; }

    public Node Size { get; }

    public List<(int After, TableEntry Entry)> Phases { get; } = [];

    /// <summary>The days until it takes effect.</summary>
    public int Delay => Phases[0].After;

    /// <summary>By day and age, once planned.</summary>
    public Node People { get; set; }

    /// <summary>The gap, for building structure from. A point with another gap then needs another model.</summary>
    public int FixGap() => compiler.Fixed(Gap);
}
