using SvEir.Host.Analyses.Run.Choices;
using SvEir.Host.Models;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Run;

/// <summary>A comparison of policies in words and small tables, for all ages over the period that the run leads with.</summary>
internal sealed class RunResult(Simulator simulator, IReadOnlyList<SummaryRow> rows)
{
    private const int OutcomesInATable = 3;

    private readonly Dictionary<(string Policy, bool Paired, string Outcome), Summary> summaries = rows
        .Where(row => row.AgeGroup == AgeGroups.All && row.IsOfAllGroups && row.Period == simulator.Settings.Period.Name)
        .ToDictionary(row => (row.Policy, row.Versus != "", row.Outcome), row => row.Summary);

    public Simulator Simulator => simulator;

    public IReadOnlyList<SummaryRow> Rows { get; } = rows;

    /// <summary>Null unless the policies were weighed.</summary>
    public ChoiceResult? Choice { get; init; }

    public IReadOnlyList<EarlyPolicy> EarlyPolicies { get; init; } = [];

    public RunDraws? Draws => simulator.Draws as RunDraws;

    /// <summary>The outcomes marked as headlines, or else the first.</summary>
    public IReadOnlyList<Outcome> Headlines { get; } =
        [.. simulator.Outcomes.Where(outcome => outcome.Headline).DefaultIfEmpty(simulator.Outcomes[0])];

    /// <summary>What the figures are, such as "2021-03-01 to 2021-12-31, all ages: medians (90% intervals) of 1,000 replicates".</summary>
    public string Caption
    {
        get
        {
            string basis = simulator.Settings switch
            {
                { Replicates: > 1 } run when Draws is { } draws =>
                    $"medians (90% intervals) of {run.Replicates:N0} replicates, with {draws.Spread}",
                { Deterministic: true } => "expected values, from a deterministic run",
                { Replicates: 1 } => "one replicate",
                var run => $"medians (90% intervals) of {run.Replicates:N0} replicates",
            };
            return $"{simulator.Scenario.Calendar.DaysOf(simulator.Settings.Period)}, all ages: {basis}";
        }
    }

    /// <summary>The policies that were compared with the reference: none, if that was not run.</summary>
    public string[] Compared => [.. simulator.Policies.Where(policy => summaries.ContainsKey((policy, true, Headlines[0].Name)))];

    /// <summary>The policies from the best to the worst, by the first headline.</summary>
    public IEnumerable<string> Ranked => Compared.Length == 0
        ? simulator.Policies.OrderBy(policy => Own(policy, Headlines[0]).Median)
        : Compared.OrderByDescending(policy => Averted(policy, Headlines[0]).Median);

    public Summary Own(string policy, Outcome outcome) => summaries[(policy, false, outcome.Name)];

    public Summary Averted(string policy, Outcome outcome) => summaries[(policy, true, outcome.Name)];

    /// <summary>The answer in a sentence; then which doubts it includes, and how the policies were weighed.</summary>
    public string Answer()
    {
        List<string> sentences = [Finding()];
        if (Draws is { } draws)
        {
            sentences.Add(draws.Replicates > 1
                ? $"Intervals hold 90% of outcomes, and include {draws.Spread}."
                : $"This is a single draw of {draws.Subject}, so it shows none of the doubt.");
        }
        if (Draws?.LastObserved is { } day)
        {
            string early = Spelling.List([.. EarlyPolicies.Select(policy => policy.Name)]);
            string except = early == "" ? "" : $", except under {early}, where they show what would have happened";
            sentences.Add($"Runs follow the fitted epidemic to {day} and go on from there{except}.");
        }
        if (Choice is not null)
        {
            sentences.Add(new ChoiceReport(Choice).Answer());
        }
        return string.Join('\n', sentences);
    }

    /// <summary>In a small outbreak, a policy that helps may still make no difference in most replicates.</summary>
    private string NoUsualGain(Outcome lead, string bestByMean)
    {
        string claim = $"has {(lead.Reduction == Reduction.Sum ? "fewer" : "a lower")} {lead.Label} than {simulator.Scenario.Reference}";
        Summary averted = Averted(bestByMean, lead);
        bool gainsOnAverage = averted.Mean > 2 * averted.Sd / Math.Sqrt(simulator.Settings.Replicates);
        if (!gainsOnAverage)
        {
            return $"No policy {claim}.";
        }
        return $"{bestByMean} {claim} on average, by {Figures.Readable(averted.Mean)}, but in under half of the replicates.";
    }

    private string Finding()
    {
        (Outcome lead, string reference, string best) = (Headlines[0], simulator.Scenario.Reference, Ranked.First());
        if (Compared.Length == 0)
        {
            string rank = simulator.Policies.Count > 1 ? ", the lowest of these policies" : "";
            return $"{Capitalised(lead.Label)}: {Shown(Own(best, lead))} under {best}{rank}.";
        }
        Summary averted = Averted(best, lead);
        bool isCount = lead.Reduction == Reduction.Sum;
        string bestByMean = Compared.MaxBy(policy => Averted(policy, lead).Mean)!;
        if (averted.Median is not > 0)
        {
            return NoUsualGain(lead, bestByMean);
        }
        string reversal = Draws is null ? " Chance alone can reverse that gain." : " That gain may be a loss.";
        string doubt = averted.Q05 < 0 ? reversal : "";
        if (Draws is not null && Averted(bestByMean, lead).Mean > averted.Mean)
        {
            doubt += $" That goes by medians; on average, {bestByMean} does better.";
        }
        if (!isCount)
        {
            string against = $"against {Shown(Own(reference, lead))} under {reference}";
            return $"{best} has the lowest {lead.Label}: {Shown(Own(best, lead))}, {against}.{doubt}";
        }
        string amount = Compared.Length > 1 ? $"the most {lead.Label}: {Shown(averted)}" : $"{Shown(averted)} {lead.Label}";
        string share = ShareAverted(best, lead);
        string comparison = share == "" ? $"compared with {reference}" : $"or {share} of those under {reference}";
        return $"{best} averts {amount}, {comparison}.{doubt}";
    }

    /// <summary>A table for each headline, then the other outcomes a few to a table. The caption is on the first.</summary>
    public ReportTable[] Tables()
    {
        IEnumerable<Outcome> others = simulator.Outcomes.Where(outcome => !outcome.DailyOnly && !Headlines.Contains(outcome));
        ReportTable[] tables = [.. Headlines.Select(HeadlineTable), .. others.Chunk(OutcomesInATable).Select(PlainTable)];
        tables[0] = tables[0] with { Caption = Capitalised(Caption) };
        return Choice is null ? tables : [.. tables, .. new ChoiceReport(Choice).Tables()];
    }

    public static string Capitalised(string label) => label == "" ? "" : char.ToUpperInvariant(label[0]) + label[1..];

    public static string Shown(Summary summary) => summary.Sd == 0
        ? Figures.Readable(summary.Median)
        : $"{Figures.Readable(summary.Median)} ({Figures.Readable(summary.Q05)} to {Figures.Readable(summary.Q95)})";

    /// <summary>One outcome by policy, with what each averts.</summary>
    private ReportTable HeadlineTable(Outcome outcome)
    {
        if (Compared.Length == 0)
        {
            return PlainTable([outcome]);
        }
        string reference = simulator.Scenario.Reference;
        string[] Row(string policy) => policy == reference
            ? [policy, Shown(Own(policy, outcome)), "", ""]
            : [policy, Shown(Own(policy, outcome)), Shown(Averted(policy, outcome)), ShareAverted(policy, outcome)];
        return new ReportTable("", ["policy", outcome.Label, $"averted vs {reference}", "share"], [.. simulator.Policies.Select(Row)]);
    }

    private ReportTable PlainTable(Outcome[] outcomes)
    {
        string[] Row(string policy) => [policy, .. outcomes.Select(outcome => Shown(Own(policy, outcome)))];
        return new ReportTable("", ["policy", .. outcomes.Select(outcome => outcome.Label)], [.. simulator.Policies.Select(Row)]);
    }

    /// <summary>Adding zero keeps a loss too small to show from reading "-0.0%".</summary>
    private string ShareAverted(string policy, Outcome outcome) => Own(simulator.Scenario.Reference, outcome).Median is > 0 and double whole
        ? $"{Math.Round(100 * Averted(policy, outcome).Median / whole, 1) + 0.0:0.0}%"
        : "";
}
