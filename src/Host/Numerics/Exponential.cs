using System.Runtime.CompilerServices;

namespace SvEir.Host.Numerics;

/// <summary>exp(x) = 2^(k / 128) exp(r), with the first factor from a table and the second from Taylor's series (Tang, 1989).</summary>
internal static class Exponential
{
    private const int StepBits = 7, Steps = 1 << StepBits;

    /// <summary>Beyond this either way, exp(x) is 0 or infinite in double precision.</summary>
    private const double Limit = 746;

    /// <summary>Adding this rounds a number to a whole one, which is left in the low bits of the sum.</summary>
    private const double Rounder = 3L << 51;

    private static readonly DoubleDouble[] PowersOfTwo = Tabulate();

    /// <summary>exp(high + low), where low is a correction to the last few places of high.</summary>
    public static double Of(double high, double low)
    {
        if (!(Math.Abs(high) < Limit))
        {
            return high < 0 ? 0 : high * double.PositiveInfinity;
        }
        (int steps, double rest, double correction) = Reduce(high);
        double r = rest + (correction + low);
        DoubleDouble power = PowersOfTwo[steps & (Steps - 1)];
        double unscaled = power.High + Math.FusedMultiplyAdd(power.High, r + BeyondLinear(r), power.Low);
        return Scaled(unscaled, steps >> StepBits);
    }

    /// <summary>exp(x) - 1 to about 60 bits, for |x| up to 700.</summary>
    public static DoubleDouble LessOne(double x)
    {
        (int steps, double rest, double correction) = Reduce(x);
        DoubleDouble r = DoubleDouble.Sum(rest, correction);
        DoubleDouble power = PowersOfTwo[steps & (Steps - 1)] * Scaled(1, steps >> StepBits);
        return (power - 1) + power * (r + BeyondLinear(r.High));
    }

    /// <summary>x = steps ln 2 / 128 + rest + correction, where the rest is exact and at most 0.0028 either way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Steps, double Remainder, double Correction) Reduce(double x)
    {
        double shifted = Math.FusedMultiplyAdd(x, Steps / DoubleDouble.Ln2.High, Rounder);
        double steps = shifted - Rounder;
        double rest = Math.FusedMultiplyAdd(steps, -DoubleDouble.Ln2.High / Steps, x);
        return ((int)BitConverter.DoubleToInt64Bits(shifted), rest, steps * (-DoubleDouble.Ln2.Low / Steps));
    }

    /// <summary>exp(r) - 1 - r. The first term left out is below 3e-22.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double BeyondLinear(double r)
    {
        double square = r * r;
        return square * ((1.0 / 2 + r * (1.0 / 6)) + square * ((1.0 / 24 + r * (1.0 / 120)) + square * (1.0 / 720)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scaled(double value, int exponent) => exponent is > -1022 and < 1023
        ? value * BitConverter.Int64BitsToDouble((long)(exponent + 1023) << 52)
        : Math.ScaleB(value, exponent);

    private static DoubleDouble[] Tabulate()
    {
        DoubleDouble step = DoubleDouble.Ln2 / Steps;
        DoubleDouble ratio = 1;
        for (int term = 12; term > 0; term--)
        {
            ratio = 1 + ratio * step / term;
        }
        var powers = new DoubleDouble[Steps];
        powers[0] = 1;
        for (int i = 1; i < Steps; i++)
        {
            powers[i] = powers[i - 1] * ratio;
        }
        return powers;
    }
}
