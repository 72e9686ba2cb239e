using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Rollout;

/// <summary>How a schedule moves people through its levels.</summary>
/// <param name="Candidates">If doses are given blind to past infection: all who could get one today.</param>
/// <param name="Overdue">Where people wait when their second dose should have taken effect, but was late.</param>
/// <param name="ShareCompleting">The share of those waiting whose second dose takes effect today.</param>
internal sealed record Course(string Name, Level First, Node FirstDoses, Node? Candidates, Level? Overdue, Node? ShareCompleting);

/// <summary>
/// Cuts a schedule into levels. Protection follows the days since the first dose until the second takes effect, and the days
/// since the second from then on.
/// </summary>
internal sealed class CourseBuilder(Compiler compiler, Schedule schedule)
{
    private const int MaxSteps = 100;

    private Graph Graph => compiler.Graph;

    public Course Build(Dictionary<string, Node> defaults, List<Level> levels, Node? candidates)
    {
        List<Phase> first = Phases(schedule.Entry.Required("first_dose"), defaults);
        if (first[0].After > 0)
        {
            first.Insert(0, new Phase(0, defaults));
        }
        int start = levels.Count;
        if (schedule.GapDays == 0)
        {
            levels.AddRange(Levels("first", first, end: null));
            return new Course(schedule.Name, levels[start], schedule.FirstDoses, candidates, null, null);
        }

        List<Phase> second = Phases(schedule.Entry.Required("second_dose"), first[^1].Properties);
        int delay = second[0].After, due = schedule.GapDays + delay;
        Node dosed = OverTime.Cumulative(schedule.FirstDoses, Graph), completed = OverTime.Cumulative(schedule.SecondDoses, Graph);

        // Of the people dosed more than some days ago, those whose second dose had not taken effect by this morning.
        Node WaitingAfter(int days) =>
            Graph.Apply(Op.Max, Graph.Subtract(Earlier(dosed, days + 1), Earlier(completed, delay + 1)), Graph.Zero);

        // Those who wait go on waning: they share the mean of the phases that the plan puts them in.
        Phase[] later = [.. first.Skip(first.FindLastIndex(phase => phase.After <= due))];
        var overdue = new Level($"{schedule.Name}/overdue", defaults.Keys.ToDictionary(name => name, name => later.Zip(later.Skip(1))
            .Where(change => change.First.Properties[name] != change.Second.Properties[name])
            .Aggregate(later[0].Properties[name], (mean, change) => Graph.Fma(
                Graph.Divide(WaitingAfter(change.Second.After), WaitingAfter(due)),
                Graph.Subtract(change.Second.Properties[name], change.First.Properties[name]), mean))));

        levels.AddRange(
            [.. Levels("first", [.. first.Where(phase => phase.After < due)], due), overdue, .. Levels("second", second, end: null)]);
        Node waiting = WaitingAfter(due - 1);
        Node completing = Graph.IfLess(Graph.Zero, waiting, Graph.Divide(Earlier(schedule.SecondDoses, delay), waiting), Graph.One);
        return new Course(schedule.Name, levels[start], schedule.FirstDoses, candidates, overdue, completing);
    }

    private IEnumerable<Level> Levels(string dose, List<Phase> phases, int? end) => phases.Select((phase, i) => new Level(
        $"{schedule.Name}/{dose}/{phase.After}", phase.Properties,
        ((i + 1 < phases.Count ? phases[i + 1].After : end) - phase.After) ?? 0));

    /// <summary>A phase keeps the properties of the one before that it does not give.</summary>
    private List<Phase> Phases(Entry list, Dictionary<string, Node> properties)
    {
        if (list.AsList().Count is 0 or > MaxSteps)
        {
            throw list.Error($"a dose needs 1 to {MaxSteps} phases, such as {{ after_days = 14, protection = 0.7 }}.");
        }
        List<Phase> phases = [];
        foreach (TableEntry phase in list.AsList().Select(item => item.AsTable().Allow(["after_days", .. properties.Keys])))
        {
            int earliest = phases.Count == 0 ? 0 : phases[^1].After + 1;
            int after = compiler.Whole(phase.Required("after_days"), "after_days", earliest, StructureReader.MaxStay);
            phases.Add(new Phase(after, properties = compiler.Properties(properties, phase.Without("after_days"))));
        }
        return phases;
    }

    /// <summary>The value some days before; zero before the first day.</summary>
    private HostNode Earlier(Node daily, int days) => Graph.Host($"{days} days before", Shape.ByAge, Varies.ByDay, [daily], x =>
    {
        double[] shifted = new double[x[0].Length];
        int skipped = Math.Min(days, Graph.Steps) * Graph.Ages;
        Array.Copy(x[0], 0, shifted, skipped, shifted.Length - skipped);
        return shifted;
    });

    private sealed record Phase(int After, Dictionary<string, Node> Properties);
}
