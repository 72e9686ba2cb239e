using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Inference;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Storage;
using SvEir.Host.Text;
using static SvEir.Host.Analyses.AnalysisOption;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>`sveir calibrate`: fits parameters to observed series.</summary>
internal sealed class CalibrationAnalysis : Analysis<IPlan>
{
    private static readonly AnalysisOption
        Observed = Word(TableReference.OptionWithFlags, "FILE", "A table of values by date or day, in place of the scenario's."),
        Outcome = Word("--outcome", "NAME", "The model's outcome or series that it measures.");

    /// <summary>Keys of the file that --observed names.</summary>
    private static readonly AnalysisOption[] OfFile = [.. ReadingOptions.Common, .. ReadingOptions.OverTime];

    /// <summary>Keys of every series.</summary>
    private static readonly AnalysisOption[] OfSeries =
    [
        Word("--ages", "RANGE", "The ages that were observed, such as 65+, or a group, as in north/65+; by default all."),
        Word("--covers", string.Join('|', ObservedSeries.Spans), "The days that each value counts; by default its own."),
        Word("--reduce", string.Join('|', ObservedSeries.Reductions.Keys),
            "Whether a value is the total of those days (the default), their mean, or the last one's."),
        Value("--reporting-fraction", "SHARE|COLUMN", "The share of the outcome that is reported."),
        Value("--trials", "N|COLUMN", "How many were tested, if the values count positives and the outcome is a share."),
        Value("--smooth-days", "N", "Fit to a centred mean over this many days."),
        Value("--from", "DAY", "The first date or day to fit."),
        Value("--to", "DAY", "The last date or day to fit."),
    ];

    public override string Name => CalibrationPlan.Section;

    public override string Description => "Fit parameters to observed values.";

    public override IReadOnlyList<AnalysisOption> Options { get; } =
    [
        Word("--method", string.Join('|', FitMethods.Names),
            "The best fit of a deterministic run (the default); the likelihood of the scenario's values; or draws from the posterior."),
        new(Vary.Name, OptionForm.Ranges, "NAME=RANGE",
            "A parameter to fit: LOW:HIGH or log:LOW:HIGH, or for a posterior any prior, such as lognormal:MEANLOG:SDLOG. Repeatable."),
        Observed.OutsideSection(),
        Outcome.OutsideSection(),
        .. OfFile.Concat(OfSeries).Select(option => option.OutsideSection()),
        Word("--loss", string.Join('|', Loss.Names), "The noise in the values; by default least squares for an optimum, and else Poisson."),
        Value("--size", "N", "The negative binomial's size; by default it is fitted."),
        Value("--starts", "N", "For an optimum: how many starting points to try."),
        Value("--iterations", "N", "The most iterations from each start, or of each chain."),
        Value("--particles", "N", $"In each filter; by default {InferencePlan.UsualParticles:N0}, and a posterior chooses its own."),
        Value("--filters", "N", $"For a likelihood: how many filters to average; by default {InferencePlan.UsualFilters}."),
        Value("--chains", "N", $"For a posterior: how many chains; by default {InferencePlan.UsualChains}."),
        Value("--ess", "N", $"For a posterior: the effective draws wanted of each parameter; by default {InferencePlan.UsualEss:N0}."),
    ];

    /// <summary>For a scenario whose [calibrate] section has the method likelihood or posterior. It needs no folder.</summary>
    public InferencePlan PlanInference(Scenario scenario, IBackend backend, Request request) =>
        (InferencePlan)Plan(scenario, backend, request);

    protected override IPlan Plan(Scenario scenario, IBackend backend, Request request)
    {
        scenario = FittedScenario.WithoutDraws(scenario, request.Note);
        TableEntry section = FitMethods.Checked(scenario.Document.Section(Name), request.Given, RunSettings.Read(scenario).Deterministic);
        TableEntry series = SeriesOfFile(request) ?? section.Section(CalibrationPlan.SeriesKey);
        series = series.Map((_, one) => Write(one.AsTable(), OfSeries, request.Given));
        scenario = Variations.Resolve(scenario.With(Name, section.With(CalibrationPlan.SeriesKey, series)), Name, request.Pinned);

        int earlierNotes = scenario.Tables.Notes.Count;
        scenario = CalibrationPlan.Resolve(scenario, request.Pinned);
        foreach (string note in scenario.Tables.Notes.Skip(earlierNotes).Distinct())
        {
            request.Note(note);
        }
        var plan = new CalibrationPlan(new Simulator(CalibrationPlan.Deterministic(scenario), backend)) { Original = scenario };
        if (request.Replicates is not null)
        {
            request.Note(FitMethods.ReplicatesNote(plan.Method));
        }
        return plan.Method == FitMethod.Optimum ? plan : new InferencePlan(plan, new Simulator(scenario, backend));
    }

    protected override Conclusion Run(IPlan plan, StagedFolder folder, Request request) => plan switch
    {
        InferencePlan { Method: FitMethod.Likelihood } inference => RunLikelihood(inference, folder, request),
        InferencePlan inference => RunPosterior(inference, folder, request),
        _ => RunOptimum((CalibrationPlan)plan, folder, request),
    };

    private static Conclusion RunOptimum(CalibrationPlan plan, StagedFolder folder, Request request)
    {
        var calibrator = new Calibrator(plan);
        calibrator.Progress = request.StartProgress("Fitting", calibrator.Work);
        CalibrationResult result = calibrator.Run();
        Manifest manifest = CalibrationWriter.Write(result, folder);
        Report report = new CalibrationReport(result).Build();

        string addendum = result.Converged ? WhereFitted(folder) : "";
        Listing listing = CalibrationWriter.ListingOf(result);
        return Conclusion.Of(plan.Simulator, folder, manifest, report, listing, addendum) with { Succeeded = result.Converged };
    }

    private static Conclusion RunLikelihood(InferencePlan plan, StagedFolder folder, Request request)
    {
        LikelihoodResult result = LikelihoodEstimator.Run(plan, request.StartProgress("Filtering", plan.Filters));
        Manifest manifest = LikelihoodWriter.Write(result, folder);
        Report report = new LikelihoodReport(result).Build();
        var conclusion = Conclusion.Of(plan.Simulator, folder, manifest, report, LikelihoodWriter.ListingOf(result));
        return conclusion with { Succeeded = !result.Collapsed, Cautions = result.Warnings };
    }

    private static Conclusion RunPosterior(InferencePlan plan, StagedFolder folder, Request request)
    {
        var checkpoint = new FitCheckpoint(plan, folder, request.Note);
        PosteriorResult result = PosteriorFit.Run(plan, checkpoint, request.StartProgress("Sampling", PosteriorFit.Work));
        Manifest manifest = PosteriorWriter.Write(result, folder);
        Report report = new PosteriorReport(result).Build();

        string addendum = result.Converged ? WhereFitted(folder) : "";
        var conclusion = Conclusion.Of(plan.Simulator, folder, manifest, report, PosteriorWriter.ListingOf(result), addendum);
        return conclusion with { Succeeded = result.Converged, Cautions = result.Warnings };
    }

    private static string WhereFitted(StagedFolder folder) => $"; the fitted scenario is {folder.PathOf(FittedScenario.FileName)}";

    /// <summary>The one series that --observed gives; null without it.</summary>
    private static TableEntry? SeriesOfFile(Request request)
    {
        TableEntry reading = Write(new TableEntry(new Place(Observed.Name)), OfFile, request.Given);
        if (request[Observed] is not { } file)
        {
            if ((request[Outcome] ?? reading.Items.Values.FirstOrDefault()) is { } stray)
            {
                throw stray.Error("this describes a file of observed values; name one with --observed FILE.");
            }
            return null;
        }
        if ((request[Outcome] ?? request[ReadingOptions.Column]) is not { } outcome)
        {
            throw file.Error("say which of the model's outcomes the file measures, as in --outcome deaths.");
        }
        var only = new TableEntry(outcome.Place, (ObservedSeries.Observed, reading.With("file", file)));
        return new TableEntry(file.Place, (outcome.AsText(), only));
    }
}
