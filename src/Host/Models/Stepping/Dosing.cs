using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Models.Structures;
using SvEir.Host.Models.Vaccination;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Stepping;

/// <summary>The part of a day in which phases end and planned doses are given.</summary>
internal sealed class Dosing(Compiler compiler, Stores stores, Census census)
{
    private readonly Cell[] cells = [.. compiler.Structure.Timekeeping];

    private Graph Graph => compiler.Graph;

    private Counts Counts => compiler.Counts;

    private Campaign Campaign => compiler.Campaign;

    public void Advance()
    {
        // The last pools go first, so that nobody passes through two in a day.
        foreach (Cell cell in cells.Where(cell => cell.Level!.ShareEnding is not null).Reverse())
        {
            MoveShare(cell, cell.Level!.ShareEnding!, cell.Compartment.Stratum!.After(cell.Level)!, cell.Name);
        }
        foreach (Cell cell in cells.Where(cell => cell.Level!.Days > 0))
        {
            EndPhase(cell);
        }
        foreach (PoolTransfer transfer in Campaign.Transfers)
        {
            foreach (Cell cell in cells.Where(cell => transfer.Shares.ContainsKey(cell.Level!)))
            {
                MoveShare(cell, transfer.Shares[cell.Level!], transfer.Target, $"{transfer.Target.Name} from {cell.Name}");
            }
        }
        GiveCourses();
    }

    private void GiveCourses()
    {
        Node? candidates = Campaign.IsBlind && Campaign.Courses.Count > 0 ? Candidates() : null;
        foreach (Course course in Campaign.Courses)
        {
            if (course.Second is { } second)
            {
                GiveSecondDoses(second);
            }
            if (course.Schedule.IsOpenToUnvaccinated)
            {
                GiveFirstDoses(course, candidates);
                candidates = candidates is null ? null : Graph.Subtract(candidates, course.Schedule.Newcomers);
            }
        }
    }

    private void EndPhase(Cell cell)
    {
        Level level = cell.Level!;
        Movers due = cell.Cohorts > 0
            ? census.TakeDue(cell, new Front(level.DaysAtPoint ?? Graph.Literal(level.Days), Graph.One), cell.Name)
            : stores.TakeDue(cell, census);
        Move(due, cell, cell.Compartment.Stratum!.After(level)!);
    }

    private void GiveSecondDoses(SecondDose dose)
    {
        foreach (Cell cell in cells)
        {
            if (!dose.Waiting.TryGetValue(cell.Level!, out Front front))
            {
                continue;
            }
            Movers dosed = cell.Cohorts > 0
                ? census.TakeDue(cell, front, $"second dose from {cell.Name}")
                : census.Take(cell, Counts.Portion(census.People[cell], front.Part, cell.Name));
            Move(dosed, cell, dose.FirstPhase);
        }
    }

    /// <param name="candidates">If doses are given blind to past infection: all who have had none.</param>
    private void GiveFirstDoses(Course course, Node? candidates)
    {
        Schedule schedule = course.Schedule;
        Cell[] unvaccinated = [.. compiler.Structure.Dosed.SelectMany(compartment => compartment.Cells)
            .Where(cell => cell.Level == Campaign.Unvaccinated)];
        Node pool = Counts.Sum(unvaccinated.Select(cell => census.People[cell]));
        if (candidates is not null)
        {
            // The larger of the two: candidates who are not in these cells take a dose without being moved by it.
            Node all = Counts.Of(candidates);
            pool = Counts.Plus(pool, Counts.Minus(all, Counts.Lesser(all, pool)));
        }
        foreach ((Cell cell, Movers dosed) in Picking.Take(census, Counts.Of(schedule.Newcomers), unvaccinated, pool, schedule.Name, Graph))
        {
            Node responders = Counts.Draw(dosed.People, schedule.Take ?? Graph.One, $"take of {schedule.Name} in {cell.Name}");
            Move(dosed with { People = responders }, cell, course.Doses[0].Phases[0].Level);
            if (course.Unprotected is { } unprotected)
            {
                Move(dosed with { People = Counts.Minus(dosed.People, responders) }, cell, unprotected);
            }
        }
    }

    /// <summary>The people among whom a blind dose falls, before any of today's.</summary>
    private Node Candidates()
    {
        Node firstDoses = Campaign.Named(DoseTotals.First);
        Node atStart = Graph.Subtract(stores.BlindCandidates(), Graph.Multiply(Campaign.PriorShare, compiler.Population));
        Node undosed = Campaign.Plan!.Demography?.Undosed(atStart, firstDoses)
            ?? Graph.Subtract(atStart, Graph.Subtract(OverTime.Cumulative(firstDoses, Graph), firstDoses));
        bool hasFractions = Campaign.Plan.Demography is not null || !Campaign.PriorShare.Is(0);
        return hasFractions && !Graph.Deterministic ? Graph.Apply(Op.Floor, Graph.Add(undosed, Graph.Literal(0.5))) : undosed;
    }

    private void MoveShare(Cell cell, Node share, Level to, string stream) =>
        Move(census.Take(cell, Counts.Portion(census.People[cell], share, stream)), cell, to);

    private void Move(Movers movers, Cell from, Level to) =>
        census.Put(from.Compartment.CellAt(to, from.Stage), movers, keepingLevel: false);
}
