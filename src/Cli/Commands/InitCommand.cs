using System.CommandLine;
using SvEir.Cli.Terminal;
using SvEir.Host;
using SvEir.Host.Analyses.Allocation;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Starters;
using SvEir.Host.Text;

namespace SvEir.Cli.Commands;

/// <summary>`sveir init`: writes a scenario to edit, from a built-in or from the user's tables.</summary>
internal static class InitCommand
{
    private static readonly Argument<string?> BuiltIn =
        new("SCENARIO") { Description = "The built-in to copy.", Arity = ArgumentArity.ZeroOrOne };

    private static readonly Option<string> Out = new("--out") { Description = "A .toml file, or a folder for it.", HelpName = "PATH" };

    private static readonly Option<bool> Model = new("--model") { Description = "Also copy the model, to change compartments and flows." };

    private static readonly Option<string> Population = Table("--population", "People by age"),
        Contacts = Table("--contacts", "A contact matrix");

    private static readonly Option<string> Supply = Table("--supply", "Deliveries or cumulative doses");

    private static readonly Option<string[]> Select = new("--select")
    {
        Description = "A sheet or a value, such as a country, in whichever tables hold it. Repeatable.",
        HelpName = "TEXT",
    };

    private static readonly Option<string> Scale =
        new("--scale") { Description = "Multiply the population: 1000 for thousands.", HelpName = "N" };

    public static Command Create()
    {
        var command = new Command(
            "init",
            "Write a scenario to edit. Examples: sveir init greece, or sveir init --population pop.csv --contacts prem.xlsx --select Kenya")
        {
            BuiltIn, Out, Model, Population, Contacts, Supply, Select, Scale,
        };
        command.SetAction(Run);
        return command;
    }

    private static Option<string> Table(string name, string what) =>
        new(name) { Description = $"{what}: a file, or {{ file = \"...\", ... }} with the options of sveir inspect.", HelpName = "FILE" };

    private static void Run(ParseResult parsed)
    {
        string? name = BuiltInName(parsed);
        bool fromTables = ((Option[])[Population, Contacts, Supply, Select, Scale])
            .Any(option => parsed.GetResult(option) is { Implicit: false });
        if (name is null && !fromTables)
        {
            throw new InputException($"name a built-in to copy ({Spelling.List(BuiltIns.Scenarios.Names)}), or give --population.");
        }
        string target = parsed.GetValue(Out) ?? "";
        bool namesFile = target.EndsWith(".toml", StringComparison.OrdinalIgnoreCase);
        string path = namesFile ? target : Path.Combine(target, $"{name ?? "country"}.toml");
        string? model = name is null ? CountryStarter.Model : StarterFiles.ModelOf(name);
        string? copiedModel = parsed.GetValue(Model) ? model : null;
        StarterFiles.CheckFree(path, copiedModel);

        string text = fromTables ? FromTables(parsed, path, model) : BuiltIns.Scenarios.Text(name!);
        Console.WriteLine(string.Join('\n', StarterFiles.Save(path, text, copiedModel)));
        string typed = path.Contains(' ') ? $"\"{path}\"" : path;
        Output.Note($"Edit it, then: sveir check {typed}, and sveir run {typed}");
    }

    private static string FromTables(ParseResult parsed, string path, string? model)
    {
        if (model != CountryStarter.Model)
        {
            throw new InputException(
                $"tables make a scenario on the {CountryStarter.Model} model; "
                + $"for {model ?? "any other"}, name your files in a copy of the built-in.");
        }
        if (Reference(parsed, Population) is not { } population)
        {
            throw new InputException("a scenario from tables needs --population.");
        }
        string[] selections = parsed.GetValue(Select) ?? [];
        if (selections.Length > SharedSelections.Most)
        {
            throw new InputException(new Place(Select.Name), $"there are more than the limit of {SharedSelections.Most}.");
        }
        population = population.With("scale", ScenarioOptions.Number(parsed, Scale) ?? population["scale"]);
        var starter = new CountryStarter(path, selections);
        string text = starter.Write(population, Reference(parsed, Contacts), Reference(parsed, Supply));
        starter.Notes.ForEach(Output.Note);
        return text;
    }

    private static string? BuiltInName(ParseResult parsed) => parsed.GetValue(BuiltIn) is { } given
        ? new TextEntry(given, new Place(BuiltIn.Name)).AsOneOf("built-in", BuiltIns.Scenarios.Names)
        : null;

    private static TableEntry? Reference(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? TableReference.Of(new TextEntry(text, new Place(option.Name))) : null;
}
