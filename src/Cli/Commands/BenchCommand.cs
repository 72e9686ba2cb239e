using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using SvEir.Cli.Terminal;
using SvEir.Host.Backends;
using SvEir.Host.Backends.Bench;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Text;

namespace SvEir.Cli.Commands;

/// <summary>`sveir bench`: the speed of each back end on one job, and whether they agree.</summary>
internal static class BenchCommand
{
    private const string JobScenario = "greece", JobPolicy = "delay-100";
    private const int JsonFormat = 1;

    private static readonly string[] Columns = ["backend", "replicates_per_second", "ratio_to_simd", "agrees", "start_seconds", "note"];

    public static Command Create()
    {
        var command = new Command("bench", "Time one job on each back end and check that they agree. Example: sveir bench --format json");
        foreach (Option option in (Option[])[.. BackendOptions.All, Output.FormatOption])
        {
            command.Add(option);
        }
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        int threads = BackendOptions.ThreadCount(parsed);
        int[] devices = BackendOptions.Devices(parsed);
        string chosen = parsed.GetValue(BackendOptions.Backend) ?? BackendTable.Auto;
        string kernel = parsed.GetValue(BackendOptions.Kernel) ?? BackendTable.Auto;

        // A back end or device that was asked for by name must be there.
        BackendTable.Create(chosen, threads, devices, kernel: kernel).Dispose();

        Scenario job = RunSettings.Override(Scenario.Load(JobScenario), null, null, false, ListEntry.Of([JobPolicy], new Place("bench")));
        IEnumerable<string> names = chosen == BackendTable.Auto ? BackendTable.Names.Except([chosen]) : [chosen];
        BenchResult[] results = [.. Benchmark.Run(job, names, name =>
        {
            Output.Note($"Trying {name}...");
            return BackendTable.Create(name, threads, name == chosen ? devices : [], Output.Note, KernelOn(name, kernel));
        })];
        Print(parsed.GetValue(Output.FormatOption), results, job, threads);

        foreach (BenchResult result in results.Where(result => result.Agrees == false))
        {
            Output.Error($"{result.Backend} disagrees with simd: {result.Difference}.");
        }
        bool anyDisagrees = results.Any(result => result.Agrees == false);
        bool chosenFailed = results.Any(result => result.Backend == chosen && result.Fault is not null);
        return anyDisagrees || chosenFailed ? 1 : 0;
    }

    /// <summary>A long job on a device comes to run compiled, so that is what is timed unless the interpreter is asked for.</summary>
    private static string KernelOn(string backend, string chosen)
    {
        if (backend is BackendTable.Simd or BackendTable.Scalar)
        {
            return BackendTable.Auto;
        }
        return chosen == BackendTable.Auto ? BackendTable.Compiled : chosen;
    }

    private static void Print(Format format, BenchResult[] results, Scenario job, int threads)
    {
        if (format == Format.Json)
        {
            PrintJson(results, job, threads);
            return;
        }
        if (format == Format.Table)
        {
            Console.WriteLine($"{JobScenario}, policy {JobPolicy}, {job.Calendar.Days} days, without summaries; {Computer.This.Cpu}\n");
        }
        Output.Print(format, Columns, results.Select(result => (object?[])
        [
            result.Backend, result.ReplicatesPerSecond, result.RatioToSimd,
            result.Agrees switch { true => "yes", false => "no", _ => null }, result.StartSeconds, result.Fault ?? result.Description,
        ]));
        if (format == Format.Table)
        {
            KernelCost cost = Benchmark.Count(job);
            Console.WriteLine($"""

                The kernel, for each replicate
                  state:       {cost.StateBytes:N0} bytes, of which {cost.TallyBytes:N0} are copied back
                and for each replicate-day
                  traffic:     {cost.BytesRead:N0} bytes read and {cost.BytesWritten:N0} written; {cost.BytesTouched:N0} without repeats
                  operations:  {cost.FloatOperations:N0} floating-point and {cost.IntegerOperations:N0} integer
                  program:     {cost.Instructions:N0} instructions
                """);
            Console.WriteLine("\nThe host, for points of one replicate each");
            Output.Print(format, ["varied", "most_points_per_second", "serial_share", "bytes_per_point"], HostCeilings(job, threads)
                .Select(host => (object?[])[host.Varied, host.PointsPerSecond, $"{host.SerialShare:0.0%}", host.BytesPerPoint]));
        }
    }

    /// <summary>For points that share a dose plan, and for points that each need their own.</summary>
    private static HostCeiling[] HostCeilings(Scenario job, int threads) =>
        [HostCeiling.Measure(job, threads, "rt", "first_dose_efficacy"), HostCeiling.Measure(job, threads, "rt", "delayed_share")];

    private static void PrintJson(BenchResult[] results, Scenario job, int threads)
    {
        var report = new
        {
            Tool = "sveir",
            Format = JsonFormat,
            ToolVersion = Manifest.CurrentVersion,
            Computer = Computer.This,
            Job = new { Scenario = JobScenario, Policy = JobPolicy, job.Calendar.Days, Threads = threads },
            Kernel = Benchmark.Count(job),
            Host = HostCeilings(job, threads),
            Backends = results,
        };
        Console.WriteLine(JsonSerializer.Serialize(report, Json.Options));
    }

    /// <summary>A class of its own, so that other commands do not load the serialiser.</summary>
    private static class Json
    {
        public static readonly JsonSerializerOptions Options = new()
        {
            WriteIndented = true,
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
    }
}
