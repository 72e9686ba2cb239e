using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Steps;

/// <summary>
/// The operations that use chance. A random word depends on the seed, replicate, day, flow and age group alone, so skipping
/// a draw that nobody is at risk of changes no other.
/// </summary>
internal static class Draws<TRow, R, C> where TRow : struct, IRow<TRow, R> where R : unmanaged, IReal<R> where C : ICounting<R>
{
    /// <summary>Four age groups share a counter, whose last word is the flow's upper key plus the first of those groups.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Draw(int ages, int vectors, TRow moving, TRow people, TRow chance, TRow state, int day, int low, int high, Seed seed)
    {
        TRow words = state.Skip(Slots.Uniforms * vectors), work = state.Skip(Slots.Sampler * vectors);
        for (int age = 0, generated = -1; age < ages; age++)
        {
            int first = age * vectors, group = age & ~3;
            if (AnyAtRisk(vectors, people.Skip(first), chance.Skip(first)))
            {
                if (generated != group)
                {
                    Generate(vectors, words, state.Skip(Slots.Replicate * vectors), day, low, high + group, seed);
                    generated = group;
                }
                C.Draw(vectors, moving.Skip(first), people.Skip(first), chance.Skip(first), words.Skip((age & 3) * vectors), work);
            }
            else
            {
                for (int i = first; i < first + vectors; i++)
                {
                    moving[i] = 0;
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Dither(int vectors, TRow state, int day, Seed seed)
    {
        Generate(vectors, state.Skip(Slots.Uniforms * vectors), state.Skip(Slots.Replicate * vectors), day, 0, 0, seed);
        for (int v = 0; v < vectors; v++)
        {
            state[Slots.Dither * vectors + v] = state[Slots.Uniforms * vectors + v];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Round(int ages, int vectors, TRow people, TRow amount, TRow state, int key)
    {
        for (int age = 0; age < ages; age++)
        {
            for (int v = 0; v < vectors; v++)
            {
                people[age * vectors + v] = C.Round(amount[age * vectors + v], state[Slots.Dither * vectors + v], key + 2 * age);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Portion(int ages, int vectors, TRow moving, TRow people, TRow share, TRow state, int key)
    {
        for (int age = 0; age < ages; age++)
        {
            for (int v = 0; v < vectors; v++)
            {
                int i = age * vectors + v;
                R some = people[i];
                if (C.Any(some) && R.AnyLess(share[i], 1))
                {
                    R rounded = C.Round(C.ToReal(some) * share[i], state[Slots.Dither * vectors + v], key + 2 * age);
                    some = R.IfLess(share[i], 1, C.Lesser(some, rounded), some);
                }
                moving[i] = some;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static bool AnyAtRisk(int n, TRow people, TRow chance)
    {
        bool any = false;
        for (int i = 0; i < n && !any; i++)
        {
            any = C.Any(R.IfLess(0, chance[i], people[i], 0));
        }
        return any;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Generate(int vectors, TRow words, TRow replicate, int day, int low, int high, Seed seed)
    {
        for (int v = 0; v < vectors; v++)
        {
            (words[v], words[vectors + v], words[2 * vectors + v], words[3 * vectors + v]) = C.Words(replicate[v], day, low, high, seed);
        }
    }
}
