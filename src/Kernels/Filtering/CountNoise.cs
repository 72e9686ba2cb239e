namespace SvEir.Kernels.Filtering;

/// <summary>How a reported count varies around the model's value.</summary>
internal enum CountNoise
{
    /// <summary>With a mean of the fraction times the model's value.</summary>
    Poisson,

    /// <summary>With that mean m, and a variance of m + m^2 / size.</summary>
    NegativeBinomial,

    /// <summary>Each of the model's people is reported with the fraction as its chance.</summary>
    Binomial,

    /// <summary>Of a known number of trials, each with the fraction times the model's value as its chance.</summary>
    BinomialShare,
}

/// <summary>What one observation says about the particles of one filter.</summary>
/// <param name="Size">The negative binomial's size, or the known number of trials.</param>
/// <param name="Certain">The part of the model's value that does not depend on state.</param>
internal readonly record struct Evidence(double Count, double Fraction, double Size, double Certain, CountNoise Noise);
