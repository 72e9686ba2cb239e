using System.CommandLine;
using System.Text;
using SvEir.Cli.Commands;
using SvEir.Cli.Terminal;
using SvEir.Host;
using SvEir.Host.Analyses;
using SvEir.Host.Backends;
using SvEir.Host.Scenarios;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

// The help lists run first, and then what a newcomer needs for it.
Command[] analyses = [.. AnalysisTable.All.Select(AnalysisCommand.Create)];
Command[] commands =
[
    analyses[0], InitCommand.Create(), CheckCommand.Create(), .. analyses[1..],
    ListCommand.Create(), InspectCommand.Create(), DevicesCommand.Create(), BenchCommand.Create(), ReportCommand.Create(),
    ExportCommand.Create(),
];
var root = new RootCommand("Simulates vaccination policies in stochastic, age-structured epidemic models.") { Events.Option };
Array.ForEach(commands, root.Add);

try
{
    ParseResult parsed = root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    if (parsed.GetResult(Events.Option) is { Implicit: false })
    {
        Events.Begin(Manifest.CurrentVersion);
    }
    if (parsed.Errors.Count > 0)
    {
        throw new InputException($"{string.Join(" ", parsed.Errors.Select(error => error.Message))} See --help.");
    }
    return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
}
catch (InputException error)
{
    Output.Error(error.Message);
    return 2;
}
catch (DeviceException error)
{
    Output.Error($"{error.Message} See sveir devices, or use --backend simd, which gives the same digits.");
    return 1;
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException)
{
    Output.Error(error.Message);
    return 1;
}
catch (Exception error)
{
    Output.Error(error is OutOfMemoryException ? "out of memory." : $"This is a fault in sveir; please report it.\n{error}");
    return 1;
}
