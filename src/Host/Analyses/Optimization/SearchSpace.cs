using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>Turns the positions of a search into points of a scenario.</summary>
internal sealed class SearchSpace
{
    private const int MaxDecisions = 200, MostOwnValues = 20, LargestDescribed = 3;

    private readonly IReadOnlyList<string> policies;
    private readonly OrderedDictionary<int[], OwnValues> own = new(Lattice.SamePosition);

    /// <param name="policies">If there are several, which to start from is one more decision.</param>
    public SearchSpace(Scenario scenario, IReadOnlyList<string> policies)
    {
        this.policies = policies;
        TableEntry section = scenario.Document.Section(OptimizationPlan.Section);
        Shares = [.. ShareGroup.Read(scenario)];
        List<Decision> decisions = [.. Variations.Read(scenario, OptimizationPlan.Section).Select(variation => Decision.Of(variation))];
        foreach ((int index, ShareGroup group) in Shares.Index())
        {
            foreach (TextEntry name in group.Names)
            {
                Variation share = new VariationParser(scenario, name.Value, name.Place).Parse(new TextEntry("0:1", name.Place));
                if (decisions.Exists(other => other.Name == name.Value))
                {
                    throw name.Error($"{name.Value} is varied twice.");
                }
                if (share.Whole)
                {
                    throw name.Error($"{name.Value} is a whole number, so it cannot be a share.");
                }
                decisions.Add(Decision.Of(share, index));
            }
        }
        if (decisions.Count == 0)
        {
            throw new InputException("nothing is varied; give --vary NAME=LOW:HIGH or --shares A,B,C, or state them under [optimize].");
        }
        if (decisions.Count > MaxDecisions)
        {
            throw section.Error($"{decisions.Count} searched parameters are over the limit of {MaxDecisions}.");
        }
        if (policies.Count > 1)
        {
            decisions.Add(Decision.AmongPolicies(policies, section.Place));
        }
        Decisions = decisions;
        Lattice = new Lattice([.. decisions.Select(decision => decision.Axis)]);

        IEnumerable<string> named = Shares.Count > 0 ? policies.Union(scenario.Policies).Take(MostOwnValues) : [];
        foreach (string policy in named)
        {
            var values = OwnValues.Of(policy, scenario, this);
            own.TryAdd(values.Position, values);
        }
    }

    public IReadOnlyList<Decision> Decisions { get; }

    /// <summary>In the order of the lattice's groups.</summary>
    public IReadOnlyList<ShareGroup> Shares { get; }

    public Lattice Lattice { get; }

    /// <summary>
    /// If shares are searched: the named policies' own values, first those of a policy that the search starts from. Each position
    /// stands for those very values, so that rounding cannot make it lose to them.
    /// </summary>
    public IReadOnlyList<OwnValues> Own => own.Values;

    public Point PointAt(int[] position)
    {
        ListedValue[] values = ValuesAt(position);
        List<Setting> settings = [];
        foreach ((Decision decision, ListedValue value) in Decisions.Zip(values))
        {
            if (decision is { Variation: not null, Axis.Group: null })
            {
                settings.Add(new Setting(decision.Name, value.Value));
            }
        }
        foreach ((ShareGroup group, int[] axes) in Shares.Zip(Lattice.Groups))
        {
            settings.AddRange(group.SettingsOf(axes.Select(axis => values[axis].Value)));
        }
        string policy = policies.Count > 1 ? policies[position[^1]] : policies[0];
        return new Point(policy) { Decisions = [.. settings] };
    }

    public object[] CellsAt(int[] position) =>
        [.. Decisions.Zip(ValuesAt(position), (decision, value) => Sheet.CellOf(new Setting(decision.Name, value.Value), value.Label))];

    public string[] LabelsAt(int[] position) => Array.ConvertAll(ValuesAt(position), value => value.Label);

    /// <summary>Such as "share = 1, gap = 92". Of many shares, only the largest are named.</summary>
    public string Describe(int[] position)
    {
        string[] settings = [.. Decisions.Zip(LabelsAt(position), (decision, label) => $"{decision.Name} = {label}")];
        if (!Lattice.HasManyShares)
        {
            return string.Join(", ", settings);
        }
        List<string> parts = [.. settings.Where((_, axis) => Lattice.GroupOf(axis) is null)];
        foreach (int[] group in Lattice.Groups)
        {
            int named = group.Length > LargestDescribed + 1 ? LargestDescribed : group.Length;
            parts.AddRange(group.OrderByDescending(axis => position[axis]).Take(named).Select(axis => settings[axis]));
            if (named < group.Length)
            {
                parts[^1] += $" and {group.Length - named} shares no larger";
            }
        }
        return string.Join(", ", parts);
    }

    private ListedValue[] ValuesAt(int[] position) =>
        own.GetValueOrDefault(position)?.Values ?? [.. Decisions.Zip(position, (decision, step) => decision.At(step))];
}
