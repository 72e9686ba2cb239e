using System.Globalization;
using SvEir.Host.Backends;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Tests.Sensitivity;

/// <summary>A one-day model whose outcomes are known: `y` and `z` are formulas, and `cases` is binomial(10,000, p).</summary>
internal sealed class Toy : IDisposable
{
    private readonly IBackend backend = BackendTable.Create("auto", 1);

    /// <param name="rest">More parameters, and then any sections.</param>
    public Toy(string y, string rest = "", string z = "0") => Scratch.Write("toy.toml", $$"""
        population = { "0-39" = 5000, "40-64" = 3000, "65+" = 2000 }
        time = { days = 1 }
        compartments = { Well = { initial = "rest" }, Ill = {} }
        flows = { infection = { from = "Well", chance = "p", to = "Ill" } }
        outcomes = { y = { value = "{{y}}" }, z = { value = "{{z}}" }, cases = { value = "infection" } }

        [parameters]
        p = { value = 0.3, min = 0, max = 1 }
        a = 0.5
        b = 0.5
        c = 0.5
        {{rest}}
        """);

    public Scratch Scratch { get; } = new();

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static string[][] Csv(string text) => [.. text.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];

    public Simulator Simulator() => new(Scenario.Load(Scratch.PathOf("toy.toml")), backend);

    /// <summary>Runs the tool on it; the options are split at spaces.</summary>
    public Finished Sveir(string command, string options) => Scratch.Sveir([command, "toy.toml", .. options.Split(' ')]);

    public void Dispose()
    {
        backend.Dispose();
        Scratch.Dispose();
    }
}
