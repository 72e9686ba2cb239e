using System.Collections.Concurrent;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Stepping;
using SvEir.Host.Models.Structures;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models;

/// <summary>
/// A scenario's model, compiled for all the points that have one structure. It never changes: a point's values are held apart,
/// so several threads can bind points to it at once.
/// </summary>
internal sealed class CompiledModel
{
    private readonly Compiler compiler;
    private readonly ConcurrentStack<HostValues> spare = [];

    private CompiledModel(Compiler compiler)
    {
        this.compiler = compiler;
        Outcomes = [.. compiler.Outcomes.Values.Select(nodes => nodes.Outcome)];
        spare.Push(compiler.Graph.Values);
    }

    /// <summary>The outcomes, then the daily series.</summary>
    public IReadOnlyList<Outcome> Outcomes { get; }

    public Structure Structure => compiler.Structure;

    public Scheme Scheme => compiler.Scheme;

    /// <summary>The parameters that baseline() reads.</summary>
    public IReadOnlySet<string> BaselineParameters => compiler.BaselineParameters;

    /// <param name="leavesRoom">Whether it should serve other dose gaps too: see <see cref="Leeway"/>.</param>
    public static CompiledModel Compile(Scenario scenario, Overrides point, bool deterministic, bool leavesRoom = false) =>
        new(Compiler.Compile(scenario, point, deterministic, leavesRoom));

    /// <summary>Whether a point with the same <see cref="ParameterNodes.SkeletonOf(Scenario, Overrides)"/> has this structure.</summary>
    public bool Fits(Overrides point) => compiler.ParametersFit(point) && (!compiler.Leeway.IsUsed || At(point, compiler.Leeway.Holds));

    /// <summary>Refuses a point whose values are not allowed.</summary>
    public void Check(Overrides point) => At(point, values =>
    {
        compiler.Checks.TestAll(values);
        return true;
    });

    /// <summary>What will not do what it seems to, at a point.</summary>
    public PointNotes NotesAt(Overrides point) => At(point, compiler.Notes.Read);

    /// <summary>A plan that watches nothing, until a point shows that it must.</summary>
    public MeasurePlan Plan(IReadOnlyList<Measure> measures) => new(compiler, measures, spare);

    private T At<T>(Overrides point, Func<HostValues, T> read)
    {
        HostValues values = spare.TryPop(out HostValues? found) ? found : new HostValues(compiler.Graph);
        try
        {
            compiler.Bind(point, values);
            return read(values);
        }
        finally
        {
            spare.Push(values);
        }
    }
}
