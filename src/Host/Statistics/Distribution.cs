using SvEir.Host.Numerics;
using SvEir.Host.Text;

namespace SvEir.Host.Statistics;

/// <summary>How a varied number is spread between <paramref name="Low"/> and <paramref name="High"/>, which may be infinite.</summary>
/// <param name="LogDensity">Less a constant; null for a kind whose ends are given, which is sampled through its quantiles.</param>
internal sealed record Distribution(
    string Kind, double Low, double High, Func<double, double> Quantile, Func<double, double> Cdf, Func<double, double>? LogDensity = null)
{
    public const string Uniform = "uniform", LogUniform = "log";

    /// <summary>How near 0 or 1 a probability may come where a tail has no end: about 7 standard deviations of a normal.</summary>
    private const double Tail = 1e-12;

    /// <summary>The numbers that each kind takes. Those of the named distributions are in R's order and meaning.</summary>
    public static readonly OrderedDictionary<string, string[]> Arguments = new()
    {
        [Uniform] = ["LOW", "HIGH"],
        [LogUniform] = ["LOW", "HIGH"],
        ["normal"] = ["MEAN", "SD"],
        ["lognormal"] = ["MEANLOG", "SDLOG"],
        ["beta"] = ["SHAPE1", "SHAPE2"],
        ["gamma"] = ["SHAPE", "RATE"],
        ["triangular"] = ["LOW", "MODE", "HIGH"],
    };

    /// <summary>Whether the user gave its ends.</summary>
    public bool HasGivenEnds => Arguments[Kind][0] == "LOW";

    public static Distribution Of(string kind, double[] x, Place place)
    {
        (double a, double b, double c) = (x[0], x[1], x[^1]);
        const double Endless = double.PositiveInfinity;
        return kind switch
        {
            Uniform when a < b && double.IsFinite(b - a) => new(kind, a, b, u => a + (b - a) * u, v => (v - a) / (b - a)),
            LogUniform when 0 < a && a < b && double.IsFinite(b / a) =>
                new(kind, a, b, u => a * Portable.Pow(b / a, u), v => Portable.Log(v / a) / Portable.Log(b / a)),
            "normal" when b > 0 => new(kind, -Endless, Endless, NormalAt, NormalBelow, NormalLogDensity),
            "lognormal" when b > 0 => new(
                kind, 0, Endless, u => Portable.Exp(NormalAt(u)), v => NormalBelow(Portable.Log(v)),
                v => NormalLogDensity(Portable.Log(v)) - Portable.Log(v)),
            "beta" when IsShape(a) && IsShape(b) => Inverted(kind, 1, Special.BetaCdfOf(a, b), BetaLogDensity),
            "gamma" when IsShape(a) && b > 0 =>
                Inverted(kind, (a + 10 * Math.Sqrt(a) + 40) / b, Special.GammaCdfOf(a, b), GammaLogDensity) with { High = Endless },
            "triangular" when a <= b && b <= c && a < c =>
                new(kind, a, c, TriangularAt, TriangularBelow),
            _ => throw BadArguments(kind, x, place),
        };

        double NormalAt(double share) => a + b * Special.NormalQuantile(share);
        double NormalBelow(double value) => Special.NormalCdf((value - a) / b);

        double NormalLogDensity(double value) => -(value - a) / b * ((value - a) / b) / 2;
        double BetaLogDensity(double value) => (a - 1) * Portable.Log(value) + (b - 1) * Portable.Log1p(-value);
        double GammaLogDensity(double value) => (a - 1) * Portable.Log(value) - b * value;

        double TriangularAt(double share) =>
            share < (b - a) / (c - a) ? a + Math.Sqrt(share * (b - a) * (c - a)) : c - Math.Sqrt((1 - share) * (c - b) * (c - a));

        double TriangularBelow(double value) =>
            value <= b ? (value - a) * (value - a) / ((c - a) * (b - a)) : 1 - (c - value) * (c - value) / ((c - a) * (c - b));
    }

    /// <summary>The value below which a share lies. Shares of 0 and 1 give the ends, where there are any.</summary>
    public double At(double share)
    {
        if (!HasGivenEnds)
        {
            share = Math.Clamp(share, Tail, 1 - Tail);
        }
        return share switch
        {
            <= 0 => Low,
            >= 1 => High,
            _ => Math.Clamp(Quantile(share), Low, High),
        };
    }

    public double ShareBelow(double value)
    {
        if (value <= Low)
        {
            return 0;
        }
        return value >= High ? 1 : Cdf(value);
    }

    /// <summary>The part that lies within some limits; null if next to none does.</summary>
    public Distribution? Within(double min, double max)
    {
        (double from, double to) = (ShareBelow(min), ShareBelow(max));
        double Part(double share) => At(from + (to - from) * share);
        double PartBelow(double value) => (Cdf(value) - from) / (to - from);
        return to - from > 1e-6 ? new(Kind, Math.Max(Low, min), Math.Min(High, max), Part, PartBelow, LogDensity) : null;
    }

    private static bool IsShape(double shape) => shape is >= 0.01 and <= 1e4;

    private static InputException BadArguments(string kind, double[] given, Place place)
    {
        string[] names = Arguments[kind];
        string rule = kind switch
        {
            Uniform => "LOW must be less than HIGH.",
            LogUniform => "LOW must be above 0 and less than HIGH.",
            "normal" or "lognormal" => $"{names[1]} must be above 0.",
            "beta" => "each shape must be from 0.01 to 10,000.",
            "gamma" => "SHAPE must be from 0.01 to 10,000, and RATE above 0.",
            _ => "MODE must lie from LOW to HIGH, and LOW be less than HIGH.",
        };
        return new InputException(place, $"{string.Join(':', names)} is {string.Join(':', given.Select(Figures.Exact))}, but {rule}");
    }

    /// <summary>A distribution of positive numbers whose quantiles are found from its CDF.</summary>
    /// <param name="most">All the probability lies below it. Far above, a gamma's RATE times the value overflows, and gives NaN.</param>
    private static Distribution Inverted(string kind, double most, Func<double, double> cdf, Func<double, double> logDensity) =>
        new(kind, 0, most, share => Special.Invert(cdf, share, most), value => value >= most ? 1 : cdf(value), logDensity);
}
