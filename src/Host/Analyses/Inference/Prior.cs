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

    /// <summary>Keeps a position finite where a quantile rounds to an end.</summary>
    private const double LeastGap = 1e-300;

    private readonly Distribution range = unknown.Range!;

    private enum PositionScale { ProbitOfShare, Probit, LogAboveLow, LogBelowHigh, Plain }

    public Variation Unknown => unknown;

    /// <summary>A prior whose ends were given is bounded and has a simple quantile, so its position can be a standard normal.</summary>
    private PositionScale Scale => (range.Low > -Endless, range.High < Endless) switch
    {
        _ when range.HasGivenEnds => PositionScale.ProbitOfShare,
        (true, true) => PositionScale.Probit,
        (true, false) => PositionScale.LogAboveLow,
        (false, true) => PositionScale.LogBelowHigh,
        _ => PositionScale.Plain,
    };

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
        double value = range.At(share);
        double fromLow = value - range.Low, toHigh = range.High - value;
        return Scale switch
        {
            PositionScale.ProbitOfShare => Special.NormalQuantile(share),
            PositionScale.Probit when fromLow < toHigh => Special.NormalQuantile(Math.Max(fromLow / Width, LeastGap)),
            PositionScale.Probit => -Special.NormalQuantile(Math.Max(toHigh / Width, LeastGap)),
            PositionScale.LogAboveLow => Portable.Log(Math.Max(fromLow, LeastGap)),
            PositionScale.LogBelowHigh => -Portable.Log(Math.Max(toHigh, LeastGap)),
            _ => value,
        };
    }

    /// <summary>Of the position, and so with the Jacobian, less a constant. Minus infinity where the value rounds to a pole.</summary>
    public double LogDensityAt(double position)
    {
        if (Scale == PositionScale.ProbitOfShare)
        {
            return -position * position / 2;
        }
        double logJacobian = Scale switch
        {
            PositionScale.Probit => -position * position / 2,
            PositionScale.LogAboveLow => position,
            PositionScale.LogBelowHigh => -position,
            _ => 0,
        };
        double logDensity = range.LogDensity!(ContinuousValueAt(position)) + logJacobian;
        return double.IsFinite(logDensity) ? logDensity : double.NegativeInfinity;
    }

    private double ContinuousValueAt(double position) => Scale switch
    {
        PositionScale.ProbitOfShare => range.At(Special.NormalCdf(position)),
        PositionScale.Probit when position < 0 => range.Low + Width * Special.NormalCdf(position),
        PositionScale.Probit => range.High - Width * Special.NormalCdf(-position),
        PositionScale.LogAboveLow => range.Low + Portable.Exp(position),
        PositionScale.LogBelowHigh => range.High - Portable.Exp(-position),
        _ => position,
    };
}
