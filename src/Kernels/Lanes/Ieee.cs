namespace SvEir.Kernels.Lanes;

/// <summary>
/// The layout of floating-point numbers. Adding a whole k to 2^FractionBits + bias leaves the biased exponent of 2^k
/// in the lowest bits, so one shift moves it into place; the reverse reads an exponent. Neither needs a conversion.
/// </summary>
internal static class Ieee
{
    public const int SingleFractionBits = 23, DoubleFractionBits = 52;
    public const double SingleUnit = 1 << SingleFractionBits, DoubleUnit = 1L << DoubleFractionBits;
    public const double SingleBiased = SingleUnit + 127, DoubleBiased = DoubleUnit + 1023;
}
