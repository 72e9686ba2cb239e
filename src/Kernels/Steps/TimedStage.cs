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
    /// <summary>How far the weight of a person may drift from 1, and how much of a sum may cancel, before a recount.</summary>
    private const double Drift = 1024;

    [MethodImpl(AggressiveOptimization)]
    public static void Release(in Instruction x, int vectors, TRow state, int step)
    {
        int n = x.Width * vectors, dueRow = StageRows.Cohorts + step % x.C;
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
                R all = people[v], cohort = C.Round(due[v] * (C.ToReal(all) / R.Max(weight[v], 1e-20)), dither[v], x.D + 2 * age);
                R some = R.IfLess(today, emptyOn[v], C.Lesser(all, cohort), all);
                if (x.Fused == Fused.Takes)
                {
                    people[v] = C.Minus(all, some);
                }
                leaving[v] = some;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Admit(int n, TRow people, TRow staying, TRow entrants, TRow stage, int days, int step)
    {
        TRow weight = stage.Skip(StageRows.Weight * n), emptyOn = stage.Skip(StageRows.EmptyOn * n);
        TRow cohorts = stage.Skip(StageRows.Cohorts * n), due = cohorts.Skip(step % days * n);
        R today = R.Of(step), lastDay = R.Of(step + days);

        // A recount on each turn of the ring keeps rounding errors from piling up in the sum.
        R scheduled = R.Of(step % days == 0 ? 1 : 0);
        for (int i = 0; i < n; i++)
        {
            R all = C.Plus(staying[i], entrants[i]);
            if (C.Any(all) || R.AnyLess(0, weight[i]))
            {
                R stay = C.ToReal(staying[i]), enter = C.ToReal(entrants[i]), rest = weight[i] - due[i];
                R drifted = R.Max(R.Fma(stay, -Drift, rest), R.Fma(rest, -Drift, R.Max(stay, due[i])));
                R recount = R.IfLess(today, emptyOn[i], R.Max(drifted, scheduled), 0);
                rest = R.IfLess(today, emptyOn[i], rest, 0);
                if (R.AnyLess(0, recount))
                {
                    due[i] = 0;
                    Recount(cohorts.Skip(i), n, days, stay, recount);
                    rest = R.IfLess(0, recount, stay, rest);
                }
                R cohort = enter * R.IfLess(0, stay, rest / stay, 1);
                due[i] = cohort;
                weight[i] = rest + cohort;
                emptyOn[i] = R.IfLess(0, enter, lastDay, emptyOn[i]);
            }
            people[i] = all;
        }
    }

    /// <summary>Scales the cohorts to sum to the people, in the lanes where <paramref name="wanted"/> is positive.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Recount(TRow cohorts, int stride, int days, R people, R wanted)
    {
        R sum = 0;
        for (int day = 0; day < days; day++)
        {
            sum += cohorts[day * stride];
        }
        R scale = R.IfLess(0, wanted, people / R.Max(sum, 1e-20), 1);
        for (int day = 0; day < days; day++)
        {
            cohorts[day * stride] *= scale;
        }
    }
}
