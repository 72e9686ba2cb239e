using SvEir.Host.Numerics;
using SvEir.Host.Reports;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>Charts of each unknown's draws.</summary>
internal sealed class ParameterCharts(PosteriorResult result)
{
    /// <summary>This many unknowns, chains and iterations are drawn; the files hold them all.</summary>
    private const int MostUnknowns = 24, MostChains = 4, MostIterations = 250;

    private const int Bins = 30;

    private IEnumerable<int> Drawn => Enumerable.Range(0, result.Estimates.Count).Take(MostUnknowns);

    public IEnumerable<Chart> Densities() => Under("What the data say about each parameter", Drawn.Select(Density));

    public IEnumerable<Chart> Traces() => Under("Whether the chains agree", Drawn.Select(Trace));

    private static IEnumerable<Chart> Under(string section, IEnumerable<Chart> charts) =>
        charts.Select((chart, i) => i == 0 ? chart with { Section = section } : chart);

    /// <summary>Draws that span a factor of ten under a log-uniform prior are shown on that scale.</summary>
    private bool IsLogarithmic(int unknown) => result.Plan.Priors[unknown].Unknown is { Range.Kind: Distribution.LogUniform, Whole: false }
        && result.Estimates[unknown].Q975 > 10 * result.Estimates[unknown].Q025;

    private Chart Density(int unknown)
    {
        Prior prior = result.Plan.Priors[unknown];
        double[] draws = [.. result.Draws(unknown).SelectMany(chain => chain).Order()];
        bool log = IsLogarithmic(unknown);
        double[] edges = prior.Unknown.Whole ? WholeEdges(draws) : Edges(draws, prior.Unknown.Range!, log);
        double[] middles = [.. edges.Zip(edges.Skip(1), (low, high) => log ? Math.Sqrt(low * high) : (low + high) / 2)];
        double[] SharesBetween(Func<double, double> below) => [.. edges.Zip(edges.Skip(1), (low, high) => below(high) - below(low))];

        SeriesStyle style = prior.Unknown.Whole ? SeriesStyle.LineAndPoints : SeriesStyle.Line;
        XySeries[] lines =
        [
            new("prior", middles, SharesBetween(prior.ShareBelow), Style: style),
            new("posterior", middles, SharesBetween(edge => (double)draws.Count(draw => draw < edge) / draws.Length), Style: style),
        ];
        string name = prior.Unknown.Name;
        var shares = new ChartAxis($"share in each of {middles.Length} equal steps", Percent: true, FromZero: true);
        return new XyChart($"Prior and posterior of {name}", new ChartAxis(name, Log: log), shares, lines)
        {
            Caption = $"The prior is {Wording.Range(prior.Unknown)}. Only the stretch around the posterior is drawn.",
        };
    }

    /// <summary>Half as wide again as the draws, within the prior's range.</summary>
    private static double[] Edges(double[] sorted, Distribution range, bool log)
    {
        double Scaled(double value) => log ? Portable.Log(value) : value;
        double low = Scaled(Moments.Quantile(sorted, 0.002)), high = Scaled(Moments.Quantile(sorted, 0.998));
        double margin = (high - low) / 4;
        (low, high) = (Math.Max(low - margin, Scaled(range.Low)), Math.Min(high + margin, Scaled(range.High)));
        IEnumerable<double> edges = Enumerable.Range(0, Bins + 1).Select(i => low + (high - low) * i / Bins);
        return [.. log ? edges.Select(Portable.Exp) : edges];
    }

    /// <summary>Halfway between whole numbers, with as many of them in each step.</summary>
    private static double[] WholeEdges(double[] sorted)
    {
        double numbers = sorted[^1] - sorted[0] + 1;
        double step = Math.Ceiling(numbers / Bins);
        return [.. Enumerable.Range(0, (int)Math.Ceiling(numbers / step) + 1).Select(i => sorted[0] - 0.5 + i * step)];
    }

    private Chart Trace(int unknown)
    {
        ChainSummary estimate = result.Estimates[unknown];
        int length = result.Chains.Length;
        int stride = 1 + (length - 1) / MostIterations;
        int[] shown = [.. Enumerable.Range(0, length).Where(iteration => iteration % stride == 0)];
        double[] numbers = [.. shown.Select(iteration => iteration + 1.0)];

        // The chains with the lowest and highest means are always among those drawn, so that one which strays is seen.
        double[][] chains = result.Draws(unknown);
        int[] byMean = [.. Enumerable.Range(0, chains.Length).OrderBy(chain => Moments.Mean(chains[chain]))];
        int count = Math.Min(MostChains, chains.Length);
        IEnumerable<int> drawn = Enumerable.Range(0, count).Select(i => byMean[i * (chains.Length - 1) / (count - 1)]).Order();
        Panel PanelOf(int chain) => new($"chain {chain + 1}", [new XySeries("", numbers, [.. shown.Select(i => chains[chain][i])])]);

        var values = new ChartAxis(estimate.Name, Log: IsLogarithmic(unknown));
        return new PanelChart($"Trace of {estimate.Name}", new ChartAxis("iteration"), values, [.. drawn.Select(PanelOf)])
        {
            Caption = $"{count} of {chains.Length} chains after the warm-up, among them those with the lowest and highest means. They "
                + "should look alike, with no drift and no long flat stretch.",
        };
    }
}
