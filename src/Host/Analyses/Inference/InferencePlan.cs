using SvEir.Host.Analyses.Calibration;
using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Host.Statistics;
using SvEir.Host.Text;
using SvEir.Kernels.Filtering;

namespace SvEir.Host.Analyses.Inference;

/// <summary>What a likelihood or a posterior needs beyond the series and unknowns of any fit, read and checked.</summary>
internal sealed class InferencePlan : IPlan
{
    public const string Section = CalibrationPlan.Section;

    public const int UsualParticles = 1000, UsualFilters = 20, UsualChains = 8, UsualEss = 1000, UsualIterations = 20_000;

    /// <summary>A fitted size is log-uniform between these: from counts that are mostly 0 to 1% of noise beyond the Poisson's.</summary>
    public const double LeastSize = 0.1, MostSize = 10_000;

    private const int MostFilters = 100_000, MostChains = 1024, MostIterations = 100_000;

    /// <summary>Enough to show where a swamped filter fails. The usual limit would take hours, and to no end.</summary>
    private const int SwampedIterations = 100;

    /// <summary>Every draw is held in memory, and stored in each checkpoint.</summary>
    private const long MostNumbers = 20_000_000;

    private readonly CalibrationPlan calibration;
    private readonly int swampedIterations;

    /// <summary>The series whose negative binomial has a size to fit.</summary>
    private readonly int[] sized;

    /// <param name="simulator">Of the calibration's scenario as the user gave it, stochastic or not.</param>
    public InferencePlan(CalibrationPlan calibration, Simulator simulator)
    {
        (this.calibration, Simulator) = (calibration, simulator);
        TableEntry section = simulator.Scenario.Document.Section(Section);
        long followable = Method == FitMethod.Posterior ? Genealogy.MostValues / Observations.Count : long.MaxValue;
        MostParticles = (int)Math.Min(ParticleFilter.MostParticles, followable);
        Particles = IsDeterministic ? null : (int?)section["particles"]?.AsWhole(1, MostParticles);
        Filters = IsDeterministic ? 1 : (int)(section["filters"]?.AsWhole(1, MostFilters) ?? UsualFilters);
        Chains = (int)(section["chains"]?.AsWhole(2, MostChains) ?? UsualChains);
        Ess = (int)(section["ess"]?.AsWhole(100, 1_000_000) ?? UsualEss);

        Counts = [.. Series.SelectMany((series, index) => CountsOf(series, index, section))];
        IEnumerable<int> withSizes = Counts.Where(count => count.Noise == CountNoise.NegativeBinomial).Select(count => count.Series);
        sized = FixedSize is null ? [.. withSizes.Distinct()] : [];
        Priors = [.. calibration.Unknowns.Select(Checked).Concat(sized.Select(SizeUnknown)).Select(unknown => new Prior(unknown))];

        int mostIterations = (int)Math.Min(MostIterations, MostNumbers / Chains / (Priors.Count + 5));
        long? iterations = Method == FitMethod.Posterior ? section["iterations"]?.AsWhole(ChainSummary.LeastDraws, mostIterations) : null;
        Iterations = (int)(iterations ?? Math.Min(UsualIterations, mostIterations));
        swampedIterations = (int)(iterations ?? Math.Min(SwampedIterations, mostIterations));
    }

    public Simulator Simulator { get; }

    public FitMethod Method => calibration.Method;

    public string Policy => calibration.Policy;

    public long Seed => Simulator.Settings.Seed;

    public bool IsDeterministic => Simulator.Settings.Deterministic;

    public IReadOnlyList<ObservedSeries> Series => calibration.Series;

    /// <summary>Series by series.</summary>
    public IReadOnlyList<Observation> Observations => calibration.Observations;

    /// <summary>The same, as the filter takes them.</summary>
    public IReadOnlyList<ObservedCount> Counts { get; }

    /// <summary>The negative binomial's, if it is given and not fitted.</summary>
    public double? FixedSize => calibration.Size;

    /// <summary>The model's parameters, and then the sizes that are fitted.</summary>
    public IReadOnlyList<Prior> Priors { get; }

    /// <summary>How many of the priors are of the model's parameters.</summary>
    public int Parameters => calibration.Unknowns.Count;

    /// <summary>Null if they were not given.</summary>
    public int? Particles { get; }

    /// <summary>A posterior ends by following each particle through every observation, which limits them further.</summary>
    public int MostParticles { get; }

    public int Filters { get; }

    public int Chains { get; }

    /// <summary>The least bulk effective sample size with which an unknown passes.</summary>
    public int Ess { get; }

    /// <summary>The same in the tails; by default the usual 400.</summary>
    public int TailEss => 2 * Ess / 5;

    /// <summary>The most of each chain.</summary>
    public int Iterations { get; }

    /// <summary>The same, but fewer if the filter is swamped and no limit was given.</summary>
    public int IterationsFor(SamplerState state) => state.IsSwamped ? swampedIterations : Iterations;

    public double LogPriorAt(double[] position) => Priors.Select((prior, j) => prior.LogDensityAt(position[j])).Sum();

    public double[] ValuesAt(double[] position) => [.. Priors.Select((prior, j) => prior.ValueAt(position[j]))];

    public FilterPoint FilterAt(ScoredPosition scored) => FilterAt(ValuesAt(scored.Position), scored.Key);

    /// <param name="values">In the order of the priors.</param>
    public FilterPoint FilterAt(double[] values, FilterKey key)
    {
        double[] sizes = new double[Series.Count];
        Array.Fill(sizes, FixedSize ?? double.NaN);
        foreach ((int i, int series) in sized.Index())
        {
            sizes[series] = values[Parameters + i];
        }
        return new FilterPoint(PointAt(values), key, sizes);
    }

    public Point PointAt(double[] values) => new(
        Policy, CalibrationPlan.InOrder(calibration.Unknowns.Select((unknown, j) => new Setting(unknown.Name, values[j], unknown.Place))));

    /// <summary>Such as "the 12 of deaths on day 5".</summary>
    public string Describe(int observation)
    {
        Observation seen = Observations[observation];
        Calendar calendar = Simulator.Scenario.Calendar;
        string days = seen.First == seen.Last
            ? $"on {calendar.NameOf(seen.Last)}"
            : $"from {calendar.NameOf(seen.First)} to {calendar.NameOf(seen.Last)}";
        return $"the count of {Counts[observation].Count:N0} for {seen.Series} {days}";
    }

    private IEnumerable<ObservedCount> CountsOf(ObservedSeries series, int index, TableEntry section)
    {
        TableEntry given = section.Section(CalibrationPlan.SeriesKey).Section(series.Name);
        if (given["weight"] is NumberEntry { Value: not 1 } weight)
        {
            throw weight.Error("a weight has no meaning in a likelihood, where each count has its own probability; leave it out.");
        }
        foreach (Observation seen in series.Observations)
        {
            // The count was divided by the reporting fraction and multiplied again.
            double count = Math.Round(seen.Count);
            if (Math.Abs(seen.Count - count) > 1e-12 * count || count > Parameter.MaxPeople)
            {
                throw given.Required(ObservedSeries.Observed).Error(
                    $"{series.Name} is {seen.Count:G12} on {Simulator.Scenario.Calendar.NameOf(seen.Last)}, but a likelihood needs the "
                    + $"counts as they were reported; allowed: whole numbers up to {Parameter.MaxPeople:N0}.");
            }
            yield return new ObservedCount(index, [.. series.PartsOf(seen)], count, NoiseOf(seen), seen.Fraction, seen.Trials ?? 0);
        }
    }

    private CountNoise NoiseOf(Observation seen) => (seen.Trials, calibration.Loss) switch
    {
        (not null, _) => CountNoise.BinomialShare,
        (_, LossKind.Binomial) => CountNoise.Binomial,
        (_, LossKind.NegativeBinomial) => CountNoise.NegativeBinomial,
        _ => CountNoise.Poisson,
    };

    private Variation SizeUnknown(int series)
    {
        var place = new Place("--size");
        Distribution range = Distribution.Of(Distribution.LogUniform, [LeastSize, MostSize], place);
        return new Variation($"size({Series[series].Name})", place, Levels: null, range, Whole: false, Dates: false);
    }

    private Variation Checked(Variation unknown)
    {
        if (unknown.Levels is not null || unknown.Dates)
        {
            throw new InputException(unknown.Place, $"a prior is a range or distribution of numbers, such as {unknown.Name}=LOW:HIGH or "
                + "normal:MEAN:SD, not a list, a grid or dates.");
        }
        Scenario scenario = Simulator.Scenario;
        string Root(string name) => scenario.ParameterOf(name, unknown.Place).Name;
        if (scenario.SettingsOf(Policy).Any(setting => Root(setting.Name) == Root(unknown.Name)))
        {
            throw new InputException(unknown.Place, $"the fitted policy {Policy} sets {Root(unknown.Name)}, but a posterior is of the "
                + "scenario's own values, which all policies share. Move that value from the policy to [parameters].");
        }
        return unknown;
    }
}
