using System.CommandLine;
using SvEir.Cli.Terminal;
using SvEir.Host;
using SvEir.Host.Analyses;
using SvEir.Host.Scenarios;
using SvEir.Host.Storage;

namespace SvEir.Cli.Commands;

/// <summary>The command of any analysis: it turns the command line into a scenario and a request, and prints the conclusion.</summary>
internal sealed class AnalysisCommand
{
    private static readonly Option<string> Out =
        new(ResultFolder.Option.Source) { Description = "Where results go; by default results/NAME.", HelpName = "DIR" };

    /// <summary>For the help: what follows each command's name. They use the built-ins, of which the analyses know nothing.</summary>
    private static readonly Dictionary<string, string> Examples = new()
    {
        ["run"] = "greece --set rt=1.4 --replicates 5000",
        ["sweep"] = "greece --vary rt=1.1:1.5:5 --vary waning=baseline,worst",
        ["sensitivity"] = "greece --vary rt=1:1.4 --vary full_efficacy=0.8:1 --outcome deaths",
        ["optimize"] = "greece-revised --vary delayed_share=0:1 --minimize deaths",
        ["allocate"] = "greece --doses 8e6",
        ["calibrate"] = "greece --observed deaths.csv --outcome deaths --vary rt=0.8:2",
    };

    private readonly IAnalysis analysis;
    private readonly DeclaredOptions own;

    private AnalysisCommand(IAnalysis analysis) => (this.analysis, own) = (analysis, new DeclaredOptions(analysis.Options));

    public static Command Create(IAnalysis analysis)
    {
        var handler = new AnalysisCommand(analysis);
        string example = Examples.TryGetValue(analysis.Name, out string? words) ? $" Example: sveir {analysis.Name} {words}" : "";
        var command = new Command(analysis.Name, analysis.Description + example) { ScenarioOptions.Scenario };
        Option[] options = [.. handler.own.All, .. ScenarioOptions.What, .. BackendOptions.All, Out, Output.FormatOption];
        Array.ForEach(options, command.Add);
        command.SetAction(handler.Run);
        return command;
    }

    private int Run(ParseResult parsed)
    {
        Conclusion conclusion = Execute(parsed);
        Print(conclusion, parsed.GetValue(Output.FormatOption));
        if (conclusion.Error is { } error)
        {
            throw error;
        }
        return conclusion.Succeeded ? 0 : 1;
    }

    private Conclusion Execute(ParseResult parsed)
    {
        BackendChoice backend = BackendOptions.Choice(parsed);
        var preloading = new Preloading(backend);
        Scenario scenario = ScenarioOptions.Load(parsed);
        preloading.Follow(scenario);
        string[] pinned = ScenarioOptions.SetNames(parsed);
        using var progress = new ProgressBar();
        var request = new Request(FolderOf(parsed, scenario), backend)
        {
            Given = own.Read(parsed, pinned),
            Pinned = pinned,
            Replicates = ScenarioOptions.Number(parsed, ScenarioOptions.Replicates),
            Note = Output.Note,
            StartProgress = (label, total) => Start(progress, label, total),
        };
        return analysis.Execute(scenario, request);
    }

    private Action<long> Start(ProgressBar progress, string label, double total)
    {
        if (analysis.Resumes)
        {
            Console.CancelKeyPress += (_, _) => Output.Note("\nStopped. The finished parts are kept, and the same command resumes.");
        }
        progress.Start(label, total);
        return progress.Advance;
    }

    private string FolderOf(ParseResult parsed, Scenario scenario)
    {
        if (parsed.GetValue(Out) is { } path)
        {
            if (string.IsNullOrWhiteSpace(path))
            {
                throw new InputException(ResultFolder.Option, "this is empty; give a folder's name.");
            }
            return path;
        }

        // Given its own manifest, an analysis that resumes carries on in that folder.
        string file = parsed.GetRequiredValue(ScenarioOptions.Scenario);
        if (analysis.Resumes && Path.GetFileName(file) == Manifest.FileName && Manifest.TryRead(file)?.Command == analysis.Name)
        {
            return AnalysisTable.FolderOf(file);
        }
        return ResultFolder.DefaultPath(scenario.Name, analysis.Name);
    }

    private static void Print(Conclusion conclusion, Format format)
    {
        if (format == Format.Table)
        {
            foreach (Passage passage in conclusion.Text)
            {
                Console.WriteLine(passage.Text);
                if (passage.Table is { } table)
                {
                    Output.Print(Format.Table, table.Columns, table.Rows.Select(row => row.ToArray<object?>()));
                }
            }
        }
        else if (conclusion.Listing is { } listing)
        {
            Output.Print(format, listing.Columns, listing.Rows);
            Output.Notes(conclusion.Remarks);
        }
        if (Events.AreOn && conclusion.Listing is { IsSummary: false } rows)
        {
            Events.Rows(rows.Columns, rows.Rows);
        }
        Output.Notes(conclusion.Cautions);
        if (conclusion.Closing is { } closing)
        {
            Output.Note(closing);
        }
    }
}
