using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>A named policy's own values of what is searched, which a search for shares starts from and must not lose to.</summary>
/// <param name="Position">The nearest to them.</param>
/// <param name="Values">By decision. They may lie between steps. Shares are divided by their sum.</param>
internal sealed record OwnValues(string Policy, int[] Position, ListedValue[] Values)
{
    /// <summary>Shares such as 0.1, 0.2 and 0.7 sum to one only this nearly, and are kept as they were written.</summary>
    private const double SumSlack = 1e-9;

    public static OwnValues Of(string policy, Scenario scenario, SearchSpace space)
    {
        IReadOnlyList<Decision> decisions = space.Decisions;
        Overrides overrides = scenario.OverridesOf(new Point(policy));
        double[] steps = new double[decisions.Count];
        var values = new ListedValue[decisions.Count];
        foreach ((int axis, Decision decision) in decisions.Index().Where(decision => decision.Item.Axis.Group is null))
        {
            Entry? own = decision.Variation is null ? new TextEntry(policy, default) : Written(decision.Name, scenario, overrides);
            (int step, values[axis]) = Nearest(decision, own);
            steps[axis] = step;
        }

        var inputs = new InputValues(scenario, overrides);
        foreach ((ShareGroup named, int[] group) in space.Shares.Zip(space.Lattice.Groups))
        {
            double[] shares = Normalised([.. group.Select(axis => Weight(decisions[axis].Variation!, named.Axis, scenario, inputs))]);
            foreach ((int axis, double share) in group.Zip(shares))
            {
                steps[axis] = share * Axis.Fine;
                values[axis] = new ListedValue(Figures.Exact(Math.Round(share, 6)), decisions[axis].Variation!.EntryOf(share));
            }
        }
        return new OwnValues(policy, space.Lattice.InProportion(steps), values);
    }

    private static double[] Normalised(double[] weights)
    {
        double sum = weights.Sum();
        if (sum == 0 || !double.IsFinite(sum))
        {
            return Array.ConvertAll(weights, _ => 1.0 / weights.Length);
        }
        return Math.Abs(sum - 1) <= SumSlack ? weights : Array.ConvertAll(weights, weight => weight / sum);
    }

    /// <summary>What NAME or NAME.KEY comes to, however the parameter is written; its mean, if it varies within that.</summary>
    private static double Weight(Variation share, PopulationAxis? axis, Scenario scenario, InputValues inputs)
    {
        string parameter = scenario.ParameterOf(share.Name, share.Place).Name;
        InputValue value = inputs.Of(new TextEntry(parameter, share.Place));
        string key = share.Name[parameter.Length..].TrimStart('.');
        int width = value.ByAge ? scenario.Axes.Count : 1;
        IEnumerable<double> numbers = value.Numbers;
        if (Calendar.IsTime(key) && value.ByDay)
        {
            double[][] days = [.. value.Numbers.Chunk(width).TakeLast(scenario.Calendar.Days)];
            numbers = days[(int)Math.Clamp(Math.Ceiling(scenario.Calendar.DayOf(key, share.Place)), 0, days.Length - 1)];
        }
        else if (value.ByAge && Covered(key, axis, scenario.Axes, share.Place) is { } covered)
        {
            numbers = value.Numbers.Where((_, index) => covered.Contains(index % width));
        }
        return Math.Max(0, numbers.Average());
    }

    /// <summary>The subgroups that a key names; null for a key such as 'other'.</summary>
    private static HashSet<int>? Covered(string key, PopulationAxis? axis, PopulationAxes axes, Place place)
    {
        axis ??= axes.Each.LastOrDefault(one => one.Find(key) >= 0);
        if (axis is not null)
        {
            int index = axis.Find(key);
            return [.. Enumerable.Range(0, axes.Count).Where(subgroup => axis.IndexOf(subgroup) == index)];
        }
        return AgeBand.TryParse(key, out _) ? [.. axes.Within(new TableEntry(place, ("ages", new TextEntry(key, place))))] : null;
    }

    private static Entry? Written(string name, Scenario scenario, Overrides overrides)
    {
        Parameter parameter = scenario.ParameterOf(name, default);
        Entry whole = overrides.All.GetValueOrDefault(parameter.Name, parameter.Value);
        if (name == parameter.Name || whole is not TableEntry table)
        {
            return whole;
        }
        return table[name[(parameter.Name.Length + 1)..]] ?? table["other"];
    }

    /// <summary>A number within a continuous range is kept as it is. A value that is not among those searched gives way to one.</summary>
    private static (int Step, ListedValue Value) Nearest(Decision decision, Entry? own)
    {
        IEnumerable<int> steps = Enumerable.Range(0, decision.Axis.Last + 1);
        if (!decision.Axis.Ordered || NumberIn(own) is not { } number)
        {
            string? text = own is null ? null : TomlWriter.Inline(own);
            int same = steps.FirstOrDefault(step => TomlWriter.Inline(decision.At(step).Value) == text, decision.Axis.Last / 2);
            return (same, decision.At(same));
        }
        int nearest = steps.MinBy(step => Math.Abs(NumberIn(decision.At(step).Value)!.Value - number));
        bool isWithin = own is NumberEntry && decision.Variation is { Levels: null, Dates: false, Range: { } range }
            && number >= range.Low && number <= range.High;
        return (nearest, isWithin ? new ListedValue(TomlWriter.Word(own!), own!) : decision.At(nearest));
    }

    private static double? NumberIn(Entry? entry) => entry switch
    {
        NumberEntry number => number.Value,
        DateEntry date => date.Value.DayNumber,
        _ => null,
    };
}
