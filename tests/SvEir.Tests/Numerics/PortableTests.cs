using SvEir.Host.Numerics;

namespace SvEir.Tests.Numerics;

public class PortableTests
{
    private static readonly double[] Edges =
    [
        .. new[] { 0, double.Epsilon, 1e-310, 1e-20, 0.5, 1, 2, 3, 709.7, 709.8, 745.1, 745.2, 1e18, double.MaxValue, 1 / 0.0, double.NaN }
            .SelectMany(size => new[] { size, -size }),
    ];

    [Theory]
    [InlineData("Exp", 0.52)]
    [InlineData("Expm1", 0.52)]
    [InlineData("Log", 0.52)]
    [InlineData("Log1p", 0.52)]
    [InlineData("Log2", 0.52)]
    [InlineData("Log10", 0.52)]
    [InlineData("Pow", 0.52)]
    [InlineData("Sin", 0.52)]
    [InlineData("Cos", 0.52)]
    [InlineData("Tanh", 0.52)]
    [InlineData("Atanh", 0.52)]
    [InlineData("LogGamma", 1)]
    [InlineData("NormalCdf", 4)]
    [InlineData("NormalQuantile", 4)]
    [InlineData("GammaCdf", 4500)]
    [InlineData("BetaCdf", 4500)]
    [InlineData("StudentCdf", 4500)]
    [InlineData("StudentQuantile", 4500)]
    public void A_function_is_within_its_units_in_the_last_place_of_the_exact_values(string name, double units)
    {
        string file = Path.Combine(Needs.Repository, "tests", "SvEir.Tests", "Numerics", "exact.csv");
        string[][] rows = [.. File.ReadLines(file).Select(line => line.Split(',')).Where(row => row[0] == name)];
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            (double nearest, double remainder) = (double.Parse(row[1]), double.Parse(row[2]));
            double value = Call(name, [.. row[3].Split(' ').Select(double.Parse)]);
            double error = Math.Abs(value - nearest - remainder) / Unit(nearest);
            Assert.True(error <= units, $"{name}({row[3]}) is {value}, which is {error} units from {nearest}.");
        }
    }

    [Fact]
    public void Zeros_infinities_and_the_ends_of_the_range_give_what_the_platform_gives()
    {
        foreach (double x in Edges)
        {
            AssertLikePlatform(x);
            Assert.All(Edges, y => AssertClose(Math.Pow(x, y), Portable.Pow(x, y), $"{x}^{y}"));
        }
        double[] ends = [-0.0, -1, double.NegativeInfinity, double.PositiveInfinity, double.NaN];
        Assert.Equal([0, double.NegativeInfinity, double.NaN, double.PositiveInfinity, double.NaN], ends.Select(Portable.Log1p));
        Assert.Equal([0, -0.6321205588285577, -1, double.PositiveInfinity, double.NaN], ends.Select(Portable.Expm1));
    }

    [Fact]
    public void Every_entry_of_the_tables_agrees_with_the_platform()
    {
        var random = new Random(1);
        for (int i = 0; i < 50_000; i++)
        {
            double x = (random.NextDouble() - 0.5) * Math.Pow(10, 4 * random.NextDouble());
            double y = 100 * (random.NextDouble() - 0.5);
            AssertLikePlatform(x);
            AssertClose(Math.Pow(Math.Abs(x), y), Portable.Pow(Math.Abs(x), y), "a power");
        }
    }

    [Fact]
    public void A_result_that_a_double_can_hold_is_exact()
    {
        for (int n = 0; n <= 22; n++)
        {
            double power = double.Parse($"1e{n}");
            Assert.Equal(power, Portable.Pow(10, n));
            Assert.Equal(n, Portable.Log10(power));
            Assert.Equal(-n, Portable.Log10(1 / power));
            Assert.Equal(-40 * n, Portable.Log2(Math.ScaleB(1, -40 * n)));
            Assert.Equal(n, Portable.Pow(n * n, 0.5));
            Assert.Equal(-n * n * n, Portable.Pow(-n, 3));
            Assert.Equal(n / 7.0, Portable.Pow(n / 7.0, 1));
        }
    }

    [Fact]
    public void Distributions_run_from_zero_to_one()
    {
        double[] ends = [double.NegativeInfinity, 0, double.PositiveInfinity, double.NaN];
        Assert.Equal([0, 0.5, 1, double.NaN], ends.Select(Special.NormalCdf));
        Assert.Equal([0, 0.5, 1, double.NaN], ends.Select(t => Special.StudentCdf(3, t)));
        Assert.Equal([0, 0, 1, double.NaN], ends.Select(x => Special.GammaCdf(3, x)));
        Assert.Equal([0, 0, 1, double.NaN], ends.Select(x => Special.BetaCdf(3, 2, x)));
        Assert.Equal(ends, new[] { 0, 0.5, 1, 2 }.Select(Special.NormalQuantile));
    }

    [Fact]
    public void A_dot_product_takes_every_element_at_every_length()
    {
        for (int n = 0; n < 12; n++)
        {
            double[] counting = [.. Enumerable.Range(1, n).Select(i => (double)i)];
            Assert.Equal(n * (n + 1) * (2 * n + 1) / 6, Portable.Dot(counting, counting));
        }
    }

    private static double Call(string name, double[] arguments) =>
        (double)(typeof(Portable).GetMethod(name) ?? typeof(Special).GetMethod(name))!.Invoke(null, [.. arguments.Cast<object>()])!;

    private static double Unit(double value) => Math.BitIncrement(Math.Abs(value)) - Math.Abs(value);

    private static void AssertLikePlatform(double x)
    {
        AssertClose(Math.Exp(x), Portable.Exp(x), $"exp({x})");
        AssertClose(Math.Log(x), Portable.Log(x), $"log({x})");
        AssertClose(Math.Log2(x), Portable.Log2(x), $"log2({x})");
        AssertClose(Math.Sin(x), Portable.Sin(x), $"sin({x})");
        AssertClose(Math.Cos(x), Portable.Cos(x), $"cos({x})");

        // glibc states 2 units for these.
        AssertClose(Math.Log10(x), Portable.Log10(x), $"log10({x})", units: 2);
        AssertClose(Math.Tanh(x), Portable.Tanh(x), $"tanh({x})", units: 2);
        AssertClose(Math.Atanh(x), Portable.Atanh(x), $"atanh({x})", units: 2);
    }

    private static void AssertClose(double expected, double actual, string what, int units = 1)
    {
        bool close = expected.Equals(actual) || (expected != 0 && Math.Abs(actual - expected) <= units * Unit(expected));
        bool sameSign = double.IsNaN(expected) || double.IsNegative(expected) == double.IsNegative(actual);
        Assert.True(close && sameSign, $"{what} is {actual}, and not {expected}.");
    }
}
