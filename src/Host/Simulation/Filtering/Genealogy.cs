namespace SvEir.Host.Simulation.Filtering;

/// <summary>What a traced filter remembers of every particle: the model's value at each observation, and its parent in each leg.</summary>
internal sealed class Genealogy(CountTable table, int particles)
{
    /// <summary>The most observations times particles: under 1 GB.</summary>
    public const int MostValues = 1 << 26;

    private readonly double[] values = new double[table.Count * particles];
    private readonly int[] parents = new int[table.LastDays.Length * particles];

    public bool Fits(FilterBatch batch) => batch.Plan.Table == table && batch.Particles == particles;

    /// <summary>By slot, before that day's resampling.</summary>
    public Span<double> ValuesAt(int observation) => values.AsSpan(observation * particles, particles);

    /// <summary>By slot after the resampling that ends a leg: the slot that its particle was copied from.</summary>
    public Span<int> ParentsAfter(int leg) => parents.AsSpan(leg * particles, particles);

    /// <summary>By leg: the slot of the ancestor of a particle that there is after the last resampling.</summary>
    public int[] LineOf(int slot)
    {
        int[] slots = new int[table.LastDays.Length];
        for (int leg = slots.Length - 1; leg >= 0; leg--)
        {
            slot = ParentsAfter(leg)[slot];
            slots[leg] = slot;
        }
        return slots;
    }
}
