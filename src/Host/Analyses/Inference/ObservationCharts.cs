using SvEir.Host.Analyses.Calibration;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>Charts with a value for each observation.</summary>
internal sealed class ObservationCharts(InferencePlan plan)
{
    /// <summary>This many series are drawn; the files hold them all.</summary>
    private const int MostDrawn = 24;

    private readonly Calendar calendar = plan.Simulator.Scenario.Calendar;
    private readonly ILookup<int, int> bySeries = Enumerable.Range(0, plan.Counts.Count).ToLookup(i => plan.Counts[i].Series);

    private ChartAxis Time => new(calendar.Start is null ? "day" : "date", calendar.Start);

    private IEnumerable<int> Drawn => Enumerable.Range(0, plan.Series.Count).Take(MostDrawn);

    public IEnumerable<Chart> Predictive(IReadOnlyList<CountPrediction> predictions)
    {
        string caption = plan.IsDeterministic
            ? "The band holds 95% of the counts that the posterior predicts, with the noise of observation but no chance in the epidemic."
            : "The band holds 95% of the counts that are predicted one step ahead, from the state that the earlier counts give, with the "
                + "noise of observation. The smoothed line is the median expected count, given all the counts.";
        foreach (int index in Drawn)
        {
            ObservedSeries series = plan.Series[index];
            double[] days = DaysOf(index);
            double[] Of(Func<Estimate, double> part) => ValuesOf(index, i => part(predictions[i].Count));
            List<XySeries> lines =
            [
                new("observed", days, ValuesOf(index, i => plan.Counts[i].Count), Style: SeriesStyle.Observed),
                new("predicted", days, Of(count => count.Value), Of(count => count.Low), Of(count => count.High), StyleOf(days), Colour: 1),
            ];
            if (!plan.IsDeterministic)
            {
                lines.Add(new XySeries("smoothed", days, ValuesOf(index, i => predictions[i].Expected), Style: StyleOf(days), Colour: 2));
            }
            string label = series.Observations[0].Trials is null
                ? $"{series.Outcome.Label.Replace(" a day", "", StringComparison.Ordinal)} {series.Unit}"
                : "positives";
            yield return new XyChart($"The model against the data: {series.Name}", Time, new ChartAxis(label, FromZero: true), lines)
            {
                Caption = caption,
            };
        }
    }

    /// <param name="terms">Each observation's log-likelihood.</param>
    public IEnumerable<Chart> OfFilter(double[] terms, FilterHealth health)
    {
        yield return new XyChart("Each count's log-likelihood", Time, new ChartAxis("log-likelihood"), Lines(terms))
        {
            Section = "Where the model and the data disagree",
            Caption = "Each is given the counts before it. One far below its neighbours is a count that the model finds hard to explain.",
        };
        if (!plan.IsDeterministic)
        {
            var axis = new ChartAxis($"effective particles, of {health.Particles:N0}", FromZero: true);
            yield return new XyChart("Effective particles after each count", Time, axis, Lines(health.EffectiveParticles))
            {
                Caption = "The mean over filters. Near 1, a single particle carries the filter, and its estimate is unreliable.",
            };
        }
    }

    /// <summary>A lone count has no band, so it gets a whisker.</summary>
    private static SeriesStyle StyleOf(double[] days) => days.Length > 1 ? SeriesStyle.Line : SeriesStyle.Points;

    private XySeries[] Lines(double[] values) =>
    [
        .. Drawn.Select(index => new XySeries(
            plan.Series[index].Name, DaysOf(index), ValuesOf(index, i => values[i]), Style: SeriesStyle.LineAndPoints)),
    ];

    /// <summary>The middle of the days that each count covers.</summary>
    private double[] DaysOf(int series)
    {
        int offset = calendar.Start is null ? calendar.FirstNumber : 0;
        return ValuesOf(series, i => offset + (plan.Observations[i].First + plan.Observations[i].Last) / 2.0);
    }

    private double[] ValuesOf(int series, Func<int, double> ofObservation) => [.. bySeries[series].Select(ofObservation)];
}
