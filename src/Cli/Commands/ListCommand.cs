using System.CommandLine;
using SvEir.Cli.Terminal;
using SvEir.Host.Scenarios;

namespace SvEir.Cli.Commands;

/// <summary>`sveir list`: the built-in scenarios.</summary>
internal static class ListCommand
{
    public static Command Create()
    {
        var command = new Command("list", "List the built-in scenarios. Example: sveir list") { Output.FormatOption };
        command.SetAction(parsed => Output.Print(
            parsed.GetValue(Output.FormatOption), ["name", "title", "policies"],
            BuiltIns.Scenarios.Names.Select(name => Scenario.Load(name))
                .Select(scenario => (object?[])[scenario.Name, scenario.Title, string.Join(' ', scenario.Policies)])));
        return command;
    }
}
