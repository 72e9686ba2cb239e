using System.Diagnostics;

namespace SvEir.Benchmarks;

/// <summary>Times `sveir run` on each of the studies, start-up and report included, in turn with another build.</summary>
internal static class DefaultRuns
{
    private const int Rounds = 21;

    private static readonly string[] Studies = ["greece", "greece-revised", "eu-dosing", "global", "france"];

    /// <param name="earlier">The sveir.dll of another build.</param>
    public static int Compare(string earlier) => Programs.InScratchFolder(() =>
    {
        Console.WriteLine("| Seconds for `sveir run` | Threads | This build | The other | Ratio |");
        Console.WriteLine("|---|---|---|---|---|");
        foreach (int threads in (int[])[2, 1])
        {
            foreach (string study in Studies)
            {
                List<double> own = [], other = [];
                for (int round = 0; round < Rounds; round++)
                {
                    own.Add(Seconds(Programs.Tool, study, threads));
                    other.Add(Seconds(earlier, study, threads));
                }

                // Neighbouring runs share a busy spell, so the ratio is taken within each round.
                double ratio = Median(own.Zip(other, (first, second) => first / second));
                Console.WriteLine($"| `{study}` | {threads} | {Median(own):0.00} | {Median(other):0.00} | {ratio:0.00} |");
            }
        }
        return 0;
    });

    private static double Median(IEnumerable<double> values) => values.Order().ElementAt(Rounds / 2);

    private static double Seconds(string tool, string study, int threads)
    {
        var clock = Stopwatch.StartNew();
        Programs.Run("dotnet", [tool, "run", study, "--threads", $"{threads}", "--out", "result"]);
        double seconds = clock.Elapsed.TotalSeconds;
        Directory.Delete("result", recursive: true);
        return seconds;
    }
}
