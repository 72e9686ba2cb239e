namespace SvEir.Tests.Numerics;

/// <summary>
/// The build refuses the platform's functions in our code, but cannot see into libraries. So each analysis runs again with a C library
/// whose answers are a little off, and with narrow vectors, and must store the same tables.
/// </summary>
[Trait("Category", "Heavy")]
public sealed class OtherPlatformTests : IDisposable
{
    private const string Marker = "skewed maths was called";

    /// <summary>A result that is exact in single precision stays, since every C library gives it.</summary>
    private const string SkewedMaths = $$"""
        #include <cstdio>
        #include <dlfcn.h>

        static double skew(double value) {
            [[maybe_unused]] static int said = std::fputs("{{Marker}}\n", stderr);
            return static_cast<float>(value) == value ? value : value * (1 + 1e-10);
        }
        #define SKEW(name) extern "C" double name(double x, double y) { \
            static auto real = reinterpret_cast<double (*)(double, double)>(dlsym(RTLD_NEXT, #name)); \
            return skew(real(x, y)); }
        SKEW(exp) SKEW(log) SKEW(log2) SKEW(log10) SKEW(pow) SKEW(cbrt) SKEW(sin) SKEW(cos) SKEW(tan) SKEW(asin) SKEW(acos) SKEW(atan)
        SKEW(atan2) SKEW(sinh) SKEW(cosh) SKEW(tanh) SKEW(asinh) SKEW(acosh) SKEW(atanh)
        """;

    private const string Outbreak = """
        population = 100_000
        time.days = 40
        parameters = { r0 = 2, days = 5, swing = 0.1, seeds = 100 }
        compartments = { S = { initial = "rest" }, I = { initial = "seeds" }, R = {} }
        flows.infection = { from = "S", to = "I", rate = "r0 ^ 1.1 * exp(swing * cos(day / 9)) / days * I / population" }
        flows.recovery = { from = "I", to = "R", mean_days = "days" }
        outcomes.cases = { value = "infection" }
        """;

    private const string Ranges = "--vary r0=log:1.5:3 --vary days=gamma:25:5 --vary swing=beta:2:9 --vary seeds=lognormal:4:0.3";
    private const string Fit = "calibrate outbreak.toml --observed cases.csv --outcome cases --vary r0=1:3 --vary days=3:9";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_analysis_stores_the_same_bytes_with_other_maths_and_other_vectors()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs LD_PRELOAD");
        scratch.Write("skewed.cpp", SkewedMaths);
        Tool.Run(scratch.Folder, Needs.Program("g++"), ["-shared", "-fPIC", "-w", "-o", "skewed.so", "skewed.cpp"]).Succeeded();
        scratch.Write("outbreak.toml", Outbreak);
        scratch.Write("cases.csv", "day,cases\n5,110\n10,260\n15,790\n20,1900\n25,3100\n30,3000\n35,1700\n");

        string[] commands =
        [
            "run france --deterministic",
            $"run outbreak.toml {Ranges.Replace("--vary", "--uncertain", StringComparison.Ordinal)} --replicates 64",
            $"sweep outbreak.toml {Ranges} --points 32 --deterministic",
            $"sensitivity outbreak.toml {Ranges} --outcome cases --points 64 --deterministic",
            $"sensitivity outbreak.toml {Ranges} --outcome cases --points 64 --deterministic --method prcc",
            "optimize outbreak.toml --vary r0=1:3 --vary days=2:9 --maximize cases --points 100 --replicates 16",
            "allocate greece --doses 4e6 --cuts 1 --replicates 16",
            Fit,
            $"{Fit} --loss negative-binomial",
            $"{Fit} --loss negative-binomial --size 20 --method posterior --particles 16 --ess 100",
        ];
        Assert.All(commands.Index(), command => AssertSameTables(command.Item, $"{command.Index}"));
    }

    private void AssertSameTables(string command, string name)
    {
        Dictionary<string, string> other = new()
        {
            ["LD_PRELOAD"] = scratch.PathOf("skewed.so"),
            ["DOTNET_MaxVectorTBitWidth"] = "128",
            ["DOTNET_PreferredVectorBitWidth"] = "128",
        };
        string[] words = [.. command.Split(' '), "--format", "csv", "--out"];
        string expected = scratch.Sveir([.. words, $"usual/{name}"]).Succeeded();
        Finished skewed = Tool.Run(scratch.Folder, "dotnet", [Tool.Assembly, .. words, $"other/{name}"], other);
        Assert.Equal(expected, skewed.Succeeded());

        // The charts' library calls it.
        Assert.Contains(Marker, skewed.Errors, StringComparison.Ordinal);

        string usual = scratch.PathOf("usual");
        string[] tables = Directory.GetFiles(Path.Combine(usual, name), "*.parquet", SearchOption.AllDirectories);
        Assert.NotEmpty(tables);
        Assert.All(tables, table => Assert.Equal(
            File.ReadAllBytes(table), File.ReadAllBytes(scratch.PathOf($"other/{Path.GetRelativePath(usual, table)}"))));
    }
}
