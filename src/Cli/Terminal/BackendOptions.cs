using System.CommandLine;
using SvEir.Host.Backends;

namespace SvEir.Cli.Terminal;

/// <summary>The options that say where to simulate. They never change a result.</summary>
internal static class BackendOptions
{
    public static readonly Option<string> Backend = new("--backend")
    {
        Description = "What runs the kernel; by default auto. All give the same digits.",
        HelpName = string.Join('|', BackendTable.Names),
    };

    public static readonly Option<string> Threads = new("--threads") { Description = "CPU threads; by default one per core.", HelpName = "N" };

    public static readonly Option[] All = [Backend, Threads];

    public static IBackend Create(ParseResult parsed) =>
        BackendTable.Create(parsed.GetValue(Backend) ?? "auto", (int?)ScenarioOptions.Number(parsed, Threads)?.AsWhole(1, BackendTable.MaxThreads));
}
