using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Models.Stepping;
using SvEir.Host.Models.Structures;
using SvEir.Host.Rollout;

namespace SvEir.Host.Models.Vaccination;

/// <summary>How a schedule moves people through its levels.</summary>
/// <param name="Second">For a plain schedule of two doses. Any other next dose is a <see cref="PoolTransfer"/>.</param>
/// <param name="Unprotected">With a take: where those go in whom it fails, if they have no earlier protection.</param>
internal sealed record Course(Schedule Schedule, DoseLevels[] Doses, SecondDose? Second, Level? Unprotected)
{
    public Level[] UnprotectedPools => Unprotected is null ? [] : [Unprotected];
}

/// <param name="Phases">Each with the days since the dose on which it begins.</param>
/// <param name="Pools">The last of those levels, out of which the plan moves people.</param>
internal sealed record DoseLevels(List<(int After, Level Level)> Phases, Level[] Pools)
{
    /// <summary>Where people are some days after the dose.</summary>
    public (int After, Level Level) At(int days) => Phases.FindLast(phase => phase.After <= days);
}

/// <param name="Waiting">
/// The levels of those whose second dose is due to take effect, each with the cohorts for whom it does today. A pool is one cohort.
/// </param>
internal sealed record SecondDose(Level FirstPhase, Dictionary<Level, Front> Waiting);

/// <summary>Cuts a schedule into levels. Protection follows the days since a dose until the next takes effect.</summary>
/// <param name="index">The schedule's place in the plan.</param>
/// <param name="levels">The stratum's levels so far, to which this schedule's are added.</param>
/// <param name="peopleMove">Whether each daily cohort must be followed through moves.</param>
internal sealed class CourseBuilder(Compiler compiler, DosePlan plan, int index, List<Level> levels, bool peopleMove)
{
    private Graph Graph => compiler.Graph;

    private Schedule Schedule => plan.Schedules[index];

    private ScheduleOutline Outline => plan.Outline.Schedules[index];

    public Course Build(Dictionary<string, Node> defaults)
    {
        List<DoseLevels> doses = [];
        Dictionary<Level, Front>? waiting = null;
        Dictionary<string, Node> properties = defaults;
        foreach (ScheduledDose dose in Schedule.Doses)
        {
            List<Phase> phases = ReadPhases(dose, properties);
            properties = phases[^1].Properties;
            bool startsWithNoProtection = dose.Number == 1 && (Schedule.IsOpenToUnvaccinated || Schedule.Already.Length > 0);
            if (startsWithNoProtection && dose.Delay > 0)
            {
                phases.Insert(0, new Phase(0, defaults));
            }
            if (Outline.IsPlain && dose != Schedule.Doses[^1])
            {
                var due = DueDay.Of(Schedule.Doses[1], [.. phases.Select(phase => phase.After)], peopleMove, compiler);
                doses.Add(new DoseLevels(AddTimedLevels(dose, phases, due), []));
                waiting = AddOverdue(phases, due, Schedule.Doses[1].Delay);
            }
            else
            {
                doses.Add(AddLevels(dose, phases));
            }
        }

        Level? unprotected = Schedule.Take is null ? null : new Level($"{Schedule.Name}/unprotected", defaults);
        var course = new Course(Schedule, [.. doses], waiting is null ? null : new(doses[1].Phases[0].Level, waiting), unprotected);
        levels.AddRange(course.UnprotectedPools);
        return course;
    }

    /// <summary>A phase keeps the properties of the one before that it does not give.</summary>
    private List<Phase> ReadPhases(ScheduledDose dose, Dictionary<string, Node> properties)
    {
        List<Phase> phases = [];
        foreach ((int after, TableEntry phase) in dose.Phases)
        {
            properties = compiler.Properties(properties, phase.Allow(["after_days", .. properties.Keys]).Without("after_days"));
            phases.Add(new Phase(after, properties));
        }
        return phases;
    }

    private DoseLevels AddLevels(ScheduledDose dose, List<Phase> phases)
    {
        BookOutline book = plan.Outline.Books[Outline.FirstDose + dose.Number - 1];
        DueDay? pooled = book.Pools.Length > 0 ? new DueDay(book.Pools[0]) : null;
        List<(int After, Level Level)> added = AddTimedLevels(dose, phases, pooled);
        int timed = added.Count;
        foreach ((int pool, int after) in book.Pools.Index())
        {
            Phase phase = phases.FindLast(phase => phase.After <= after)!;
            levels.Add(new Level(NameOf(dose, after), phase.Properties)
            {
                PhaseName = NameOf(dose, phase.After),
                ShareEnding = pool < book.Endings.Length ? plan.ByAge(book.Endings[pool]) : null,
            });
            added.Add((after, levels[^1]));
        }
        return new DoseLevels(added, [.. added.Skip(timed).Select(pool => pool.Level)]);
    }

    /// <summary>Adds a level for each phase that begins before some day.</summary>
    /// <param name="end">The day after the dose on which the last phase ends; null if it never does.</param>
    private List<(int After, Level Level)> AddTimedLevels(ScheduledDose dose, List<Phase> phases, DueDay? end)
    {
        Phase[] timed = [.. phases.Where(phase => end is null || phase.After < end.Latest)];
        List<(int, Level)> added = [];
        foreach ((int i, Phase phase) in timed.Index())
        {
            DueDay? until = i + 1 < timed.Length ? new DueDay(timed[i + 1].After) : end;
            int days = until?.Latest - phase.After ?? 0;
            levels.Add(new Level(NameOf(dose, phase.After), phase.Properties, days, peopleMove ? CohortsIn(days) : 0)
            {
                DaysAtPoint = until?.AtPoint is { } day ? (HostNode)Graph.Subtract(day, Graph.Literal(phase.After)) : null,
            });
            added.Add((phase.After, levels[^1]));
        }
        return added;
    }

    private string NameOf(ScheduledDose dose, int after) => $"{Schedule.Name}/{dose.Label}/{after}";

    /// <summary>Today's, and one for each earlier day that anyone can reach.</summary>
    private int CohortsIn(int days)
    {
        int reached = Schedule.Already.Length > 0 ? days : Math.Min(days, Graph.Steps);
        return days == 0 ? 0 : reached + 1;
    }

    /// <summary>Those who wait for a plain schedule's second dose go on waning.</summary>
    private Dictionary<Level, Front> AddOverdue(List<Phase> first, DueDay due, int delay)
    {
        Phase[] overdue = [.. first.Skip(first.FindLastIndex(phase => phase.After <= due.Latest))];
        overdue[0] = overdue[0] with { After = due.Latest };
        return peopleMove ? AddOverdueCohorts(overdue, delay) : AddOverduePool(overdue, due.AtPoint ?? Graph.Literal(due.Latest), delay);
    }

    /// <summary>A level for each phase. Second doses go to the cohorts that have waited longest, as they do in the plan.</summary>
    private Dictionary<Level, Front> AddOverdueCohorts(Phase[] phases, int delay)
    {
        var queue = new OverdueQueue(Graph, Schedule, delay);
        int longestWait = (int)Graph.Values[queue.LongestWait][0];
        compiler.Leeway.Confine(queue.LongestWait, longestWait, longestWait);
        Dictionary<Level, Front> waiting = [];
        foreach ((int i, Phase phase) in phases.Index())
        {
            int daysLate = phase.After - phases[0].After;
            int days = i + 1 < phases.Length ? phases[i + 1].After - phase.After : 0;
            int cohorts = CohortsIn(days > 0 ? days : Math.Max(1, longestWait - daysLate));
            string name = i == 0 ? $"{Schedule.Name}/overdue" : $"{Schedule.Name}/overdue/{phase.After}";
            levels.Add(new Level(name, phase.Properties, days, cohorts));
            waiting[levels[^1]] = new Front(Graph.Subtract(queue.DaysLate, Graph.Literal(daysLate)), queue.ShareServed);
        }
        return waiting;
    }

    /// <summary>One level, whose people share the mean of the phases that the plan puts them in.</summary>
    private Dictionary<Level, Front> AddOverduePool(Phase[] phases, Node due, int delay)
    {
        levels.Add(new Level($"{Schedule.Name}/overdue", MeanOf(phases, due, delay, atNight: false))
        {
            PropertiesAtNight = MeanOf(phases, due, delay, atNight: true),
        });

        Node waiting = WaitingAfter(Graph.Subtract(due, Graph.One), delay, atNight: false);
        Node served = OverTime.Earlier(Schedule.Doses[1].People, delay, Graph);
        var shareServed = (HostNode)Graph.IfLess(Graph.Zero, waiting, Graph.Divide(served, waiting), Graph.One);
        shareServed.OftenUnchanged = true;
        return new() { [levels[^1]] = new Front(Graph.Zero, shareServed) };
    }

    private Dictionary<string, Node> MeanOf(Phase[] phases, Node due, int delay, bool atNight)
    {
        var properties = new Dictionary<string, Node>(phases[0].Properties);
        foreach ((Phase earlier, Phase later) in phases.Zip(phases.Skip(1)))
        {
            Node shareBeyond = Graph.Divide(WaitingAfter(Graph.Literal(later.After), delay, atNight), WaitingAfter(due, delay, atNight));
            foreach (string name in later.Properties.Keys.Where(name => later.Properties[name] != earlier.Properties[name]))
            {
                properties[name] = Graph.Fma(
                    shareBeyond, Graph.Subtract(later.Properties[name], earlier.Properties[name]), properties[name]);
            }
        }
        return properties;
    }

    /// <summary>Of the people dosed more than some days ago, those whose second dose had not taken effect by this morning.</summary>
    /// <param name="atNight">Whether to give tomorrow morning's instead.</param>
    private HostNode WaitingAfter(Node days, int delay, bool atNight)
    {
        int daysBack = atNight ? 0 : 1;
        Node[] totals = [OverTime.Cumulative(Schedule.Doses[0].People, Graph), OverTime.Cumulative(Schedule.Doses[1].People, Graph)];
        int sinceSecond = Math.Min(delay + daysBack, Graph.Steps) * Graph.Subgroups;

        // The gap is at least a day, so the first dose is the longer ago, and until then nobody waits.
        string name = $"waiting {delay} {daysBack}";
        HostNode waiting = Graph.HostInPlace(name, Shape.ByAge, Varies.ByDay, [.. totals, days], (_, x, result) =>
        {
            int sinceFirst = Math.Min((int)x[2][0] + daysBack, Graph.Steps) * Graph.Subgroups;
            result.AsSpan(0, sinceFirst).Clear();
            Span<double> later = result.AsSpan(sinceFirst);
            ReadOnlySpan<double> completed = x[1].AsSpan(sinceFirst - sinceSecond, later.Length);
            HostFormulas.Excess(x[0].AsSpan(0, later.Length), completed, later);
        });
        waiting.OftenUnchanged = true;
        return waiting;
    }

    private sealed record Phase(int After, Dictionary<string, Node> Properties);
}
