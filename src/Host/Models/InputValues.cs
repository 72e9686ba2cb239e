using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Vaccination;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models;

/// <param name="Numbers">By day if it varies by day, from the first of dosing; then by age, or by row and column.</param>
internal sealed record InputValue(double[] Numbers, bool ByAge, bool IsMatrix, bool ByDay)
{
    /// <summary>The axes that it was made from.</summary>
    public Along Along { get; init; }
}

/// <summary>Works out values that do not depend on state, at one point, without compiling the model.</summary>
internal sealed class InputValues(Scenario scenario, Overrides point)
{
    private readonly Compiler compiler = Compiler.ForInputs(scenario, point);

    /// <summary>The scenario's sections, with the point's choices made.</summary>
    public TableEntry Document => compiler.Document;

    public double[] Population => compiler.Graph.Values[compiler.Population];

    /// <summary>Whether the dose plan follows births or ageing.</summary>
    public bool PlansForTurnover => compiler.Campaign.Plan?.Demography is not null;

    public bool IsWord(string parameter) => compiler.Parameters.WordOf(parameter) is not null;

    public InputValue Of(Entry entry)
    {
        HostNode node = compiler.Input(entry);
        return new InputValue(
            compiler.Graph.Values[node], node.Shape == Shape.ByAge, node.Shape >= Shape.Matrix, node.Varies == Varies.ByDay)
        { Along = node.Along };
    }

    /// <summary>One number for each subgroup. A value that varies by day is refused.</summary>
    public double[] ByAge(Entry entry) => compiler.Graph.Values[compiler.Constant(entry, TomlWriter.Word(entry))];

    /// <summary>As <see cref="ByAge"/>, for a number of people.</summary>
    public double[] People(Entry entry) =>
        compiler.Graph.Values[compiler.Groups.SharedOut(compiler.Constant(entry, TomlWriter.Word(entry)))];

    /// <summary>By day, then by subgroup.</summary>
    public double[] DosesGiven() =>
        compiler.Graph.Values[HostMaths.Widen(compiler.Graph, compiler.Campaign.Named("doses_given"), Shape.ByAge)];

    /// <summary>For each set that has a mixing, its matrix on the run's first day, by row and column.</summary>
    public Dictionary<PopulationAxis, double[]> Mixing() => compiler.Mixing.Matrices.ToDictionary(
        set => set.Set,
        set => HostMaths.OnStep(compiler.Graph, set.Matrix, compiler.Graph.Values[set.Matrix], compiler.Graph.LeadInDays).ToArray());

    /// <summary>For each schedule, the people who are given a first dose, by day and then by age.</summary>
    public OrderedDictionary<string, double[]> FirstDoses() => new(compiler.Campaign.Schedules.Select(schedule =>
        KeyValuePair.Create(schedule.Name, compiler.Graph.Values[schedule.Doses[0].People])));

    /// <summary>What becomes of each stock's doses; none if there are no schedules.</summary>
    public StockAccount[] Doses() => compiler.Campaign.Plan is { } plan ? StockAccount.AllOf(plan, compiler.Graph) : [];
}
