using ILGPU;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Kernels.Filtering;

/// <summary>The rows in double precision that a device has for its particles.</summary>
internal static class ParticleRows
{
    /// <summary>The model's value that was last weighed.</summary>
    public const int Value = 0;

    public const int LogWeight = 1;

    /// <summary>Up to and with the particle: first the weight within its chunk, and then the children within its filter.</summary>
    public const int SoFar = 2;

    /// <summary>The particles of its chunk that have children, up to and with it.</summary>
    public const int Survivors = 3;

    /// <summary>The first of the open sums.</summary>
    public const int Sums = 4;
}

/// <summary>What one GPU thread does for its own particle.</summary>
/// <param name="state">Slot by lane.</param>
/// <param name="rows"><see cref="ParticleRows"/> by lane.</param>
internal readonly struct ParticleThread(FilterShape shape, int lane, ArrayView<Single1> state, ArrayView<Double1> rows)
{
    public void Number(int firstReplicate) => state[At(Slots.Replicate)] = Word1.Packed(firstReplicate + lane % shape.Particles);

    public void EmptyTallies(ArrayView<Addition> additions, Extent made, ArrayView<int> indices, Extent cleared)
    {
        for (int i = made.First; i < made.End; i++)
        {
            ref readonly Addition addition = ref additions[i];
            int sum = At(ParticleRows.Sums + addition.Sum);
            rows[sum] = Double1.Fma(new Double1(addition.Weight), new Double1(state[At(addition.Slot)].Value), rows[sum]);
        }
        for (int i = cleared.First; i < cleared.End; i++)
        {
            state[At(indices[i])] = 0;
        }
    }

    public void Weigh(int sum, Evidence evidence)
    {
        Double1 modelled = rows[At(ParticleRows.Sums + sum)] + new Double1(evidence.Certain);
        rows[At(ParticleRows.Sums + sum)] = 0;
        rows[At(ParticleRows.Value)] = modelled;
        rows[At(ParticleRows.LogWeight)] += Densities<Double1>.Varying(evidence, modelled);
    }

    /// <summary>A parent is its own parent too, so nothing that is read here is being written.</summary>
    public void Inherit(int parentLane, ArrayView<int> indices, Extent slots, Extent sums)
    {
        rows[At(ParticleRows.LogWeight)] = 0;
        if (parentLane == lane)
        {
            return;
        }
        for (int i = slots.First; i < slots.End; i++)
        {
            state[At(indices[i])] = state[indices[i] * shape.Stride + parentLane];
        }
        for (int i = sums.First; i < sums.End; i++)
        {
            int row = ParticleRows.Sums + indices[i];
            rows[At(row)] = rows[row * shape.Stride + parentLane];
        }
    }

    private int At(int row) => row * shape.Stride + lane;
}
