using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>
/// The state of the epidemic on the last observed day, in each draw of a fit. It is kept as an <see cref="Ancestry"/> to replay, and
/// not as a program's rows, which differ from policy to policy and from release to release.
/// </summary>
internal sealed class FilteredStates
{
    private const int Format = 1;

    /// <summary>Ten times what single precision loses in a daily value, or in the stored check.</summary>
    private const double Rounding = 1e-6;

    /// <summary>A policy that differs too early does so in most draws.</summary>
    private const int MostDrawsCompared = 200;

    private readonly long seed;
    private readonly int[] lastDays;
    private readonly string[] outcomes;
    private readonly StoredPath[] paths;
    private readonly Past[] pasts;
    private readonly Place place;

    private FilteredStates(long seed, string policy, int[] lastDays, string[] outcomes, StoredPath[] paths, Place place)
    {
        (this.seed, Policy, this.lastDays, this.outcomes, this.paths, this.place) = (seed, policy, lastDays, outcomes, paths, place);
        pasts = [.. paths.Select(path => path.Ancestry.ToPast(seed, lastDays))];
    }

    /// <summary>Of draws.</summary>
    public int Count => paths.Length;

    /// <summary>The one that was fitted.</summary>
    public string Policy { get; }

    /// <summary>The last that was observed. Later days have luck of their own.</summary>
    public int LastDay => lastDays[^1];

    /// <param name="points">By draw, with the policy and the values that its filter had.</param>
    public static FilteredStates Of(Simulator simulator, CountTable table, IReadOnlyList<Point> points, IReadOnlyList<Ancestry> ancestries)
    {
        string[] outcomes = [.. table.Measures.Select(measure => measure.Outcome).Distinct()];
        FilteredStates With(IEnumerable<StoredPath> paths) =>
            new(simulator.Settings.Seed, points[0].Policy, table.LastDays, outcomes, [.. paths], simulator.Scenario.Document.Place);

        FilteredStates withoutChecks = With(ancestries.Select(ancestry => new StoredPath(ancestry, Check: 0)));
        return With(ancestries.Zip(withoutChecks.Checks(simulator, points), (ancestry, check) => new StoredPath(ancestry, (float)check)));
    }

    public static FilteredStates Read(TableEntry table, Scenario scenario)
    {
        Entry format = table.Required("format");
        if (format.AsWhole(1, int.MaxValue) > Format)
        {
            throw format.Error(
                $"these states are in format {format.AsNumber()}, and this sveir reads up to {Format}; use a later release.");
        }
        table.Allow("format", "seed", "policy", "outcomes", "last_days", "paths");
        int[] lastDays = ReadDays(table.Required("last_days"), scenario.Calendar);
        return new FilteredStates(
            table.Required("seed").AsWhole(0, RunSettings.MaxSeed), table.Required("policy").AsOneOf("policy", scenario.Policies), lastDays,
            [.. AtLeastOne(table.Required("outcomes")).Select(outcome => outcome.AsText())],
            [.. AtLeastOne(table.Required("paths")).Select(path => StoredPath.Read(path, lastDays.Length))], table.Place);
    }

    public TableEntry ToTable(Place at) => new(
        at, ("format", new NumberEntry(Format, at)), ("seed", new NumberEntry(seed, at)), ("policy", new TextEntry(Policy, at)),
        ("outcomes", ListEntry.Of(outcomes, at)), ("last_days", ListEntry.Of(lastDays.Select(day => (double)day), at)),
        ("paths", ListEntry.Of(paths.Select(path => path.ToText()), at)));

    /// <summary>For a point that has the draw's values.</summary>
    public Past PastOf(int draw) => pasts[draw];

    /// <summary>Refuses a scenario that no longer gives the fitted outcomes their fitted course.</summary>
    /// <param name="points">By draw, with its values.</param>
    public void Verify(Simulator simulator, IReadOnlyList<Point> points)
    {
        if (points.Count != Count)
        {
            throw new InputException(place, $"there are {Count:N0} filtered states for {points.Count:N0} draws; each draw needs its own.");
        }
        int changed = Checks(simulator, points).Where((check, draw) => !AreAlike(check, paths[draw].Check)).Count();
        if (changed > 0)
        {
            throw new InputException(place, $"{changed:N0} of the {Count:N0} fitted draws no longer give the {Spelling.List(outcomes)} "
                + $"that they were fitted with, up to {simulator.Scenario.Calendar.NameOf(LastDay)}. Something that acts on those days "
                + "has changed since the fit. Undo that, make it act only later, or fit again.");
        }
    }

    /// <summary>The first observed or earlier day on which any outcome or series of a policy is not the fitted policy's; or null.</summary>
    /// <param name="points">By draw, with its values.</param>
    public int? FirstDifference(Simulator simulator, IReadOnlyList<Point> points, string policy)
    {
        if (policy == Policy)
        {
            return null;
        }
        Measure[] measures = DailyMeasures(simulator, [.. simulator.Outcomes.Select(outcome => outcome.Name)]);
        int compared = Math.Min(Count, MostDrawsCompared), first = measures.Length;
        IEnumerable<Point[]> pairs = Enumerable.Range(0, compared).Select(index => (int)((long)index * Count / compared))
            .Select(draw => new[] { Replaying(points, draw, Policy), Replaying(points, draw, policy) });
        foreach (Evaluation values in Replay(simulator, pairs, measures))
        {
            for (int point = 0; point < values.Points; point += 2)
            {
                first = Enumerable.Range(0, first)
                    .FirstOrDefault(measure => !AreAlike(values[point, measure][0], values[point + 1, measure][0]), first);
            }
        }
        return first < measures.Length ? measures[first].Period.Last : null;
    }

    private static bool AreAlike(double value, double other) =>
        Math.Abs(value - other) <= Rounding * Math.Max(Math.Abs(value), Math.Abs(other));

    private static IReadOnlyList<Entry> AtLeastOne(Entry list)
    {
        if (list.AsList().Count == 0)
        {
            throw list.Error("this list is empty, but sveir calibrate writes at least one value here.");
        }
        return list.AsList();
    }

    private static int[] ReadDays(Entry list, Calendar calendar)
    {
        List<int> days = [];
        foreach (Entry day in AtLeastOne(list))
        {
            days.Add((int)day.AsWhole(days.Count == 0 ? 0 : days[^1] + 1, Calendar.MaxDays));
        }
        if (days[^1] >= calendar.Days)
        {
            throw list.Error($"the fit covers {days[^1] + 1:N0} days, but the run has only {calendar.Days:N0}; make it at least as long.");
        }
        return [.. days];
    }

    private static IEnumerable<Evaluation> Replay(Simulator simulator, IEnumerable<Point[]> groups, Measure[] measures) =>
        Slice.Cut(groups, 1, measures.Length, () => 0).Select(slice => simulator.Simulate(slice.Points, 1, measures).ThrowIfAnyFailed());

    /// <summary>By draw: the fitted outcomes' daily values, each times its day's number, so that a shift in time shows too.</summary>
    private List<double> Checks(Simulator simulator, IReadOnlyList<Point> points)
    {
        Measure[] measures = DailyMeasures(simulator, outcomes);
        IEnumerable<Point[]> draws = Enumerable.Range(0, Count).Select(draw => new[] { Replaying(points, draw, Policy) });
        List<double> checks = [];
        foreach (Evaluation values in Replay(simulator, draws, measures))
        {
            for (int point = 0; point < values.Points; point++)
            {
                checks.Add(measures.Select((measure, index) => (measure.Period.Last + 1) * Math.Abs(values[point, index][0])).Sum());
            }
        }
        return checks;
    }

    /// <summary>Day by day, for all ages together.</summary>
    private Measure[] DailyMeasures(Simulator simulator, string[] names)
    {
        Measure[] whole = [.. names.Select(name => simulator.Measure(name, null, null, place))];
        return [.. from day in Enumerable.Range(0, LastDay + 1) from measure in whole select measure with { Period = new("", day, day) }];
    }

    private Point Replaying(IReadOnlyList<Point> points, int draw, string policy) =>
        points[draw] with { Policy = policy, Past = pasts[draw] };
}
