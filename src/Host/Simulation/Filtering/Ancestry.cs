using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>
/// One particle of a filter, as the slot that it or its ancestor held in each leg. Random numbers go by slot, so running with those
/// of these slots rebuilds the particle, in any program that agrees with the filter's on those days.
/// </summary>
internal sealed record Ancestry(FilterKey Key, int[] Slots)
{
    /// <param name="seed">The fit's.</param>
    /// <param name="lastDays">The observed days.</param>
    public Past ToPast(long seed, int[] lastDays) =>
        new(FilterKey.ParticleSeed(seed), lastDays, [.. Slots.Select((slot, leg) => Key.LuckIn(leg, seed).FirstReplicate + slot)]);
}
