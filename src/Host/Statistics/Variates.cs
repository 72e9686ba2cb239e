using SvEir.Host.Numerics;

namespace SvEir.Host.Statistics;

/// <summary>A stream of random numbers for the host, which follows from a seed and two counters alone.</summary>
internal sealed class Variates(long seed, int round, int member)
{
    /// <summary>Counts up to about this size are drawn one event at a time, and larger ones are first split.</summary>
    private const int Few = 16;

    private readonly ulong key = Hash.Of(Hash.KeyOf(seed, round), (ulong)member);
    private ulong taken;

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform() => Math.ScaleB((Hash.Of(key, taken++) >> 12) + 0.5, -52);

    public double Normal() => Special.NormalQuantile(Uniform());

    /// <summary>With a rate of 1, by the method of Marsaglia and Tsang (2000).</summary>
    public double Gamma(double shape)
    {
        if (shape < 1)
        {
            return Gamma(shape + 1) * Portable.Pow(Uniform(), 1 / shape);
        }
        double scale = shape - 1.0 / 3;
        while (true)
        {
            double normal = Normal();
            double root = 1 + normal / Math.Sqrt(9 * scale);
            double cube = root * root * root;
            if (cube > 0 && Portable.Log(Uniform()) < normal * normal / 2 + scale * (1 - cube + Portable.Log(cube)))
            {
                return scale * cube;
            }
        }
    }

    /// <summary>The arrivals at a rate of 1 within the time <paramref name="mean"/>. The time of the nth is a gamma.</summary>
    public double Poisson(double mean)
    {
        double arrivals = 0;
        for (double left = mean; left > 0;)
        {
            double batch = left > Few ? Math.Floor(0.875 * left) : 1;
            double wait = Gamma(batch);
            if (wait > left)
            {
                return arrivals + Binomial(batch - 1, left / wait);
            }
            arrivals += batch;
            left -= wait;
        }
        return arrivals;
    }

    /// <summary>Its variance is mean + mean^2 / size.</summary>
    public double NegativeBinomial(double mean, double size) => Poisson(mean * Gamma(size) / size);

    /// <summary>How many of some uniforms lie below <paramref name="chance"/>. The middle one is a beta, and settles half.</summary>
    public double Binomial(double trials, double chance)
    {
        if (trials <= Few)
        {
            int successes = 0;
            for (int trial = 0; trial < trials; trial++)
            {
                successes += Uniform() < chance ? 1 : 0;
            }
            return successes;
        }
        double rank = Math.Ceiling(trials / 2);
        double below = Gamma(rank);
        double middle = below / (below + Gamma(trials + 1 - rank));
        return middle < chance ? rank + Binomial(trials - rank, (chance - middle) / (1 - middle)) : Binomial(rank - 1, chance / middle);
    }
}
