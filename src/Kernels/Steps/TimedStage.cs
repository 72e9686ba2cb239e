using SvEir.Kernels.Lanes;

namespace SvEir.Kernels.Steps;

/// <summary>The rows of a stage of fixed length, from its first slot.</summary>
internal static class StageRows
{
    /// <summary>The sum of the cohorts' weights.</summary>
    public const int Weight = 0;

    /// <summary>The step on which the latest cohort is due.</summary>
    public const int EmptyOn = 1;

    /// <summary>A ring with the weight of each day's cohort.</summary>
    public const int Cohorts = 2;
}

/// <summary>
/// A stage of fixed length that also loses people on the way, with one draw for the stage and none per cohort. Those losses
/// hit every cohort alike, so a cohort keeps its share of the weight, and that share of the people leaves when it is due.
/// This is exact in the mean, also for cohorts of one.
/// </summary>
internal static class TimedStage<TRow, R, C> where TRow : struct, IRow<TRow, R> where R : unmanaged, IReal<R> where C : ICounting<R>
{
    [MethodImpl(AggressiveOptimization)]
    public static void Release(in Instruction x, int vectors, TRow state, int days, int step)
    {
        int n = x.Width * vectors, dueRow = StageRows.Cohorts + step % days;
        TRow dither = state.Skip(Slots.Dither * vectors);
        R today = R.Of(step);
        for (int age = 0; age < x.Width; age++)
        {
            TRow leaving = state.Skip((x.Target + age) * vectors), people = state.Skip((x.A + age) * vectors);
            if (!Draws<TRow, R, C>.Anyone(vectors, people))
            {
                Draws<TRow, R, C>.Clear(vectors, leaving);
                continue;
            }
            TRow stage = state.Skip((x.B + age) * vectors), due = stage.Skip(dueRow * n);
            TRow weight = stage.Skip(StageRows.Weight * n), emptyOn = stage.Skip(StageRows.EmptyOn * n);
            for (int v = 0; v < vectors; v++)
            {
                R all = people[v];
                R some = Leaving(all, due[v], weight[v], emptyOn[v], today, dither[v], Draws<TRow, R, C>.KeyOf(x.D, age));
                if (x.Fused == Fused.Takes)
                {
                    people[v] = C.Minus(all, some);
                }
                leaving[v] = some;
            }
        }
    }

    /// <summary>The due cohort's share of the people; or all of them, once the latest cohort is due.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Leaving(R all, R due, R weight, R emptyOn, R today, R dither, int key)
    {
        R cohort = C.Round(due * (C.ToReal(all) / R.Max(weight, 1e-20)), dither, key);
        return R.IfLess(today, emptyOn, C.Lesser(all, cohort), all);
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Admit(int n, TRow people, TRow staying, TRow entrants, TRow stage, int days, int step)
    {
        TRow weight = stage.Skip(StageRows.Weight * n);
        var admission = new Admission<TRow, R>(stage, n, days, step);
        for (int i = 0; i < n; i++)
        {
            R all = C.Plus(staying[i], entrants[i]);
            if (IsInUse(all, weight[i]))
            {
                admission.Join(i, C.ToReal(staying[i]), C.ToReal(entrants[i]));
            }
            people[i] = all;
        }
    }

    /// <summary>Otherwise an admission would change nothing.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsInUse(R all, R weight) => C.Any(all) || R.AnyLess(0, weight);
}
