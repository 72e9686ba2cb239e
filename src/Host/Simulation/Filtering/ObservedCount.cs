using SvEir.Host.Models;
using SvEir.Kernels.Filtering;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>A count that was reported, and what in the model it is compared with.</summary>
/// <param name="Series">Its place in <see cref="FilterPoint.Sizes"/>.</param>
/// <param name="Parts">Measures of one day each. Their weighted sum is the model's value.</param>
/// <param name="Count">A whole number.</param>
/// <param name="Trials">For <see cref="CountNoise.BinomialShare"/>; at least the count.</param>
internal sealed record ObservedCount(
    int Series, (Measure Measure, double Weight)[] Parts, double Count, CountNoise Noise, double Fraction = 1, double Trials = 0)
{
    /// <summary>The last that it covers, at whose end the particles are weighed.</summary>
    public int Day => Parts.Max(part => part.Measure.Period.Last);

    public int FirstDay => Parts.Min(part => part.Measure.Period.First);

    /// <param name="certain">The sum of the parts that do not depend on state.</param>
    public Evidence At(FilterPoint point, double certain)
    {
        double size = Noise == CountNoise.NegativeBinomial ? point.Sizes![Series] : Trials;
        return new Evidence(Count, Fraction, size, certain, Noise);
    }
}
