namespace SvEir.Host.Numerics;

/// <summary>log(x) = e ln 2 + log(c) + log(1 + r), with c the nearest of a table's points and the last term from Taylor's series.</summary>
internal static class Logarithm
{
    /// <summary>The table's points are these multiples of 1/128, which span the square roots of 1/2 and 2.</summary>
    private const int First = 90, Last = 182, Steps = 128;

    private const long RootOfHalfBits = 0x3FE6A09E667F3BCD;

    private static readonly (double Inverse, DoubleDouble Log)[] Points = Tabulate();

    /// <summary>For a finite x above 0. It is good to about 68 bits, since a power multiplies its error by up to 745.</summary>
    public static DoubleDouble Of(double x)
    {
        int lift = 0;
        if (double.IsSubnormal(x))
        {
            lift = 54;
            x *= 1L << lift;
        }
        long bits = BitConverter.DoubleToInt64Bits(x);
        long exponent = (bits - RootOfHalfBits) >> 52;
        double fraction = BitConverter.Int64BitsToDouble(bits - (exponent << 52));
        (double inverse, DoubleDouble logOfPoint) = Points[double.ConvertToIntegerNative<int>(fraction * Steps + 0.5) - First];

        DoubleDouble ratio = DoubleDouble.Product(fraction, inverse);
        (double r, double rLow) = DoubleDouble.OrderedSum(ratio.High - 1, ratio.Low);
        DoubleDouble square = DoubleDouble.Product(r, r);
        DoubleDouble quadratic = DoubleDouble.OrderedSum(r, -0.5 * square.High);

        // |r| is at most 0.0056, so the first term left out is below 4e-24.
        double s = square.High;
        double series = (1.0 / 3 - r * (1.0 / 4)) + s * ((1.0 / 5 - r * (1.0 / 6)) + s * ((1.0 / 7 - r * (1.0 / 8)) + s * (1.0 / 9)));
        double small = (quadratic.Low - 0.5 * square.Low) + (rLow - rLow * r) + r * s * series;

        double doublings = exponent - lift;
        DoubleDouble ofDoublings = DoubleDouble.Product(doublings, DoubleDouble.Ln2.High);
        DoubleDouble coarse = DoubleDouble.OrderedSum(ofDoublings.High, logOfPoint.High);
        DoubleDouble fine = DoubleDouble.OrderedSum(coarse.High, quadratic.High);
        double lows = (ofDoublings.Low + doublings * DoubleDouble.Ln2.Low) + (logOfPoint.Low + coarse.Low) + fine.Low;
        return DoubleDouble.OrderedSum(fine.High, lows + small);
    }

    public static DoubleDouble Of(DoubleDouble x)
    {
        DoubleDouble excess = (DoubleDouble)x.Low / x.High;
        return Of(x.High) + excess - 0.5 * excess.High * excess.High;
    }

    /// <summary>Each logarithm is that of the rounded inverse, so that the rounding costs nothing.</summary>
    private static (double Inverse, DoubleDouble Log)[] Tabulate()
    {
        var points = new (double, DoubleDouble)[Last - First + 1];
        for (int i = First; i <= Last; i++)
        {
            double inverse = (double)Steps / i;
            DoubleDouble s = DoubleDouble.Sum(1, -inverse) / DoubleDouble.Sum(1, inverse);
            DoubleDouble square = s * s;
            DoubleDouble atanhOverS = 0;
            for (int odd = 33; odd > 0; odd -= 2)
            {
                atanhOverS = (DoubleDouble)1 / odd + square * atanhOverS;
            }
            points[i - First] = (inverse, 2 * s * atanhOverS);
        }
        return points;
    }
}
