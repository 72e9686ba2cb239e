using SvEir.Host.Analyses.Designs;
using SvEir.Host.Backends;
using SvEir.Host.Models;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>
/// What a design costs, in seconds of one typical core, reckoned from its step program and never from a clock, so that every
/// machine cuts it into the same parts. It need only be right within a factor of two or three.
/// </summary>
internal sealed class CostModel
{
    /// <summary>The most rows of summaries that are held at once, but for those of one point.</summary>
    public const int RowsAtOnce = 1 << 17;

    private const double PartSeconds = 3, PerOperation = 0.5e-9, PerPoint = 5e-6, PerCoefficient = 0.15e-6, PerCompiledInstruction = 50e-6;

    /// <summary>Lanes in the widest vector: fewer cost as much.</summary>
    private const int Vector = 16;

    /// <summary>A short sweep is still cut for this many shards, so long as each part has <see cref="FewestLanes"/>.</summary>
    private const int FewestParts = 16, FewestLanes = 256;

    private const int KeptRowsInAPart = 4 << 20, Probes = 64;

    private readonly SweepPlan plan;
    private readonly double lane, binding, compiling, structures = 1;

    /// <summary>Refuses a design that seems to have no valid point.</summary>
    public CostModel(SweepPlan plan)
    {
        this.plan = plan;
        Point probe = FirstValid(plan);
        Compiler model = plan.Simulator.Model(probe);
        StepProgram program = new MeasurePlan(model, plan.Measures).Program;
        (lane, compiling) = (Work.InAllSteps(program) * PerOperation, program.Code.Length * PerCompiledInstruction);

        // Each factor is moved in turn, to see whether it needs another model, or else which coefficients must be worked out again.
        HashSet<Coefficient> changing = [];
        foreach ((int f, Variation factor) in plan.Design.Factors.Index())
        {
            plan.Simulator.Model(probe);
            double[][] before = Array.ConvertAll(program.Coefficients, coefficient => coefficient.Node.Value);
            foreach (double uniform in (double[])[0.1, 0.9])
            {
                Setting[] moved = [.. probe.Settings];
                moved[f] = factor.At(uniform);
                if (TryModel(probe with { Settings = moved }) is { } other && other != model)
                {
                    structures *= factor.Levels?.Count ?? (factor.Whole ? factor.Range!.High - factor.Range.Low + 1 : double.PositiveInfinity);
                    break;
                }
                changing.UnionWith(program.Coefficients.Where((coefficient, k) => TryValue(coefficient) != before[k]));
            }
        }
        plan.Simulator.Model(probe);
        binding = PerPoint + changing.Sum(coefficient => coefficient.Node.Value.Length) * PerCoefficient;
    }

    /// <summary>Of some points that are evaluated together.</summary>
    public double Seconds(long points, int replicates)
    {
        double models = Math.Min(points, structures), lanes = Math.Max((double)points * plan.Policies.Count * replicates, models * Vector);
        return lanes * lane + points * plan.Policies.Count * binding + models * compiling;
    }

    public int PartPoints()
    {
        (long count, int replicates) = (plan.Design.Count, plan.Simulator.Settings.Replicates);
        long Filling(int lanes) => (lanes + plan.RunsPerPoint - 1) / plan.RunsPerPoint;
        long fitting = Math.Max(1, RowsAtOnce / plan.Rows.Count), size = Filling(Vector);
        while (size < fitting && Seconds(2 * size, replicates) <= PartSeconds * Math.Sqrt(2))
        {
            size *= 2;
        }
        size = Math.Min(size, Math.Max((count + FewestParts - 1) / FewestParts, Filling(FewestLanes)));
        size = Math.Min(size, Math.Max(1, KeptRowsInAPart / plan.Tables.Max(plan.RowsPerPoint)));
        long fewest = (count + Part.MaxParts - 1) / Part.MaxParts;
        size = plan.PartPoints ?? Math.Min(Math.Max(size, fewest), fitting);
        return size >= fewest && size <= fitting ? (int)size : throw new InputException(fewest > fitting
            ? $"the sweep would need over {Part.MaxParts:N0} parts; take fewer points, or keep fewer outcomes, periods or ages."
            : $"parts of {size:N0} points are not allowed; this sweep takes from {fewest:N0} to {fitting:N0}.");
    }

    private static Point FirstValid(SweepPlan plan)
    {
        long count = plan.Design.Count, probes = Math.Min(count, Probes);
        InputException? first = null;
        for (long i = 0; i < probes; i++)
        {
            Point point = plan.PointsOf(i * (count - 1) / Math.Max(1, probes - 1)).Last();
            try
            {
                plan.Simulator.Model(point);
                return point;
            }
            catch (InputException error)
            {
                first ??= error;
            }
        }
        throw new InputException(
            $"{(probes == count ? "no point is valid" : $"none of {probes} points across the design is valid")}. At {plan.Design.NameOf(0)}: {first!.Message}");
    }

    private static double[]? TryValue(Coefficient coefficient)
    {
        try
        {
            return coefficient.Node.Value;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private Compiler? TryModel(Point point)
    {
        try
        {
            return plan.Simulator.Model(point);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
