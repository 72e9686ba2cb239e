using System.Globalization;
using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>A scenario's [optimize] section.</summary>
internal sealed class OptimizationPlan : IPlan
{
    public const string Section = "optimize";

    /// <summary>Every candidate is remembered, and the runs of a few are held at once; these limits bound the memory of both.</summary>
    private const int MaxPoints = 100_000, MaxReplicates = 100_000, MaxConstraints = 20;

    private const int FewestPoints = 10, UsualSearchReplicates = 64;

    /// <summary>Beyond this, candidates get a quarter of the usual runs: a round has so many, and the search starts near its end.</summary>
    private const int MostSharesAtUsualReplicates = 24;

    private const double UsualTolerance = 0.001;

    private readonly (double Amount, bool Relative) tolerance;

    public OptimizationPlan(Simulator simulator)
    {
        Simulator = simulator;
        Scenario scenario = simulator.Scenario;
        TableEntry section = scenario.Document.Section(Section).Allow(
            Variations.Key, ShareGroup.Key, UncertainInputs.Key, "minimize", "maximize", "constraints", "age", "period", "points",
            "search_replicates", "tolerance");
        Space = new SearchSpace(scenario, simulator.Policies);
        Uncertain = UncertainInputs.Read(scenario, Section);
        if (Uncertain.FirstOrDefault(input => Space.Decisions.Any(decision => decision.Variation?.Name == input.Name)) is { } both)
        {
            throw new InputException(both.Place, $"{both.Name} is both searched and uncertain; give it once.");
        }

        IEnumerable<Target> Read(string key, int sign) =>
            (section[key]?.AsList() ?? []).Select(entry => Target.Read(simulator, section, entry.AsText(), entry.Place, sign));
        Objectives = [.. Read("minimize", 1), .. Read("maximize", -1)];
        if (Objectives.Count is not (1 or 2))
        {
            throw new InputException($"there are {Objectives.Count} objectives; name one or two with --minimize or --maximize, from: " +
                $"{string.Join(", ", simulator.Outcomes.Select(outcome => outcome.Name))}.");
        }
        IReadOnlyList<Entry> constraints = section["constraints"]?.AsList() ?? [];
        if (constraints.Count > MaxConstraints)
        {
            throw constraints[^1].Error($"{constraints.Count} constraints are over the limit of {MaxConstraints}.");
        }
        Constraints = [.. constraints.Select(entry => Target.ReadConstraint(simulator, section, entry))];
        Targets = [.. Objectives, .. Constraints];

        (Replicates, SearchReplicates) = ReadReplicates(section);
        Points = (int)(section["points"]?.AsWhole(FewestPoints, MaxPoints) ?? Math.Min(1000 * Space.Decisions.Count, 20_000));
        tolerance = section["tolerance"] is { } given ? ReadTolerance(given) : (UsualTolerance, true);
    }

    public Simulator Simulator { get; }

    public SearchSpace Space { get; }

    /// <summary>Inputs that nobody chooses: each run draws its own.</summary>
    public IReadOnlyList<Variation> Uncertain { get; }

    public IReadOnlyList<Target> Objectives { get; }

    public IReadOnlyList<Target> Constraints { get; }

    /// <summary>The objectives, then the constraints.</summary>
    public IReadOnlyList<Target> Targets { get; }

    /// <summary>The runs that score the winner and each named policy.</summary>
    public int Replicates { get; }

    /// <summary>The runs of each candidate.</summary>
    public int SearchReplicates { get; }

    /// <summary>The most candidates to try.</summary>
    public int Points { get; }

    /// <summary>About how many simulations the job makes if the search goes on to its limit.</summary>
    public double MostRuns
    {
        get
        {
            double searched = Math.Min(Points, Space.Lattice.Size), profiled = 40.0 * Space.Decisions.Count;
            double scored = 2.0 * Simulator.Scenario.Policies.Count + 5 + (Objectives.Count - 1) * Search.MostOnFront;
            return (searched + profiled) * SearchReplicates + scored * Replicates;
        }
    }

    /// <summary>
    /// The scenario that the search runs and stores: what <see cref="Variations.Resolve"/> does, for shares and uncertain inputs.
    /// </summary>
    public static Scenario Resolve(Scenario scenario, IReadOnlyList<string> pinned)
    {
        scenario = UncertainInputs.Resolve(scenario, Section, pinned);
        TextEntry[] shares = [.. ShareGroup.Read(scenario).SelectMany(group => group.Names)];
        if (Array.Find(shares, share => pinned.Contains(share.Value)) is { } both)
        {
            throw both.Error($"{both.Value} is both set and a share; give it once.");
        }
        return Variations.WithPolicies(scenario, shares.Select(share => share.Value));
    }

    /// <summary>The same search, deterministic and with each uncertain input at the scenario's value.</summary>
    public OptimizationPlan WithoutChance()
    {
        Scenario scenario = RunSettings.Override(Simulator.Scenario, replicates: null, seed: null, deterministic: true, policies: null);
        scenario = scenario.With(Section, scenario.Document.Section(Section).Without(UncertainInputs.Key));
        return new OptimizationPlan(new Simulator(scenario, Simulator.Backend) { Progress = Simulator.Progress });
    }

    /// <summary>By how much an objective may be worse than the best, and still count as being as good.</summary>
    public double ToleranceAt(double best) => tolerance.Relative ? tolerance.Amount * Math.Abs(best) : tolerance.Amount;

    private static (double Amount, bool Relative) ReadTolerance(Entry entry)
    {
        string text = TomlWriter.Word(entry);
        bool isNumber = double.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double amount);
        if (!isNumber || !double.IsFinite(amount) || amount < 0)
        {
            throw entry.Expected("an amount of the objective, such as 5, or a percentage of the best, such as \"0.5%\"");
        }
        return text.EndsWith('%') ? (amount / 100, true) : (amount, false);
    }

    private (int Scoring, int Search) ReadReplicates(TableEntry section)
    {
        int? search = (int?)section["search_replicates"]?.AsWhole(1, MaxReplicates);

        // Deterministic runs differ only if some input is uncertain.
        if (Simulator.Settings.Deterministic && Uncertain.Count == 0)
        {
            return (1, 1);
        }
        Entry? given = Simulator.Scenario.Document.Section("run")["replicates"];
        int scoring = (int?)given?.AsWhole(1, MaxReplicates) ?? RunSettings.DefaultReplicates;
        bool isNoisier = Uncertain.Count > 0 || Targets.Any(target => target.Statistic.Level is not null);
        int usual = isNoisier ? 2 * UsualSearchReplicates : UsualSearchReplicates;
        if (Space.Lattice.ShareCount > MostSharesAtUsualReplicates)
        {
            usual /= 4;
        }
        return (scoring, search ?? Math.Min(usual, scoring));
    }
}
