using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Models.Structures;
using SvEir.Host.Rollout;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Vaccination;

/// <summary>A scenario's [rollout], [tiers] and [schedules], as nodes: the planner's inputs and its daily doses.</summary>
internal sealed class Campaign(Compiler compiler)
{
    /// <summary>What expressions can ask of the plan.</summary>
    public static readonly string[] Names = ["first_doses", "second_doses", "doses_given", "doses_unused"];

    private const int MaxSchedules = 128;

    private readonly List<(HostNode Node, double Value)> sizes = [];
    private Tiers? tiers;
    private Dictionary<string, Node>? totals;
    private Schedule[] schedules = [];

    public Tiers Tiers => tiers ??= compiler.Acyclic(Names, "[tiers]", compiler.Document, () => new Tiers(compiler, Rollout));

    public Level? Unvaccinated { get; private set; }

    public IReadOnlyList<Schedule> Schedules
    {
        get
        {
            Totals();
            return schedules;
        }
    }

    public List<Course> Courses { get; } = [];

    /// <summary>Whether the structure was built from the plan, so that a point must be planned to know if it fits.</summary>
    public bool HasSizesFromPlan => sizes.Count > 0;

    private Graph Graph => compiler.Graph;

    private TableEntry Rollout =>
        compiler.Document.Section("rollout").Allow("supply", "from", "eligible", "uptake", "keep_unused", "blind_to_infection");

    public Node Named(string name) => Totals()[name];

    public int SizeFromPlan(HostNode size)
    {
        sizes.Add((size, Graph.Values[size][0]));
        return (int)sizes[^1].Value;
    }

    public bool SizesHold(HostValues values) => sizes.TrueForAll(size => values[size.Node][0] == size.Value);

    /// <summary>The unvaccinated, then the phases of each schedule.</summary>
    public IReadOnlyList<Level> Levels(Dictionary<string, Node> defaults, bool peopleMove)
    {
        Unvaccinated = new Level("unvaccinated", defaults);
        List<Level> levels = [Unvaccinated];
        bool blind = Rollout["blind_to_infection"]?.AsFlag() ?? false;

        // Those dosed on earlier days, and then today by earlier schedules.
        Node dosed = Graph.Subtract(OverTime.Cumulative(Named("first_doses"), Graph), Named("first_doses"));
        foreach (Schedule schedule in Schedules)
        {
            Courses.Add(new CourseBuilder(compiler, schedule, levels, peopleMove).Build(defaults, blind ? dosed : null));
            dosed = Graph.Add(dosed, schedule.FirstDoses);
        }
        new RolloutNotes(compiler, schedules).Add(Rollout.Place);
        return levels;
    }

    public Node Eligible()
    {
        if (Rollout["eligible"] is not { } entry)
        {
            return compiler.Population;
        }
        Node eligible = compiler.Checks.Within(compiler.Constant(entry, "eligible"), Allowed.NotNegative, "eligible", entry.Place);
        return Graph.Apply(Op.Min, compiler.Population, compiler.Groups.SharedOut(eligible));
    }

    private Dictionary<string, Node> Totals() => totals ??= compiler.Acyclic(this, "[rollout]", Rollout, () =>
    {
        schedules = ReadSchedules(compiler.Document.Section("schedules"), Tiers);
        if (schedules.Length > 0)
        {
            return Plan();
        }
        if (Rollout["supply"] is { } supply)
        {
            throw supply.Error("there is a supply but no [schedules] to give it by.");
        }
        return Names.ToDictionary(name => name, _ => Graph.Zero);
    });

    private Schedule[] ReadSchedules(TableEntry declared, Tiers known)
    {
        int count = declared.Items.Count;
        if (count > MaxSchedules)
        {
            throw declared.Error($"{count} schedules are over the limit of {MaxSchedules}.");
        }
        foreach (Entry schedule in declared.Items.Values)
        {
            schedule.AsTable().Allow(Schedule.Keys);
        }
        Schedule[] read =
            [.. declared.Items.Select((item, i) => new Schedule(item.Key, item.Value.AsTable(), i == count - 1, known, compiler))];
        Node shares = Graph.Sum(read.Select(schedule => schedule.Share ?? Graph.Zero));
        compiler.Checks.Within(shares, Allowed.Share with { Slack = 1e-9 }, "the sum of the schedules' shares", declared.Place);
        return read;
    }

    private HostNode ReadSupply()
    {
        if (Rollout["supply"] is not { } entry)
        {
            throw compiler.Document["schedules"]!.Error("the schedules need a 'supply' under [rollout]. " +
                "To run with no vaccination, set rollout.supply = 0, or schedules = false too.");
        }
        HostNode doses = compiler.Input(entry);
        if (doses.Shape != Shape.Single)
        {
            throw entry.Error("the supply is one number a day for all ages; share it out with tiers or schedules.");
        }
        return HostMaths.Daily(Graph, compiler.Checks.Within(doses, new Allowed(0, 1e12), "the supply", entry.Place));
    }

    /// <summary>One node runs the planner, and the others are parts of its plan.</summary>
    private Dictionary<string, Node> Plan()
    {
        (Node supply, Node eligible) = (ReadSupply(), Eligible());
        int firstDay = Graph.LeadInDays + (Rollout["from"] is { } from ? compiler.DayOf(from) : 0);
        bool keepUnused = Rollout["keep_unused"]?.AsFlag() ?? true;
        var layout = new PlanLayout(Graph.Steps, Graph.Ages, schedules.Length);

        void RunPlanner(HostValues values, double[][] x, double[] result) => Planner.Plan(
            new DoseSupply(x[0], firstDay, keepUnused), Tiers.Queues(x[1], values),
            Array.ConvertAll(schedules, schedule => schedule.Rule(values)), layout, result);
        Node[] inputs = [supply, eligible, .. Tiers.Inputs, .. schedules.SelectMany(schedule => schedule.Inputs)];
        Node plan = Graph.HostVarying(null, Shape.Single, Varies.ByDay, inputs, RunPlanner, layout.Length);
        Node Part(Range range, Shape shape) =>
            Graph.HostInPlace(null, shape, Varies.ByDay, [plan], (_, x, result) => x[0].AsSpan(range).CopyTo(result));

        foreach ((int s, Schedule schedule) in schedules.Index())
        {
            (schedule.FirstDoses, schedule.SecondDoses) = (Part(layout.First(s), Shape.ByAge), Part(layout.Second(s), Shape.ByAge));
        }
        return new Dictionary<string, Node>
        {
            ["first_doses"] = Graph.Sum(schedules.Select(schedule => schedule.FirstDoses)),
            ["second_doses"] = Graph.Sum(schedules.Select(schedule => schedule.SecondDoses)),
            ["doses_given"] = Graph.Sum(schedules.Select(schedule =>
                Graph.Fma(schedule.FirstDoses, schedule.FirstSize, Graph.Multiply(schedule.SecondDoses, schedule.SecondSize)))),
            ["doses_unused"] = Part(layout.Unused, Shape.Single),
        };
    }
}
