using SvEir.Host.Analyses.Designs;
using SvEir.Host.Numerics;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>
/// The prior of one unknown. Chains move on an unbounded scale, so that no proposal lies outside the prior: a position is the probit
/// of a value between two ends, the log of its distance from one end, or the value itself. A logit would give a posterior that is
/// piled against an end a long tail, in which chains stick.
/// </summary>
internal sealed class Prior(Variation unknown)
{
    /// <summary>A parameter with no limit has the largest double for one.</summary>
    private const double Endless = 1e300;

    private readonly Distribution range = unknown.Range!;

    public Variation Unknown => unknown;

    private bool HasLow => range.Low > -Endless;

    private bool HasHigh => range.High < Endless;

    private double Width => range.High - range.Low;

    /// <summary>A whole number stands for a stretch of positions.</summary>
    public double ValueAt(double position)
    {
        double value = ContinuousValueAt(position);
        return unknown.Whole ? unknown.NumberAt(range.ShareBelow(value)) : value;
    }

    /// <summary>The prior's share below a value, which for whole numbers lies halfway between two of them.</summary>
    public double ShareBelow(double value) => unknown.Whole && range.Kind == Distribution.Uniform
        ? Math.Clamp((value + 0.5 - range.Low) / (Width + 1), 0, 1)
        : range.ShareBelow(value);

    /// <summary>The position below which a share of the prior lies.</summary>
    public double PositionAt(double share)
    {
        // The least gap keeps the position finite where a quantile rounds to an end.
        const double LeastGap = 1e-300;
        double value = range.At(share);
        double fromLow = value - range.Low, toHigh = range.High - value;
        return (HasLow, HasHigh) switch
        {
            (true, true) when fromLow < toHigh => Special.NormalQuantile(Math.Max(fromLow / Width, LeastGap)),
            (true, true) => -Special.NormalQuantile(Math.Max(toHigh / Width, LeastGap)),
            (true, false) => Portable.Log(Math.Max(fromLow, LeastGap)),
            (false, true) => -Portable.Log(Math.Max(toHigh, LeastGap)),
            _ => value,
        };
    }

    /// <summary>Of the position, and so with the Jacobian, less a constant. Minus infinity where the value rounds to a pole.</summary>
    public double LogDensityAt(double position)
    {
        double logDensity = range.LogDensity(ContinuousValueAt(position)) + LogJacobianAt(position);
        return double.IsFinite(logDensity) ? logDensity : double.NegativeInfinity;
    }

    private double ContinuousValueAt(double position) => (HasLow, HasHigh) switch
    {
        (true, true) when position < 0 => range.Low + Width * Special.NormalCdf(position),
        (true, true) => range.High - Width * Special.NormalCdf(-position),
        (true, false) => range.Low + Portable.Exp(position),
        (false, true) => range.High - Portable.Exp(-position),
        _ => position,
    };

    private double LogJacobianAt(double position) => (HasLow, HasHigh) switch
    {
        (true, true) => -position * position / 2,
        (true, false) => position,
        (false, true) => -position,
        _ => 0,
    };
}
