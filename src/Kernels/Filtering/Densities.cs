using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;

namespace SvEir.Kernels.Filtering;

/// <summary>Log-weights that are no numbers. They are finite so that back ends agree on them, and they outlast any sum of others.</summary>
internal static class LogWeights
{
    /// <summary>The model cannot give the count.</summary>
    public const double Impossible = -1e200;

    /// <summary>The model's value is infinite or not a number. This is above all else, so a filter's largest log-weight shows it.</summary>
    public const double Faulty = 1e250;

    public static bool IsImpossible(double logWeight) => logWeight < Impossible / 2;

    public static bool IsFaulty(double logWeight) => logWeight > Faulty / 2;
}

/// <summary>The log of the probability of a count, in double precision. A value below zero counts as zero; there is no floor.</summary>
internal static class Densities<R> where R : unmanaged, IReal<R>, IReal<R, double>
{
    /// <summary>From here on, Stirling's series to the term in 1/x^9 is within 3e-13.</summary>
    private const int StirlingFrom = 8;

    /// <summary>The terms that depend on the model's value. <see cref="Constant"/> has the others.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Varying(in Evidence evidence, R modelled)
    {
        R count = R.Broadcast(evidence.Count), fraction = R.Broadcast(evidence.Fraction), size = R.Broadcast(evidence.Size);
        R density = evidence.Noise switch
        {
            CountNoise.Poisson => Poisson(count, fraction * modelled),
            CountNoise.NegativeBinomial => NegativeBinomial(count, fraction * modelled, size),
            CountNoise.Binomial => Binomial(count, R.Max(modelled, 0), fraction),
            _ => Trials(count, size, fraction * modelled),
        };
        return R.IfLess(modelled * modelled, 1e100, density, LogWeights.Faulty);
    }

    /// <summary>The terms that are the same for every particle.</summary>
    public static R Constant(in Evidence evidence)
    {
        R count = R.Broadcast(evidence.Count), size = R.Broadcast(evidence.Size), orderings = LogRising(1, count);
        return evidence.Noise switch
        {
            CountNoise.NegativeBinomial => LogRising(size, count) - count * Elementary<R>.Log(size) - orderings,
            CountNoise.BinomialShare => LogRising(size - count + 1, count) - orderings,
            _ => 0 - orderings,
        };
    }

    /// <summary>log Γ(x + k) - log Γ(x), for x above 0 and both up to 1e30. The large terms cancel before they are rounded.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static R LogRising(R x, R k)
    {
        R skippedBelow = 1, skippedAbove = 1;
        for (int i = 0; i < StirlingFrom; i++)
        {
            skippedBelow *= x;
            skippedAbove *= x + k;
            x += 1;
        }
        R leading = (x - 0.5) * Log1p(k / x) + k * (Log(x + k) - 1);
        return leading + (StirlingTail(x + k) - StirlingTail(x)) - Log(skippedAbove / skippedBelow);
    }

    [MethodImpl(AggressiveOptimization)]
    private static R Poisson(R count, R mean) => R.IfLess(0, mean, count * Elementary<R>.Log(mean) - mean, OnlyIfNone(count));

    [MethodImpl(AggressiveOptimization)]
    private static R NegativeBinomial(R count, R mean, R size) =>
        R.IfLess(0, mean, count * Elementary<R>.Log(mean) - (count + size) * Log1p(mean / size), OnlyIfNone(count));

    /// <summary>The gamma function extends it to trials that are not whole, as those of a deterministic run are.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static R Binomial(R count, R trials, R chance)
    {
        R choices = LogRising(R.Min(R.Max(trials - count, 0), 1e30) + 1, count);
        return R.IfLess(trials, count, LogWeights.Impossible, choices + Trials(count, trials, chance));
    }

    /// <summary>Of one order of successes and failures. A chance above 1 counts as 1.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static R Trials(R count, R trials, R chance)
    {
        R failures = trials - count;
        R ofSuccesses = R.IfLess(0, chance, count * Log(R.Min(chance, 1)), OnlyIfNone(count));
        R ofFailures = R.IfLess(chance, 1, failures * Log1p(0 - R.Max(chance, 0)), OnlyIfNone(failures));
        return ofSuccesses + ofFailures;
    }

    [MethodImpl(AggressiveInlining)]
    private static R OnlyIfNone(R count) => R.IfLess(0, count, LogWeights.Impossible, 0);

    [MethodImpl(AggressiveOptimization)]
    private static R StirlingTail(R x)
    {
        R inverse = 1 / x, z = inverse * inverse;
        return inverse * Elementary<R>.Horner(z, 1.0 / 12, -1.0 / 360, Elementary<R>.Horner(z, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188));
    }

    // These two are called, since a formula with several of them inlined is more than the JIT will optimise.
    [MethodImpl(AggressiveOptimization)]
    private static R Log(R x) => Elementary<R>.Log(x);

    [MethodImpl(AggressiveOptimization)]
    private static R Log1p(R x) => Elementary<R>.Log1p(x);
}
