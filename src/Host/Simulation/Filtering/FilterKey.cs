using SvEir.Kernels.Devices;
using SvEir.Kernels.Filtering;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Random;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>
/// With the run's seed, it fixes all of a filter's luck; filters with different keys are independent. Stored ancestries are
/// replayed from their keys, so the numbers that a key gives must never change.
/// </summary>
/// <param name="Stage">Tells apart the parts of a job, such as a pilot and the sampling.</param>
internal readonly record struct FilterKey(int Chain, int Iteration, int Stage = 0)
{
    /// <summary>A user's seed has 53 bits, and the analyses' streams start at bit 56, so these two are the filter's own.</summary>
    private const long ParticleStream = 1L << 54, LegStream = 1L << 55;

    private const double PerWord = 1.0 / (1L << 32);

    /// <summary>The seed of the particles' draws, which have nothing in common with those of a run or a forecast.</summary>
    public static long ParticleSeed(long seed) => seed + ParticleStream;

    /// <summary>
    /// Every leg starts at a replicate of its own, picked at random among 2^32. A fit may have more particles than that in all, so
    /// they cannot be numbered in turn.
    /// </summary>
    public LegLuck LuckIn(int leg, long seed)
    {
        Philox<ThreadRow<Single1>, Word1, Single1>.Generate(
            Word1.Packed(Chain), new Counter(leg, Iteration, Stage), Leg.SeedOf(seed + LegStream),
            out Word1 replicate, out Word1 uniform, out Word1 pick, out _);
        return new LegLuck(((uint)uniform.Value + 0.5) * PerWord, ((uint)pick.Value + 0.5) * PerWord, replicate.Value);
    }
}
