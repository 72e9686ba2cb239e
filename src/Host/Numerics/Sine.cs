using System.Numerics;

namespace SvEir.Host.Numerics;

/// <summary>An angle less its whole quarter turns is a table's point plus a small rest, whose sine and cosine are short series.</summary>
internal static class Sine
{
    private const int Steps = 64, Last = 51;

    /// <summary>Up to this angle, three doubles hold enough of pi / 2.</summary>
    private const double Moderate = 1e9;

    private const double QuarterTurn = 1.5707963267948966, QuarterTurnLow = 6.123233995736766e-17;
    private const double QuarterTurnLowest = -1.4973849048591698e-33;

    /// <summary>The largest double has 1,024 bits before the point, and none comes within 2^-62 of a quarter turn.</summary>
    private const int FixedBits = 1280;

    private static readonly (DoubleDouble Sin, DoubleDouble Cos)[] Points = Tabulate();

    /// <summary>sin(angle + quarterTurns pi / 2), for a finite angle of 0 or more.</summary>
    public static double Of(double angle, int quarterTurns)
    {
        (int turns, DoubleDouble reduced) = angle <= Moderate ? Reduce(angle) : ReduceLarge(angle);
        turns += quarterTurns;

        double nearest = Math.Round(reduced.High * Steps);
        (DoubleDouble sin, DoubleDouble cos) = Points[(int)Math.Abs(nearest)];
        if (nearest < 0)
        {
            sin = -sin;
        }
        (DoubleDouble value, DoubleDouble slope) = (turns & 1) == 0 ? (sin, cos) : (cos, -sin);

        // |r| is at most 1/128, so the first terms left out are below 4e-22.
        DoubleDouble rest = DoubleDouble.Sum(reduced.High - nearest / Steps, reduced.Low);
        double r = rest.High, square = r * r;
        double cosLessOne = square * (-1.0 / 2 + square * (1.0 / 24 - square * (1.0 / 720)));
        double sinLessR = r * square * (-1.0 / 6 + square * (1.0 / 120 - square * (1.0 / 5040)));
        DoubleDouble linear = value + slope * rest;
        double result = linear.High + (linear.Low + (value.High * cosLessOne + slope.High * sinLessR));
        return (turns & 2) == 0 ? result : -result;
    }

    private static (int Turns, DoubleDouble Remainder) Reduce(double angle)
    {
        double turns = Math.Round(angle * (1 / QuarterTurn));
        DoubleDouble rest = Math.FusedMultiplyAdd(-turns, QuarterTurn, angle);
        return ((int)turns, rest - DoubleDouble.Product(turns, QuarterTurnLow) - turns * QuarterTurnLowest);
    }

    private static (int Turns, DoubleDouble Remainder) ReduceLarge(double angle)
    {
        BigInteger quarterTurn = FixedPoint.HalfPi;
        BigInteger whole = new BigInteger(Math.ScaleB(angle, 52 - Math.ILogB(angle))) << (FixedBits + Math.ILogB(angle) - 52);
        BigInteger turns = (whole + quarterTurn / 2) / quarterTurn;

        const int KeptBits = 200;
        BigInteger rest = (whole - turns * quarterTurn) >> (FixedBits - KeptBits);
        double high = (double)rest;
        double low = (double)(rest - new BigInteger(high));
        return ((int)(turns & 3), DoubleDouble.Sum(Math.ScaleB(high, -KeptBits), Math.ScaleB(low, -KeptBits)));
    }

    private static (DoubleDouble Sin, DoubleDouble Cos)[] Tabulate()
    {
        const double Step = 1.0 / Steps;
        DoubleDouble sinOfStep = 1, cosOfStep = 1;
        for (int even = 14; even > 0; even -= 2)
        {
            sinOfStep = 1 - sinOfStep * (Step * Step) / (even * (even + 1));
            cosOfStep = 1 - cosOfStep * (Step * Step) / (even * (even - 1));
        }
        sinOfStep *= Step;

        var points = new (DoubleDouble Sin, DoubleDouble Cos)[Last + 1];
        points[0] = (0, 1);
        for (int i = 1; i <= Last; i++)
        {
            (DoubleDouble sin, DoubleDouble cos) = points[i - 1];
            points[i] = (sin * cosOfStep + cos * sinOfStep, cos * cosOfStep - sin * sinOfStep);
        }
        return points;
    }

    /// <summary>A class of its own, so that only a large angle pays for computing it.</summary>
    private static class FixedPoint
    {
        /// <summary>By Machin's formula.</summary>
        public static readonly BigInteger HalfPi = 8 * ArctanOfInverse(5) - 2 * ArctanOfInverse(239);

        private static BigInteger ArctanOfInverse(int x)
        {
            BigInteger sum = 0;
            BigInteger power = (BigInteger.One << FixedBits) / x;
            for (int odd = 1; !power.IsZero; odd += 2)
            {
                sum += power / odd;
                power /= -x * x;
            }
            return sum;
        }
    }
}
