using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Simulation;
using static SvEir.Host.Analyses.AnalysisOption;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>How a run weighs its policies: by the first headline, or by a cost and a health outcome.</summary>
internal sealed class ChoicePlan
{
    public const string CostKey = "cost", HealthKey = "health", MoreIsBetterKey = "more_is_better", ThresholdKey = "threshold";

    /// <summary>The places of the two measures, where a cost is named.</summary>
    public const int CostMeasure = 0, HealthMeasure = 1;

    /// <summary>Replicates times policies. Each is kept in memory, since the thresholds of the curve are known only afterwards.</summary>
    private const int MostKept = 4_000_000;

    private ChoicePlan(Simulator simulator, Outcome? cost, Outcome outcome)
    {
        (Simulator, Cost, Outcome) = (simulator, cost, outcome);
        Outcome[] outcomes = cost is null ? [outcome] : [cost, outcome];
        Measures = [.. outcomes.Select(one => new Measure(one.Name, null, simulator.Settings.Period))];
        Replicates = Math.Min(simulator.Settings.Replicates, MostKept / simulator.Policies.Count);
    }

    public static IReadOnlyList<AnalysisOption> Options { get; } =
    [
        Word("--health", "OUTCOME", "The outcome by which a policy is best, such as deaths; by default the first headline."),
        Flag("--more-is-better", "The health outcome is a good, such as QALYs lived, and not a harm."),
        Word("--cost", "OUTCOME", "An outcome that is a cost, to weigh against --health."),
        Value("--threshold", "N", "The most that one unit of --health is worth, in units of --cost."),
    ];

    public Simulator Simulator { get; }

    public Outcome? Cost { get; }

    /// <summary>The health outcome, or else the first headline.</summary>
    public Outcome Outcome { get; }

    public bool MoreIsBetter { get; private init; }

    public double? Threshold { get; private init; }

    /// <summary>Any cost, then the outcome.</summary>
    public IReadOnlyList<Measure> Measures { get; }

    /// <summary>The first this many are weighed.</summary>
    public int Replicates { get; }

    /// <summary>1 for a harm, and -1 for a good.</summary>
    public int HarmSign => MoreIsBetter ? -1 : 1;

    /// <summary>The net cost if there is a threshold; otherwise the outcome alone.</summary>
    public Criterion Criterion
    {
        get
        {
            if (Threshold is { } threshold)
            {
                return NetCostAt(threshold);
            }
            return new Criterion(Outcome.Name, Cost is null ? [HarmSign] : [0, HarmSign]);
        }
    }

    /// <summary>The most runs of each policy that go to telling the inputs from chance.</summary>
    public int RepeatedRuns =>
        Simulator is { Draws: not null, Settings.Deterministic: false } ? InformationValue.RunsFor(Replicates) : 0;

    public IEnumerable<string> Cautions
    {
        get
        {
            bool Says(string word) => $"{Outcome.Name} {Outcome.Label}".Contains(word, StringComparison.OrdinalIgnoreCase);
            if (!MoreIsBetter && Says("qaly") && !Says("los"))
            {
                yield return $"Warning: less of {Outcome.Name} counts as better. If it is a good, give --health {Outcome.Name} " +
                    "--more-is-better.";
            }
        }
    }

    /// <summary>Null if there is nothing to weigh: no doubt and no named outcome, or no second policy.</summary>
    public static ChoicePlan? Read(Simulator simulator)
    {
        TableEntry section = simulator.Scenario.Document.Section(RunPlan.Section);
        Require(section, CostKey, HealthKey);
        Require(section, MoreIsBetterKey, HealthKey);
        Require(section, ThresholdKey, CostKey);
        if (section[HealthKey] is not { } health)
        {
            Outcome headline = simulator.Outcomes.FirstOrDefault(outcome => outcome.Headline, simulator.Outcomes[0]);
            return simulator.Draws is not null && simulator.Policies.Count > 1 ? new ChoicePlan(simulator, null, headline) : null;
        }
        if (simulator.Policies.Count < 2)
        {
            throw health.Error($"this weighs policies against each other, but only {simulator.Policies[0]} is run.");
        }
        Outcome? cost = section[CostKey] is { } named ? OutcomeOf(simulator, named) : null;
        if (cost?.Name == health.AsText())
        {
            throw health.Error($"{cost!.Name} is both the cost and the health outcome; name two.");
        }
        if (section[ThresholdKey] is { } threshold && threshold.AsNumber() is not (>= 0 and <= 1e15))
        {
            throw threshold.Expected("a cost for one unit of health, from 0 to 1e15");
        }
        return new ChoicePlan(simulator, cost, OutcomeOf(simulator, health))
        {
            MoreIsBetter = section[MoreIsBetterKey]?.AsFlag() ?? false,
            Threshold = section[ThresholdKey]?.AsNumber(),
        };
    }

    public Criterion NetCostAt(double threshold) => new(Criterion.NetCost, [1, HarmSign * threshold], threshold);

    private static void Require(TableEntry section, string key, string needed)
    {
        if (section[key] is { } given && section[needed] is null)
        {
            throw given.Error($"this needs a {needed} outcome too; name one with --{needed} OUTCOME.");
        }
    }

    private static Outcome OutcomeOf(Simulator simulator, Entry named)
    {
        Outcome[] allowed = [.. simulator.Outcomes.Where(outcome => !outcome.DailyOnly)];
        string name = named.AsOneOf("outcome", [.. allowed.Select(outcome => outcome.Name)]);
        return allowed.First(outcome => outcome.Name == name);
    }
}
