using System.Diagnostics;
using System.Globalization;

namespace SvEir.Benchmarks;

/// <summary>
/// Times the built tool on sweeps and long runs, in turn with a yardstick for `greece` and an earlier build for `global`. A time is
/// the cost of an added run: start-up and the report cancel between a short job and a long one.
/// </summary>
internal static class Throughput
{
    /// <summary>
    /// Each time is the least of this many, since other work on a machine can only add to it. A round takes every job in turn, so
    /// that no busy spell covers all the times of one.
    /// </summary>
    private const int Rounds = 6;

    private const string Sweep = "sweep greece --replicates 1 --vary rt=1:1.4", Run = "run greece --policy delay-100 --replicates";

    private static readonly Job[] Jobs =
    [
        new("A dose plan for each point", $"{Sweep} --vary delayed_share=0:1 --points", 40_000, Narrow: true),
        new("The same, on two threads", $"{Sweep} --vary delayed_share=0:1 --points", 40_000, Narrow: true, Threads: 2),
        new("`rt` and an efficacy", $"{Sweep} --policy delay-100 --vary full_efficacy=0.8:1 --points", 60_000, Narrow: true),
        new("Replicates of one point", Run, 120_000, Narrow: true),
        new("The same, widest vectors", Run, 200_000, Narrow: false),
        new("`global`, deterministic", "sweep global --policy all-ages --vary rt_after_lifting=1.5:2.5 --points", 384, Narrow: true),
        new("`global`, stochastic", "run global --policy all-ages --replicates", 256, Narrow: true),
    ];

    /// <param name="yardstick">A command whose output starts with its microseconds for a replicate of `greece`.</param>
    /// <param name="earlier">The sveir.dll of another build.</param>
    public static int Compare(string yardstick, string earlier) => Programs.InScratchFolder(() =>
    {
        Timer[] timers = Array.ConvertAll(Jobs, job => new Timer(job, Programs.Tool));
        Dictionary<Job, Timer> before = Jobs.Where(job => !job.IsGreek).ToDictionary(job => job, job => new Timer(job, earlier));
        double plain = double.PositiveInfinity;
        for (int round = 0; round < Rounds; round++)
        {
            foreach ((Job job, Timer timer) in Jobs.Zip(timers))
            {
                timer.Time();
                before.GetValueOrDefault(job)?.Time();
            }
            plain = Math.Min(plain, Yardstick(yardstick));
        }

        Console.WriteLine("| Microseconds a run | Bits | This build | Against | Its time | Ratio |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach ((Job job, Timer timer) in Jobs.Zip(timers))
        {
            (string rival, double micros) = job.IsGreek ? ("the yardstick", plain) : ("the earlier build", before[job].Micros);
            string bits = job.Narrow ? "256" : "widest";
            Console.WriteLine($"| {job.Name} | {bits} | {timer.Micros:N1} | {rival} | {micros:N0} | {micros / timer.Micros:0.00} |");
        }
        return 0;
    });

    private static double Yardstick(string command)
    {
        string[] words = command.Split(' ');
        string first = Programs.Run(words[0], words[1..]).Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)[0];
        return double.Parse(first, CultureInfo.InvariantCulture);
    }

    /// <param name="Command">Its last word takes the size of the job.</param>
    /// <param name="Narrow">Whether AVX-512 is switched off.</param>
    private sealed record Job(string Name, string Command, int Size, bool Narrow, int Threads = 1)
    {
        public bool IsGreek => Command.Contains("greece", StringComparison.Ordinal);
    }

    private sealed class Timer(Job job, string tool)
    {
        private double brief = double.PositiveInfinity, lengthy = double.PositiveInfinity;

        public double Micros => 1e6 * (lengthy - brief) / job.Size;

        public void Time()
        {
            brief = Math.Min(brief, Seconds(job.Size / 2));
            lengthy = Math.Min(lengthy, Seconds(job.Size / 2 + job.Size));
        }

        private double Seconds(int size)
        {
            var start = new ProcessStartInfo(
                "dotnet",
                [tool, .. job.Command.Split(' '), $"{size}", "--backend", "simd", "--threads", $"{job.Threads}", "--out", "result"]);
            start.Environment["DOTNET_EnableAVX512"] = job.Narrow ? "0" : "1";
            var clock = Stopwatch.StartNew();
            Programs.Run(start);
            double seconds = clock.Elapsed.TotalSeconds;
            Directory.Delete("result", recursive: true);
            return seconds;
        }
    }
}
