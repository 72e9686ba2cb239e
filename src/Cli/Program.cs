using System.CommandLine;
using System.Text;
using SvEir.Cli.Commands;
using SvEir.Host;
using SvEir.Host.Backends;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

var root = new RootCommand("Simulates vaccination policies in stochastic, age-structured epidemic models.")
{
    RunCommand.Create(),
    ListCommand.Create(),
    InspectCommand.Create(),
};

try
{
    ParseResult parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    if (parsed.Errors.Count > 0)
    {
        throw new InputException($"{string.Join(" ", parsed.Errors.Select(error => error.Message))} See --help.");
    }
    return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
}
catch (InputException error)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 2;
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException or DeviceException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
