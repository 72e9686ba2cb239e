using System.Runtime.CompilerServices;

namespace SvEir.Host.Backends.Cpu.Filtering;

/// <summary>
/// The copies that a resampling makes. A particle with children keeps its slot, and its further children take the slots of the
/// childless, both in order. So most particles are not moved, and no slot is both read and written.
/// </summary>
internal sealed class Births
{
    private int[] parents = [], children = [];
    private int count;

    public ReadOnlySpan<int> Parents => parents.AsSpan(0, count);

    public ReadOnlySpan<int> Children => children.AsSpan(0, count);

    /// <summary>Its loops have no branch on the weights, which a CPU could not predict.</summary>
    /// <param name="childrenSoFar">By particle: how many children it and those before it have.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Plan(ReadOnlySpan<double> childrenSoFar)
    {
        if (parents.Length != childrenSoFar.Length)
        {
            (parents, children) = (new int[childrenSoFar.Length], new int[childrenSoFar.Length]);
        }
        Span<int> sources = parents, vacancies = children;
        sources.Clear();

        // Each particle writes itself at the next place in both lists, and a list moves on only past those that belong in it.
        int vacant = 0, before = 0;
        for (int particle = 0; particle < childrenSoFar.Length; particle++)
        {
            int soFar = double.ConvertToIntegerNative<int>(childrenSoFar[particle]), survivors = particle - vacant;
            sources[before - survivors] = particle;
            vacancies[vacant] = particle;
            vacant += (soFar - before - 1) >>> 31;
            before = soFar;
        }
        count = vacant;

        // A parent is written only at its first birth, and parents rise, so the largest so far fills the gaps.
        int parent = 0;
        foreach (ref int source in sources[..vacant])
        {
            int rise = source - parent;
            parent += rise & ~(rise >> 31);
            source = parent;
        }
    }

    /// <summary>By slot: where its particle came from.</summary>
    public void WriteParents(Span<int> bySlot)
    {
        for (int slot = 0; slot < bySlot.Length; slot++)
        {
            bySlot[slot] = slot;
        }
        for (int birth = 0; birth < count; birth++)
        {
            bySlot[children[birth]] = parents[birth];
        }
    }
}
