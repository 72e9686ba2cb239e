using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Results;

/// <summary>A comparison of policies in words and small tables, for all ages over the period that the run leads with.</summary>
internal sealed class Findings(Simulator simulator, IReadOnlyList<SummaryRow> rows)
{
    private readonly Dictionary<(string Policy, bool Paired, string Outcome), Summary> summaries = rows
        .Where(row => row.AgeGroup == AgeGroups.All && row.Period == simulator.Settings.Period.Name)
        .ToDictionary(row => (row.Policy, row.Versus != "", row.Outcome), row => row.Summary);

    /// <summary>The outcomes marked as headlines, or else the first.</summary>
    public IReadOnlyList<Outcome> Headlines { get; } =
        simulator.Outcomes.Any(outcome => outcome.Headline) ? [.. simulator.Outcomes.Where(outcome => outcome.Headline)] : [simulator.Outcomes[0]];

    /// <summary>What the figures are, such as "2021-03-01 to 2021-12-31, all ages: medians (90% intervals) of 1,000 replicates".</summary>
    public string Caption
    {
        get
        {
            (Calendar calendar, Period period) = (simulator.Scenario.Calendar, simulator.Settings.Period);
            string basis = simulator.Settings.Deterministic ? "expected values, from a deterministic run"
                : simulator.Settings.Replicates == 1 ? "one replicate"
                : $"medians (90% intervals) of {simulator.Settings.Replicates:N0} replicates";
            return $"{calendar.NameOf(period.First)} to {calendar.NameOf(period.Last)}, all ages: {basis}";
        }
    }

    private string[] Compared => [.. simulator.Policies.Where(policy => summaries.ContainsKey((policy, true, Headlines[0].Name)))];

    /// <summary>A warning if any table was replaced by a stand-in.</summary>
    public static string? Illustrative(Scenario scenario) => Illustrative(scenario.StandIns);

    public static string? Illustrative(IReadOnlyList<string> standIns) => standIns.Count == 0 ? null
        : $"These results are illustrative: stand-ins replace the tables {string.Join(", ", standIns)}. Give their folder with --data.";

    /// <summary>The answer in a sentence.</summary>
    public string Answer()
    {
        (Outcome lead, string reference) = (Headlines[0], simulator.Scenario.Reference);
        if (Compared.Length == 0)
        {
            string lowest = simulator.Policies.MinBy(policy => summaries[(policy, false, lead.Name)].Median)!;
            return $"{lead.Label}: {Shown(summaries[(lowest, false, lead.Name)])} under {lowest}" +
                (simulator.Policies.Count > 1 ? ", the lowest of these policies." : ".");
        }
        string best = Compared.MaxBy(policy => summaries[(policy, true, lead.Name)].Median)!;
        Summary averted = summaries[(best, true, lead.Name)];
        return averted.Median <= 0
            ? $"No policy has fewer {lead.Label} than {reference}."
            : $"{best} averts the most {lead.Label}: {Shown(averted)}, or {ShareAverted(best, lead)} of those under {reference}." +
                (averted.Q05 <= 0 ? " Chance alone can reverse that gain." : "");
    }

    /// <summary>One outcome by policy, with what each averts.</summary>
    public (string[] Columns, string[][] Rows) TableOf(Outcome outcome) => Compared.Length == 0
        ? TableOf([outcome])
        : (["policy", outcome.Label, $"averted vs {simulator.Scenario.Reference}", "share"], [.. simulator.Policies.Select(policy => (string[])
        [
            policy,
            Shown(summaries[(policy, false, outcome.Name)]),
            .. summaries.TryGetValue((policy, true, outcome.Name), out Summary averted) ? [Shown(averted), ShareAverted(policy, outcome)] : (string[])["", ""],
        ])]);

    /// <summary>The outcomes that are not headlines, a few to a table.</summary>
    public IEnumerable<(string[] Columns, string[][] Rows)> OtherTables() =>
        simulator.Outcomes.Where(outcome => !outcome.DailyOnly && !Headlines.Contains(outcome)).Chunk(3).Select(TableOf);

    private (string[] Columns, string[][] Rows) TableOf(Outcome[] outcomes) => (
        ["policy", .. outcomes.Select(outcome => outcome.Label)],
        [.. simulator.Policies.Select(policy => outcomes.Select(outcome => Shown(summaries[(policy, false, outcome.Name)])).Prepend(policy).ToArray())]);

    private string ShareAverted(string policy, Outcome outcome) => summaries[(simulator.Scenario.Reference, false, outcome.Name)].Median is > 0 and double whole
        ? $"{100 * summaries[(policy, true, outcome.Name)].Median / whole:0.0}%"
        : "";

    public static string Shown(Summary summary) => summary.Sd == 0
        ? Figures.Readable(summary.Median)
        : $"{Figures.Readable(summary.Median)} ({Figures.Readable(summary.Q05)} to {Figures.Readable(summary.Q95)})";
}
