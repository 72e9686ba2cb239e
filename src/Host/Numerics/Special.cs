namespace SvEir.Host.Numerics;

/// <summary>
/// The gamma function and the usual distributions, built on <see cref="Portable"/> and so with the same bits everywhere. The normal's
/// functions are within a few units in the last place, and the other distributions' within 1e-12 of the value for shapes up to 10,000.
/// </summary>
internal static class Special
{
    /// <summary>From here up, the first term that Stirling's series leaves out is below 1e-20.</summary>
    private const double StirlingFrom = 12;

    private const double InverseRootOfTwoPi = 0.3989422804014327;

    /// <summary>Within this many standard deviations of the mean, the normal's probability comes from a power series.</summary>
    private const double Central = 0.7;

    /// <summary>The trapezoid rule with this step is wrong by exp(-2 pi^2 / step^2), or 1e-22.</summary>
    private const double Step = 0.625;

    private static readonly double[] Bell = [.. Enumerable.Range(0, 15).Select(node => Portable.Exp(-0.5 * node * node * Step * Step))];

    /// <summary>For x of 0 or more. It is within one unit in the last place, or 1e-17 near its zeros at 1 and 2.</summary>
    public static double LogGamma(double x) => x switch
    {
        1 or 2 => 0,
        > 0 and < 1e305 => WideLogGamma(x).High,
        >= 0 => double.PositiveInfinity,
        _ => double.NaN,
    };

    public static double NormalCdf(double z)
    {
        if (Math.Abs(z) < Central)
        {
            return 0.5 + NormalFromMean(z);
        }
        return z < 0 ? NormalTail(-z) : 1 - NormalTail(z);
    }

    public static double NormalQuantile(double share)
    {
        double tail = Math.Min(share, 1 - share);
        if (!(tail > 0))
        {
            return tail == 0 ? Math.CopySign(double.PositiveInfinity, share - 0.5) : double.NaN;
        }

        // Abramowitz and Stegun's 26.2.23 is within 4.5e-4, and each step of Halley's method triples the digits.
        double t = Math.Sqrt(-2 * Portable.Log(tail));
        double guess = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
        double z = tail > 0.499 ? (0.5 - tail) / InverseRootOfTwoPi : guess;
        for (int step = 0; step < 2; step++)
        {
            double excess = z < Central ? (0.5 - tail) - NormalFromMean(z) : NormalTail(z) - tail;
            double newton = excess / NormalDensity(z);
            z += newton / (1 - 0.5 * z * newton);
        }
        return share < 0.5 ? -z : z;
    }

    /// <summary>With a rate of 1: the regularised lower incomplete gamma function.</summary>
    public static double GammaCdf(double shape, double x) => IncompleteGamma(shape, x, WideLogGamma(shape));

    /// <summary>The same, for many values.</summary>
    public static Func<double, double> GammaCdfOf(double shape, double rate)
    {
        DoubleDouble logGamma = WideLogGamma(shape);
        return x => IncompleteGamma(shape, rate * x, logGamma);
    }

    /// <summary>The regularised incomplete beta function.</summary>
    public static double BetaCdf(double a, double b, double x) => BetaCdfOf(a, b)(x);

    /// <summary>The same, for many values.</summary>
    public static Func<double, double> BetaCdfOf(double a, double b)
    {
        DoubleDouble logBeta = LogBeta(a, b);
        return x => x is > 0 and < 1 ? IncompleteBeta(a, b, x, logBeta) : Math.Clamp(x, 0, 1);
    }

    public static double StudentCdf(double freedom, double t) => t < 0 ? StudentTail(freedom, t) : 1 - StudentTail(freedom, t);

    /// <summary>For a share strictly between 0 and 1.</summary>
    public static double StudentQuantile(double freedom, double share)
    {
        if (share == 0.5)
        {
            return 0;
        }
        double tail = Math.Min(share, 1 - share);
        return Math.CopySign(Invert(t => -StudentTail(freedom, t), -tail, most: 1e150), share - 0.5);
    }

    /// <summary>
    /// The least positive number at which a rising function reaches a level. It bisects the bits of a double, which ends in 63 steps
    /// however skewed the function is.
    /// </summary>
    public static double Invert(Func<double, double> rising, double level, double most)
    {
        long low = 0;
        long high = BitConverter.DoubleToInt64Bits(most);
        while (high - low > 1)
        {
            long middle = low + (high - low) / 2;
            if (rising(BitConverter.Int64BitsToDouble(middle)) < level)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }
        return BitConverter.Int64BitsToDouble(high);
    }

    private static double Exp(DoubleDouble x) => Exponential.Of(x.High, x.Low);

    /// <summary>Stirling's series, after stepping up to where it holds.</summary>
    private static DoubleDouble WideLogGamma(DoubleDouble x)
    {
        if (x.High < StirlingFrom)
        {
            DoubleDouble product = 1, raised = x + 1;
            for (; raised.High < StirlingFrom; raised += 1)
            {
                product *= raised;
            }
            return WideLogGamma(raised) - Logarithm.Of(product * x);
        }
        ReadOnlySpan<double> coefficients =
        [
            43867.0 / 244188, -3617.0 / 122400, 1.0 / 156, -691.0 / 360360, 1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12,
        ];
        double inverseSquare = 1 / (x.High * x.High);
        double series = 0;
        foreach (double coefficient in coefficients)
        {
            series = series * inverseSquare + coefficient;
        }
        var logRootOfTwoPi = new DoubleDouble(0.9189385332046728, -3.8782941580672414e-17);
        return (x - 0.5) * Logarithm.Of(x) - x + logRootOfTwoPi + series / x.High;
    }

    private static double NormalDensity(double z) => InverseRootOfTwoPi * Exp(DoubleDouble.Product(-0.5 * z, z));

    /// <summary>The probability between 0 and a small z (Abramowitz and Stegun's 26.2.11).</summary>
    private static double NormalFromMean(double z)
    {
        double sum = 1;
        for (int odd = 27; odd > 1; odd -= 2)
        {
            sum = 1 + sum * (z * z / odd);
        }
        return NormalDensity(z) * z * sum;
    }

    /// <summary>
    /// The probability above z. Mills's ratio is z times the normal mean of 1 / (t^2 + z^2), which the trapezoid rule gives exactly but
    /// for a term from the poles (Chiarella and Reichel, 1968).
    /// </summary>
    private static double NormalTail(double z)
    {
        if (z > 40)
        {
            return 0;
        }
        double sum = 0;
        for (int node = Bell.Length - 1; node > 0; node--)
        {
            sum += Bell[node] / (node * node * Step * Step + z * z);
        }
        double millsRatio = Step * InverseRootOfTwoPi * (1 / z + 2 * z * sum);
        double poles = z < Math.Tau / Step ? 1 / (Portable.Exp(Math.Tau / Step * z) - 1) : 0;
        return NormalDensity(z) * millsRatio - poles;
    }

    /// <summary>The probability beyond t, on its side of 0.</summary>
    private static double StudentTail(double freedom, double t)
    {
        if (Math.Abs(t) > 1e150)
        {
            return 0;
        }
        DoubleDouble x = freedom / (DoubleDouble.Product(t, t) + freedom);
        return (1 - x).High <= 0 ? 0.5 : 0.5 * IncompleteBeta(freedom / 2, 0.5, x, LogBeta(freedom / 2, 0.5));
    }

    private static double IncompleteGamma(double shape, double x, DoubleDouble logGamma)
    {
        if (!(x > 0 && x < 1e300))
        {
            return Math.Clamp(x, 0, 1);
        }
        double front = Exp(shape * Logarithm.Of(x) - x - logGamma);
        if (x < shape + 1)
        {
            double sum = 1, term = 1;
            for (int n = 1; term > 1e-17 * sum; n++)
            {
                term *= x / (shape + n);
                sum += term;
            }
            return Math.Min(front * sum / shape, 1);
        }

        // Abramowitz and Stegun's 6.5.31, in its even part.
        var fraction = new ContinuedFraction(x + 1 - shape);
        for (double n = 1; !fraction.HasSettled; n++)
        {
            fraction.Append(n * (shape - n), x + 2 * n + 1 - shape);
        }
        return 1 - front / fraction.Value;
    }

    private static DoubleDouble LogBeta(double a, double b) => WideLogGamma(a) + WideLogGamma(b) - WideLogGamma(DoubleDouble.Sum(a, b));

    private static double IncompleteBeta(double a, double b, DoubleDouble x, DoubleDouble logBeta)
    {
        DoubleDouble rest = 1 - x;
        double front = Exp(a * Logarithm.Of(x) + b * Logarithm.Of(rest) - logBeta);
        return x.High < (a + 1) / (a + b + 2) ? front / BetaFraction(a, b, x.High) : 1 - front / BetaFraction(b, a, rest.High);
    }

    /// <summary>Abramowitz and Stegun's 26.5.8, which settles quickly below the mean.</summary>
    private static double BetaFraction(double a, double b, double x)
    {
        var fraction = new ContinuedFraction(1);
        for (double m = 0; !fraction.HasSettled; m++)
        {
            if (m > 0)
            {
                fraction.Append(m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)), 1);
            }
            fraction.Append(-(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)), 1);
        }
        return a * fraction.Value;
    }

    /// <summary>first + a1 / (b1 + a2 / (b2 + ...)), evaluated from the top by Lentz's method.</summary>
    private struct ContinuedFraction(double first)
    {
        private double numerators = first, denominators = 0;

        public double Value { get; private set; } = first;

        public bool HasSettled { get; private set; }

        public void Append(double a, double b)
        {
            numerators = b + a / numerators;
            denominators = 1 / (b + a * denominators);
            double change = numerators * denominators;
            Value *= change;
            HasSettled = !(Math.Abs(change - 1) > 3e-16);
        }
    }
}
