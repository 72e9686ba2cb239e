using System.CommandLine;
using SvEir.Cli.Terminal;
using SvEir.Host;
using SvEir.Host.Analyses;
using SvEir.Host.Text;

namespace SvEir.Cli.Commands;

/// <summary>`sveir export`: prints a stored table as CSV, for programs that cannot read Parquet.</summary>
internal static class ExportCommand
{
    private static readonly Argument<string> Folder = new("DIR") { Description = "The folder of a result." };

    private static readonly Argument<string?> Table = new("TABLE")
    {
        Description = "Such as summary or daily. Without it, the columns of every table are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<bool> Partial = new("--partial") { Description = "Print the finished parts of an unfinished sweep." };

    private static readonly Option<bool> Verbatim =
        new("--verbatim") { Description = "Put no apostrophe before text that a spreadsheet would run as a formula." };

    public static Command Create()
    {
        var command = new Command("export", "Print a stored table as CSV. Example: sveir export results/greece summary")
        {
            Folder, Table, Partial, Verbatim,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        string? table = parsed.GetValue(Table);
        bool partial = parsed.GetValue(Partial);
        if (table is null && partial)
        {
            throw new InputException(new Place(Partial.Name), "this needs the name of a table, such as summary.");
        }
        var tables = new StoredTables(parsed.GetRequiredValue(Folder));
        Listing listing = table is null ? tables.Columns() : tables.Read(table, partial, Output.Note);
        Output.PrintCsv(listing.Columns, listing.Rows, guardsFormulas: !parsed.GetValue(Verbatim));
    }
}
