using System.CommandLine;
using SvEir.Cli.Terminal;
using SvEir.Host.Analyses.Run;
using SvEir.Host.Backends;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Starters;

namespace SvEir.Cli.Commands;

/// <summary>`sveir check`: refuses a scenario as `run` would, or prints what was understood of it.</summary>
internal static class CheckCommand
{
    private const int WidestCell = 60, TrialReplicates = 16;

    public static Command Create()
    {
        var command = new Command("check", "Check a scenario, and print what was understood. Example: sveir check my-country.toml")
        {
            ScenarioOptions.Scenario,
        };
        Array.ForEach(ScenarioOptions.What, command.Add);
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        Scenario scenario = ScenarioOptions.Load(parsed);
        using IBackend backend = BackendTable.Create(BackendTable.Simd);
        var plan = RunPlan.Of(scenario, backend, ScenarioOptions.SetNames(parsed));
        Simulator simulator = plan.Simulator;
        ReportTable[] tables = [.. new ScenarioSummary(simulator).Tables()];

        // Some faults show only once the model runs.
        simulator.Evaluate(plan.Points, Math.Min(simulator.Settings.Replicates, TrialReplicates), plan.Measures).ThrowIfAnyFailed();

        Console.WriteLine(scenario.Title);
        foreach (ReportTable table in tables)
        {
            Console.WriteLine($"\n{table.Caption}");
            Output.Print(Format.Table, table.Columns, table.Rows.Select(Shortened));
        }
        if (scenario.Tables.Notes.Count > 0)
        {
            Console.WriteLine($"\nHow the files were read\n{string.Join('\n', scenario.Tables.Notes.Distinct())}");
        }
        Output.Notes([.. simulator.Cautions.All, .. plan.Cautions]);
    }

    /// <summary>The last cell may run on, since nothing is aligned after it.</summary>
    private static object?[] Shortened(IReadOnlyList<string> row) =>
        [.. row.SkipLast(1).Select(cell => cell.Length > WidestCell ? cell[..(WidestCell - 3)] + "..." : cell), row[^1]];
}
