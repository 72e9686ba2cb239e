using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using SvEir.Kernels.Devices;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;
using SvEir.Kernels.Random;
using SvEir.Kernels.Steps;

namespace SvEir.Tests.Kernel;

public class MathsTests
{
    /// <summary>The first word of each replicate, then the second of each, and so on.</summary>
    internal static unsafe int[] Words(int[] replicates, Counter counter, Seed seed)
    {
        int[] words = new int[4 * replicates.Length];
        fixed (int* from = replicates, to = words)
        {
            Philox<BlockRow<Single1>, Word1, Single1>.Fill(replicates.Length, new((Single1*)to), new((Single1*)from), counter, seed);
        }
        return words;
    }

    /// <summary>The known-answer vectors published with Random123.</summary>
    [Theory]
    [InlineData("00000000 00000000 00000000 00000000 00000000 00000000", "6627e8d5 e169c58d bc57ac4c 9b00dbd8")]
    [InlineData("ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff", "408f276d 41c83b0e a20bc7c6 6d5451fd")]
    [InlineData("243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0", "d16cfe09 94fdcceb 5001e420 24126ea1")]
    public void Philox_gives_the_published_answers(string counterAndKey, string expected)
    {
        int[] x = [.. counterAndKey.Split(' ').Select(word => Convert.ToInt32(word, 16))];
        int[] words = Words([x[0], x[0], x[0]], new Counter(x[1], x[2], x[3]), new Seed(x[4], x[5]));
        Assert.All([0, 1, 2], lane => Assert.Equal(expected, string.Join(' ', words.Chunk(3).Select(slot => $"{slot[lane]:x8}"))));
    }

    [Fact]
    public void Exp_and_log_are_within_four_units_in_the_last_place()
    {
        var random = new Random(1);
        for (int i = 0; i < 100_000; i++)
        {
            float x = (float)((2 * random.NextDouble() - 1) * Math.Pow(10, 1.8 - 10 * Math.Pow(random.NextDouble(), 3)));
            float positive = MathF.Exp(x), above = Math.Abs(x) - (i % 2 == 0 ? 0 : Math.Min(0.999f, 2 * Math.Abs(x)));
            double expm1 = 2 * Math.Sinh(x / 2.0) * Math.Exp(x / 2.0);
            double log1p = Math.Abs(above) < 0.5 ? 2 * Math.Atanh(above / (2.0 + above)) : Math.Log(1.0 + above);
            Close(Math.Exp(x), Elementary<Single1>.Exp(new(x)), Elementary<Double1>.Exp(new(x)));
            Close(expm1, Elementary<Single1>.Expm1(new(x)), Elementary<Double1>.Expm1(new(x)));
            Close(Math.Log(positive), Elementary<Single1>.Log(new(positive)), Elementary<Double1>.Log(new(positive)));
            Close(log1p, Elementary<Single1>.Log1p(new(above)), Elementary<Double1>.Log1p(new(above)));
        }

        static void Close(double exact, Single1 single, Double1 twice)
        {
            Assert.Equal(exact, single.Value, Math.Abs(exact) * 4 * Math.Pow(2, -23));
            Assert.Equal(exact, twice.Value, Math.Abs(exact) * 4 * Math.Pow(2, -52));
        }
    }

    [Fact]
    public void The_logistic_of_one_has_the_same_bits_at_every_width()
    {
        double scalar = Logistic<Double1>().Value;
        Assert.Equal(0.7310585786300049, scalar, 1e-15);
        Assert.Equal(Vector128.Create(scalar), Logistic<Real128<double>>().Value);
        Assert.Equal(Vector256.Create(scalar), Logistic<Real256<double>>().Value);
        Assert.Equal(Vector512.Create(scalar), Logistic<Real512<double>>().Value);

        static R Logistic<R>() where R : unmanaged, IReal<R> => 1 / (Elementary<R>.Exp(-1) + 1);
    }

    [Fact]
    public void The_normal_quantile_holds_out_to_the_last_word_of_each_tail()
    {
        for (double distance = 1; distance < int.MaxValue; distance *= 1.01)
        {
            int word = (int)distance - 1;
            double exact = Normal.InvCDF(0, 1, (word + 0.5) / 4294967296);
            Assert.Equal(exact, Uniform<Word1, Single1>.NormalQuantile(Uniform<Word1, Single1>.SignedTail(Word1.Packed(word))).Value, 2e-3);
            Assert.Equal(
                -exact, Uniform<Word1, Single1>.NormalQuantile(Uniform<Word1, Single1>.SignedTail(Word1.Packed(~word))).Value, 2e-3);
        }
    }
}
