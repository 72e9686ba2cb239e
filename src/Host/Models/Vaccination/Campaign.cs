using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Host.Rollout;
using SvEir.Host.Text;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Vaccination;

/// <summary>People whom a dose moves to its first phase when it takes effect.</summary>
/// <param name="Shares">For some pools: the share of their people, by day and age.</param>
internal sealed record PoolTransfer(Level Target, Dictionary<Level, Node> Shares);

/// <summary>A scenario's [rollout], [stocks], [tiers] and [schedules], as nodes: the planner's inputs and its daily doses.</summary>
internal sealed class Campaign(Compiler compiler)
{
    private Tiers? tiers;
    private Dictionary<string, Node>? totals;
    private DosePlan? plan;

    public Tiers Tiers => tiers ??= compiler.Acyclic(typeof(Tiers), "[tiers]", compiler.Document, () => new Tiers(compiler, Rollout));

    public Level? Unvaccinated { get; private set; }

    /// <summary>Null if there are no schedules.</summary>
    public DosePlan? Plan
    {
        get
        {
            Totals();
            return plan;
        }
    }

    public IReadOnlyList<Schedule> Schedules => Plan?.Schedules ?? [];

    public List<Course> Courses { get; } = [];

    public List<PoolTransfer> Transfers { get; } = [];

    /// <summary>The lists of deliveries that have some dated before the plan's first day.</summary>
    public HashSet<Node> SuppliesFromBefore { get; } = [];

    public bool IsBlind { get; private set; }

    /// <summary>By age: the share of the population that was dosed before the run.</summary>
    public Node PriorShare => Graph.Sum(Schedules.SelectMany(schedule => schedule.Already).Select(prior => prior.Share));

    private Graph Graph => compiler.Graph;

    private TableEntry Rollout =>
        compiler.Document.Section("rollout").Allow("supply", "from", "eligible", "uptake", "keep_unused", "blind_to_infection");

    /// <summary>One of <see cref="DoseTotals"/>.</summary>
    public Node Named(string name)
    {
        if (!Totals().TryGetValue(name, out Node? total))
        {
            throw Spelling.Unknown(Graph.Place, "count of doses", name, Totals().Keys);
        }
        return total;
    }

    /// <summary>The unvaccinated, then the phases of each schedule.</summary>
    public IReadOnlyList<Level> Levels(Dictionary<string, Node> defaults, bool peopleMove)
    {
        Unvaccinated = new Level(Schedule.Unvaccinated, defaults);
        List<Level> levels = [Unvaccinated];
        IsBlind = Rollout["blind_to_infection"]?.AsFlag() ?? false;
        if (Plan is not { } planned)
        {
            return levels;
        }
        for (int schedule = 0; schedule < planned.Schedules.Length; schedule++)
        {
            Courses.Add(new CourseBuilder(compiler, planned, schedule, levels, peopleMove).Build(defaults));
        }
        AddTransfers(planned);
        new RolloutNotes(compiler, planned).Add(Rollout.Place);
        return levels;
    }

    public Node Eligible()
    {
        if (Rollout["eligible"] is not { } entry)
        {
            return compiler.Population;
        }
        Node eligible = compiler.Checks.Within(compiler.Constant(entry, "eligible"), Allowed.NotNegative, "eligible", entry.Place);
        return Graph.Apply(Op.Min, compiler.Population, compiler.Groups.SharedOut(eligible, "eligible", entry.Place));
    }

    private Dictionary<string, Node> Totals() => totals ??= compiler.Acyclic(this, "[rollout]", Rollout, () =>
    {
        Tiers known = Tiers;
        StockInput[] stocks = StockInput.ReadAll(Rollout, compiler);
        Schedule[] schedules = new ScheduleReader(compiler, stocks).Read(known);
        if (schedules.Length == 0)
        {
            return DoseTotals.OfNoPlan(Graph);
        }
        plan = new DosePlan(compiler, Rollout, stocks, schedules);
        return DoseTotals.Of(plan, Graph);
    });

    private void AddTransfers(DosePlan planned)
    {
        DoseLevels[] doses = [.. Courses.SelectMany(course => course.Doses)];
        Level[][] pools = [.. doses.Select(dose => dose.Pools), .. Courses.Select(course => course.UnprotectedPools)];
        foreach ((DoseLevels dose, DoseOutline outline) in doses.Zip(planned.Outline.Doses).Where(dose => dose.Second.Draws.Length > 0))
        {
            Dictionary<Level, Node> shares =
                outline.Draws.SelectMany(draw => pools[draw.Book].Zip(draw.Shares.Select(planned.ByAge))).ToDictionary();
            Transfers.Add(new PoolTransfer(dose.At(outline.Delay).Level, shares));
        }
    }
}
