using System.Globalization;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>A number that the search minimises, maximises or limits.</summary>
/// <param name="Name">As written: OUTCOME, then any of a quantile, an age group and a period, each after a colon.</param>
/// <param name="Sign">1 if less is better or the limit is an upper one, and otherwise -1.</param>
/// <param name="Limit">Null for an objective.</param>
internal sealed record Target(string Name, string Label, Measure Measure, Statistic Statistic, int Sign, double? Limit = null)
{
    public string Rule => $"{Name} {(Sign > 0 ? "<=" : ">=")} {Figures.Exact(Limit!.Value)}";

    public bool NamesPeriod => Name.Split(':').Skip(1).Contains(Measure.Period.Name);

    /// <param name="section">Gives the age group and the period, where the text does not.</param>
    public static Target Read(Simulator simulator, TableEntry section, string text, Place place, int sign)
    {
        Scenario scenario = simulator.Scenario;
        string[] parts = text.Split(':', StringSplitOptions.TrimEntries);
        var rule = new MeasureRule(simulator, section);
        (string? age, string period) = (null, rule.Period.Name);
        IEnumerable<string> labels = scenario.Axes.Each.SelectMany(axis => axis.Labels);
        double? level = null;
        foreach (string part in parts[1..])
        {
            if (scenario.Periods.Any(known => known.Name == part))
            {
                period = part;
            }
            else if (part == AgeGroups.All || scenario.Ages.Labels.Contains(part) || Subpopulation.NamesGroup(part, scenario.Axes))
            {
                age = age is not null && scenario.Axes.HasGroups ? $"{age}{Subpopulation.Separator}{part}" : part;
            }
            else if (part != "mean")
            {
                level = LevelOf(part) ?? throw Spelling.Unknown(place, "quantile, age group or period", part,
                    ["mean", "median", "q1 to q99.9", .. labels, .. scenario.Periods.Select(known => known.Name)]);
            }
        }
        Measure measure = rule.Of(parts[0], place, age, period);
        string label = Wording.Label(simulator, measure) + (period == rule.Period.Name ? "" : $" ({period})");
        label = level is { } share ? $"q{100 * share:0.#} of {label}" : label;
        return new Target(string.Join(':', parts), label, measure, new Statistic(level), sign);
    }

    /// <summary>TARGET&lt;=NUMBER or TARGET&gt;=NUMBER.</summary>
    public static Target ReadConstraint(Simulator simulator, TableEntry section, Entry entry)
    {
        string text = entry.AsText().Replace("≤", "<=", StringComparison.Ordinal).Replace("≥", ">=", StringComparison.Ordinal);
        int at = text.AsSpan().IndexOfAny('<', '>');
        string number = text[(at + 1)..].TrimStart('=').Replace("_", "", StringComparison.Ordinal);
        bool isNumber = double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double limit);
        if (at <= 0 || !isNumber || !double.IsFinite(limit))
        {
            throw entry.Expected("a constraint such as \"deaths<=6000\" or \"doses_given>=1e6\", in quotes");
        }
        int sign = text[at] == '<' ? 1 : -1;
        return Read(simulator, section, text[..at], entry.Place, sign) with { Limit = limit };
    }

    public double Excess(double value) => Math.Max(0, Overrun(value));

    /// <summary>How far a value is beyond the limit, as a share of it; negative if it is within.</summary>
    public double Overrun(double value)
    {
        double limit = Limit!.Value;
        double scale = limit == 0 ? 1 : Math.Abs(limit);
        return Sign * (value - limit) / scale;
    }

    /// <summary>Never true of an objective.</summary>
    public bool IsBrokenBy(double value) => Limit is not null && Excess(value) > 0;

    /// <summary>How much better some runs are than others on the same random numbers.</summary>
    public Estimate Gain(double[] better, double[] worse) =>
        Sign > 0 ? Statistic.Difference(worse, better) : Statistic.Difference(better, worse);

    /// <summary>Below q1 is refused, because q0.95 would far more often be a slip for q95.</summary>
    private static double? LevelOf(string part)
    {
        if (part == "median")
        {
            return 0.5;
        }
        if (part is not ['q', .. var digits] || !double.TryParse(digits, CultureInfo.InvariantCulture, out double percent))
        {
            return null;
        }
        return percent is >= 1 and <= 99.9 ? percent / 100 : null;
    }
}
