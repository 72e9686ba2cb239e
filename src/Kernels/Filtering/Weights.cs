using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;

namespace SvEir.Kernels.Filtering;

/// <summary>A filter's weights after one observation, which include those of the day's earlier observations.</summary>
/// <param name="Largest">Of the log-weights.</param>
/// <param name="Total">Of <see cref="Weights{R}.Of"/>.</param>
/// <param name="Squares">Of <see cref="Weights{R}.Square"/>.</param>
internal readonly record struct WeightSums(double Largest, double Total, double Squares);

/// <summary>
/// Weights as whole numbers, held in doubles. All their sums are below 2^53 and so exact: no order of adding, and so no vector
/// width or division among threads, can change a digit or an ancestor.
/// </summary>
internal static class Weights<R> where R : unmanaged, IReal<R>
{
    /// <summary>The weight of the likeliest particle: the largest power of two that keeps the sums exact.</summary>
    public static double UnitFor(int particles) => (1L << 51) / System.Numerics.BitOperations.RoundUpToPowerOf2((uint)particles);

    [MethodImpl(AggressiveInlining)]
    public static R Of(R logWeight, R largest, R unit) => R.Floor(R.Fma(Elementary<R>.Exp(logWeight - largest), unit, 0.5));

    /// <summary>In the same units as a weight.</summary>
    [MethodImpl(AggressiveInlining)]
    public static R Square(R weight, R inverseUnit) => R.Floor(R.Fma(weight, weight * inverseUnit, 0.5));

    /// <summary>
    /// Systematic resampling: how many children a particle and those before it have, from the sum of their weights. A particle
    /// of no weight has none.
    /// </summary>
    /// <param name="perWeight">The particles divided by the total weight.</param>
    [MethodImpl(AggressiveInlining)]
    public static R ChildrenSoFar(R weightSoFar, R total, R perWeight, R particles, R uniform) =>
        R.IfLess(weightSoFar, total, R.Min(R.Floor(R.Fma(weightSoFar, perWeight, uniform)), particles), particles);
}
