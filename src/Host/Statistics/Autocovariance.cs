using System.Numerics;
using SvEir.Host.Numerics;

namespace SvEir.Host.Statistics;

/// <summary>By a Fourier transform of our own, since a library's would take its sines from the platform.</summary>
internal static class Autocovariance
{
    /// <summary>By lag: the mean over series, all of one length, of each one's autocovariance. It divides by that length.</summary>
    public static double[] MeanOf(IReadOnlyList<double[]> series)
    {
        // Padding to twice the length keeps the ends of a series from meeting.
        int length = series[0].Length;
        int padded = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * length));
        Complex[] roots = [.. Enumerable.Range(0, padded / 2).Select(k => RootOfUnity(k, padded))];
        var power = new Complex[padded];
        var wave = new Complex[padded];
        foreach (double[] one in series)
        {
            double mean = Moments.Mean(one);
            Array.Clear(wave);
            for (int i = 0; i < length; i++)
            {
                wave[i] = one[i] - mean;
            }
            Transform(wave, roots);
            for (int k = 0; k < padded; k++)
            {
                power[k] += wave[k] * Complex.Conjugate(wave[k]);
            }
        }

        // The power is real and even, so its transform is also its inverse, but for a factor.
        Transform(power, roots);
        double divisor = (double)padded * length * series.Count;
        return [.. power.Take(length).Select(sum => sum.Real / divisor)];
    }

    private static Complex RootOfUnity(int k, int order) => new(Portable.Cos(Math.Tau * k / order), -Portable.Sin(Math.Tau * k / order));

    /// <summary>Radix 2, in place.</summary>
    private static void Transform(Complex[] values, Complex[] roots)
    {
        int count = values.Length;
        for (int i = 1, reversed = 0; i < count; i++)
        {
            int bit = count >> 1;
            for (; (reversed & bit) != 0; bit >>= 1)
            {
                reversed ^= bit;
            }
            reversed ^= bit;
            if (i < reversed)
            {
                (values[i], values[reversed]) = (values[reversed], values[i]);
            }
        }
        for (int half = 1; half < count; half *= 2)
        {
            int stride = count / (2 * half);
            for (int start = 0; start < count; start += 2 * half)
            {
                for (int k = 0; k < half; k++)
                {
                    Complex turned = values[start + half + k] * roots[k * stride];
                    values[start + half + k] = values[start + k] - turned;
                    values[start + k] += turned;
                }
            }
        }
    }
}
