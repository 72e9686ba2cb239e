using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Structures;

/// <summary>Crosses compartments with their levels and stages into cells, and flows with those cells into transitions.</summary>
internal sealed class CellBuilder(Compiler compiler)
{
    private const string Next = "next";
    private const int MaxCells = 5000, MaxCountedDays = 50_000, MaxTransitions = 100_000;

    private int cellCount, countedDays, transitionCount;

    private Structure Structure => compiler.Structure;

    public void Build()
    {
        foreach (Compartment compartment in Structure.Compartments.Values)
        {
            AddCells(compartment);
        }
        foreach (Flow flow in Structure.Flows.Values)
        {
            AddTransitions(flow);
        }
    }

    private void AddCells(Compartment compartment)
    {
        Level?[] levels = compartment.Stratum is { } stratum ? [.. stratum.Levels] : [null];
        int stages = compartment.Stay?.Stages ?? 1;
        cellCount += levels.Length * stages;
        if (cellCount > MaxCells)
        {
            throw compartment.Entry.Error($"compartments times levels times stages come to more than the limit of {MaxCells:N0}.");
        }
        if (compartment.Stay?.Kind == FlowKind.AfterDays && PeopleChangeDuringStay(compartment))
        {
            AddCountedDays(compartment, levels);
            return;
        }
        foreach (Level? level in levels)
        {
            int days = RingDays(compartment, level);
            for (int stage = 0; stage < stages; stage++)
            {
                var cell = new Cell(compartment, level, stage);
                compartment.Add(cell);
                if (days > 0)
                {
                    cell.FixStay(days);
                }
            }
        }
    }

    private bool PeopleChangeDuringStay(Compartment compartment) => compartment.KeepsTime || Structure.Flows.Values.Any(flow =>
        flow.Sources.Contains(compartment) && flow.DestinationsFrom(compartment).Any(to => flow.MovesWithin(compartment, to.Compartment)));

    private int RingDays(Compartment compartment, Level? level)
    {
        if (compartment.Stay?.Kind == FlowKind.AfterDays)
        {
            return DaysOfStay(compartment, level);
        }
        return compartment.KeepsTime && level!.Cohorts == 0 ? level.Days : 0;
    }

    private int DaysOfStay(Compartment compartment, Level? level) =>
        compiler.Whole(compartment.Stay!.Amount, "after_days", 1, Structure.MaxStay, level);

    private void AddCountedDays(Compartment compartment, Level?[] levels)
    {
        int[] lengths = [.. levels.Select(level => DaysOfStay(compartment, level))];
        int longest = lengths.Max();
        countedDays += levels.Length * longest;
        if (countedDays > MaxCountedDays)
        {
            throw compartment.Stay!.Amount.Error(
                $"people change age or level during this stay, and such days times levels are over the limit of {MaxCountedDays:N0}; " +
                "use mean_days with stages.");
        }
        compartment.CountedDays = [];
        foreach ((Level? level, int length) in levels.Zip(lengths))
        {
            for (int daysLeft = 0; daysLeft <= longest; daysLeft++)
            {
                compartment.Add(new Cell(compartment, level, daysLeft));
            }
            compartment.CountedDays[compartment.CellAt(level, 0)] = length;
        }
    }

    private void AddTransitions(Flow flow)
    {
        if (flow.Sources.Length == 0)
        {
            flow.Transitions.Add(new Transition(flow, null, Branches(flow, null)));
        }
        foreach (Cell cell in flow.Sources.SelectMany(source => source.Cells).Where(cell => Leaves(flow, cell)))
        {
            bool toNextStage = flow.Stages > 1 && cell.Stage + 1 < flow.Stages;
            Branch[] branches = toNextStage
                ? [new Branch(cell.Compartment.CellAt(cell.Level, cell.Stage + 1), null, KeepsLevel: true)]
                : Branches(flow, cell);
            if (branches.Length == 0)
            {
                continue;
            }
            cell.LosesPeople |= flow.Kind != FlowKind.AfterDays;
            foreach (Cell part in flow.Kind == FlowKind.AfterDays ? [cell] : cell.Parts)
            {
                Add(new Transition(flow, part, branches, flow.Ages && !toNextStage), counted: !toNextStage);
            }
        }
    }

    private void Add(Transition transition, bool counted)
    {
        if (++transitionCount > MaxTransitions)
        {
            throw transition.Flow.Entry.Error($"flows times the cells that they leave come to more than the limit of {MaxTransitions:N0}.");
        }
        if (transition.Flow.HasRate)
        {
            transition.Source!.Exits.Add(transition);
        }
        if (counted)
        {
            transition.Flow.Transitions.Add(transition);
        }
    }

    private static bool Leaves(Flow flow, Cell cell)
    {
        if (flow.Kind == FlowKind.AfterDays)
        {
            return cell.Stage == 0;
        }
        if (flow.Entry["from_level"] is not { } from)
        {
            return true;
        }
        return LevelNamed(from, cell.Compartment, null) == cell.Level || cell.Level!.PhaseName == from.AsText();
    }

    /// <summary>None for a move to the next level from the last.</summary>
    private static Branch[] Branches(Flow flow, Cell? source)
    {
        List<Branch> branches = [];
        foreach ((Compartment target, Entry? share) in flow.DestinationsFrom(source?.Compartment))
        {
            Level? level = flow.Entry["to_level"] is { } to ? LevelNamed(to, target, source?.Level) : source?.Level;
            if (level is null && flow.SetsLevel)
            {
                return [];
            }
            bool goesOn = source is not null && flow.MovesWithin(source.Compartment, target);
            Cell cell = goesOn ? target.CellAt(level, source!.Stage) : target.Entrance(level);
            branches.Add(new Branch(cell, share, KeepsLevel: !flow.SetsLevel && cell.Level == source?.Level));
        }
        return branches.Count > 0 ? [.. branches] : [new Branch(null, null, KeepsLevel: false)];
    }

    private static Level? LevelNamed(Entry name, Compartment compartment, Level? current)
    {
        if (compartment.Stratum is not { } stratum)
        {
            throw name.Error($"'{compartment.Name}' has no levels: it lies across no stratum.");
        }
        if (name.AsText() == Next && current is not null && compartment.Has(current))
        {
            return stratum.After(current);
        }
        return stratum.Levels.Find(level => level.Name == name.AsText())
            ?? throw Spelling.Unknown(name.Place, "level", name.AsText(), stratum.Levels.Select(level => level.Name));
    }
}
