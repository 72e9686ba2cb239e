using SvEir.Host.Analyses.Designs;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>A scenario's [calibrate] section, read and checked.</summary>
internal sealed class CalibrationPlan : IPlan
{
    public const string Section = "calibrate", SeriesKey = "series";

    /// <summary>NAME.* stands for every key of a table.</summary>
    private const string EveryKey = ".*";

    private const int MaxUnknowns = 100, MaxValues = 200_000, UsualStarts = 4, UsualIterations = 300;

    private static readonly string[] Keys =
        [SeriesKey, Variations.Key, "method", "loss", "size", "starts", "iterations", "particles", "filters", "chains", "ess"];

    /// <param name="simulator">Of a scenario that has been through <see cref="Resolve"/> and <see cref="Deterministic"/>.</param>
    public CalibrationPlan(Simulator simulator)
    {
        (Simulator, Original) = (simulator, simulator.Scenario);
        TableEntry section = simulator.Scenario.Document.Section(Section).Allow(Keys);
        Policy = SinglePolicy.Of(simulator, Section);
        Method = FitMethods.Of(section);
        Loss = LossOf(section, Method);
        Size = SizeOf(section, Loss);
        Starts = (int)(section["starts"]?.AsWhole(1, 1000) ?? UsualStarts);
        Iterations = (int)(section["iterations"]?.AsWhole(1, 100_000) ?? UsualIterations);

        Series = [.. section.Section(SeriesKey).Items
            .Select(item => ObservedSeries.Read(item.Key, item.Value.AsTable(), simulator, Policy, Loss))];
        Observations = [.. Series.SelectMany(series => series.Observations)];
        Unknowns = Method == FitMethod.Likelihood ? [] : Variations.Read(simulator.Scenario, Section);
        if (Method == FitMethod.Optimum)
        {
            CheckForOptimum(section);
        }
        CheckSize();
        Start = Method == FitMethod.Optimum ? [.. Unknowns.Select(StartOf)] : [];
    }

    public Simulator Simulator { get; }

    /// <summary>The scenario as the user gave it, stochastic or not, which is the one to store.</summary>
    public Scenario Original { get; init; }

    public string Policy { get; }

    public FitMethod Method { get; }

    public LossKind Loss { get; }

    /// <summary>The negative binomial's, if it is given and not fitted.</summary>
    public double? Size { get; }

    public int Starts { get; }

    /// <summary>The most, from each start.</summary>
    public int Iterations { get; }

    public IReadOnlyList<ObservedSeries> Series { get; }

    /// <summary>Series by series.</summary>
    public IReadOnlyList<Observation> Observations { get; }

    public IReadOnlyList<Variation> Unknowns { get; }

    /// <summary>The scenario's own values, as shares of their ranges.</summary>
    public double[] Start { get; }

    /// <summary>The scenario with the observed values inside it, and with each NAME.* written out, less the keys that are pinned.</summary>
    public static Scenario Resolve(Scenario scenario, params IReadOnlyList<string> pinned)
    {
        TableEntry section = scenario.Document.Section(Section), given = section.Section(Variations.Key), vary = new(given.Place);
        foreach ((string name, Entry range) in given.Items)
        {
            // As for any parameter, --set overrules what a file varies; what the command line varies starts from it.
            Parameter parameter = scenario.ParameterOf(name, range.Place);
            if (range.Place.Line > 0 && pinned.Contains(parameter.Name))
            {
                continue;
            }
            IEnumerable<string> names = name.EndsWith(EveryKey, StringComparison.Ordinal)
                ? KeysOf(scenario, parameter, range).Except([.. pinned, .. given.Items.Keys])
                : [name];
            foreach (string each in names)
            {
                vary.Items[each] = range;
            }
        }
        TableEntry series = ObservedFiles.Inline(section.Section(SeriesKey), scenario);
        scenario = scenario.With(Section, section.With(Variations.Key, vary).With(SeriesKey, series));
        if (!TomlReader.FitsAFile(scenario.ToToml()))
        {
            throw new InputException("with the observed values in it, the scenario would be over the limit of "
                + $"{TomlReader.MaxFileValues:N0} values; fit fewer.");
        }
        return scenario;
    }

    /// <summary>A fit is to expected values, which change smoothly with the parameters.</summary>
    public static Scenario Deterministic(Scenario scenario) => RunSettings.Override(scenario, null, null, deterministic: true, null);

    /// <summary>A parameter that the fitted policy sets is fitted as part of that policy, and any other as the scenario's own.</summary>
    public Point PointOf(IReadOnlyList<Setting> settings)
    {
        Scenario scenario = Simulator.Scenario;
        string Root(Setting setting) => scenario.ParameterOf(setting.Name, setting.Value.Place).Name;
        HashSet<string> ofPolicy = [.. scenario.SettingsOf(Policy).Select(Root)];
        return new Point(Policy, [.. settings.Where(setting => !ofPolicy.Contains(Root(setting)))])
        {
            Decisions = [.. settings.Where(setting => ofPolicy.Contains(Root(setting)))],
        };
    }

    public Setting[] SettingsAt(double[] point) => InOrder(Unknowns.Select((unknown, j) => unknown.At(point[j])));

    /// <summary>NAME comes before NAME.KEY, which it would otherwise overwrite.</summary>
    public static Setting[] InOrder(IEnumerable<Setting> settings) =>
        [.. settings.OrderBy(setting => setting.Name.Contains('.', StringComparison.Ordinal))];

    /// <summary>A size alone asks for the negative binomial.</summary>
    private static LossKind LossOf(TableEntry section, FitMethod method)
    {
        if (section["loss"] is not { } given)
        {
            LossKind usual = method == FitMethod.Optimum ? LossKind.LeastSquares : LossKind.Poisson;
            return section["size"] is null ? usual : LossKind.NegativeBinomial;
        }
        LossKind loss = Calibration.Loss.KindOf(given);
        if (method == FitMethod.Optimum && loss == LossKind.Binomial)
        {
            throw given.Error("binomial noise is for --method likelihood or posterior; for an optimum, allowed: least-squares, poisson, "
                + "negative-binomial.");
        }
        if (method != FitMethod.Optimum && loss == LossKind.LeastSquares)
        {
            throw given.Error("least squares gives no likelihood; give --loss poisson, negative-binomial or binomial.");
        }
        return loss;
    }

    private static double? SizeOf(TableEntry section, LossKind loss)
    {
        if (section["size"] is not { } size)
        {
            return null;
        }
        if (loss != LossKind.NegativeBinomial)
        {
            throw size.Error($"only the negative binomial has a size, but the loss is {section.Required("loss").AsText()}.");
        }
        if (size.AsNumber() is not (>= Calibration.Loss.LeastSize and <= Calibration.Loss.MostSize))
        {
            throw size.Expected($"a size from {Calibration.Loss.LeastSize} to {Calibration.Loss.MostSize:N0}");
        }
        return size.AsNumber();
    }

    private static IEnumerable<string> KeysOf(Scenario scenario, Parameter parameter, Entry range)
    {
        string[] keys = parameter.Value switch
        {
            ListEntry list when list.Items.Count == scenario.Ages.Count => [.. scenario.Ages.Labels],
            TableEntry table when table["choose"] is null =>
                [.. table.Without("before").Items.Where(item => item.Value is NumberEntry).Select(item => item.Key)],
            _ => [],
        };
        if (keys is [])
        {
            throw range.Error($"{parameter.Name} is not a table of numbers by date or age, so it has no keys for '*' to stand for.");
        }
        return keys.Select(key => $"{parameter.Name}.{key}");
    }

    private void CheckForOptimum(TableEntry section)
    {
        foreach (Variation unknown in Unknowns)
        {
            CheckHasSlope(unknown);
        }
        IEnumerable<TableEntry> series = section.Section(SeriesKey).Items.Values.Select(one => one.AsTable());
        if (series.Select(one => one[ObservedSeries.Trials]).OfType<Entry>().FirstOrDefault() is { } trials)
        {
            throw trials.Error("trials make a series binomial, which is for --method likelihood or posterior.");
        }
    }

    private static void CheckHasSlope(Variation unknown)
    {
        if (unknown is not { Levels: null, Range.Kind: Distribution.Uniform or Distribution.LogUniform })
        {
            throw new InputException(unknown.Place, $"a fit needs bounds, such as {unknown.Name}=LOW:HIGH or log:LOW:HIGH, not a list or "
                + "distribution. For a distribution as a prior, give --method posterior.");
        }
        if (unknown.Whole)
        {
            throw new InputException(unknown.Place, $"{unknown.Name} takes whole numbers or dates, which have no slope to follow; "
                + "fit the others at each value of it, given with --set.");
        }
    }

    private void CheckSize()
    {
        if (Series.Count == 0)
        {
            throw new InputException("calibrate needs observed values. Give --observed FILE --outcome NAME, or add "
                + $"[{Section}.{SeriesKey}.NAME] to the scenario.");
        }
        if (Unknowns.Count == 0 && Method != FitMethod.Likelihood)
        {
            throw new InputException(
                $"calibrate needs a parameter to fit. Give --vary NAME=LOW:HIGH, or add [{Section}.vary] to the scenario.");
        }
        if (Unknowns.Count > MaxUnknowns)
        {
            throw new InputException($"{Unknowns.Count} parameters are over the limit of {MaxUnknowns} for one fit.");
        }
        long values = Series.Sum(series => series.Ages.Length * series.Observations.Sum(seen => seen.Last - seen.First + 1L));
        if (values > MaxValues)
        {
            throw new InputException($"the series cover {values:N0} days and age groups, which is over the limit of {MaxValues:N0}.");
        }
        if (Observations.Count <= Unknowns.Count && Method == FitMethod.Optimum)
        {
            throw new InputException(
                $"a fit needs more observed values than parameters, but there are {Observations.Count} and {Unknowns.Count}.");
        }
    }

    /// <summary>The middle of the range, where the scenario has no one number for it.</summary>
    private double StartOf(Variation unknown)
    {
        Scenario scenario = Simulator.Scenario;
        Parameter parameter = scenario.ParameterOf(unknown.Name, unknown.Place);
        string key = unknown.Name[parameter.Name.Length..].TrimStart('.');
        Entry whole = scenario.OverridesOf(new Point(Policy)).All.GetValueOrDefault(parameter.Name, parameter.Value);
        Entry own = (whole as TableEntry)?[key] ?? new TextEntry(parameter.Name, unknown.Place);
        InputValue value = Simulator.Inputs(new Point(Policy)).Of(own);
        double[] values = value is { ByAge: true, ByDay: false } && scenario.Ages.Labels.Contains(key)
            ? [value.Numbers[scenario.Ages.Within(key, unknown.Place)[0]]]
            : [.. value.Numbers.Distinct().Take(2)];
        return values is [double only] ? unknown.Range!.ShareBelow(only) : 0.5;
    }
}
