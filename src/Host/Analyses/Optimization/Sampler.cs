using SvEir.Host.Analyses.Designs;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>A point's runs, by target; or why there are none.</summary>
internal sealed record Runs(double[][] ByTarget)
{
    public string? Failure { get; set; }

    public double[] this[int target] => Failure is null ? ByTarget[target] : throw new InputException($"cannot simulate {Failure}");
}

/// <summary>Runs points on common random numbers, with the same draws of any uncertain inputs.</summary>
internal sealed class Sampler(OptimizationPlan plan)
{
    private const int ReplicatesPerStream = 1 << 29;

    /// <summary>Scores what was chosen. These are the replicates of `run`, which therefore gives the same figures.</summary>
    public static readonly RandomStream ScoringStream = new(0, ReplicatesPerStream);

    /// <summary>Compares candidates.</summary>
    public static readonly RandomStream SearchStream = new(1, ReplicatesPerStream);

    /// <summary>Corrects the search where its own numbers would flatter it.</summary>
    public static readonly RandomStream ValidationStream = new(2, ReplicatesPerStream);

    private readonly Measure[] measures = [.. plan.Targets.Select(target => target.Measure)];
    private readonly Dictionary<(RandomStream Stream, int Count), Setting[][]> knownDraws = [];

    /// <summary>How many simulations have been made.</summary>
    public long Count { get; private set; }

    public Runs Run(int[] position, RandomStream stream, int count) => Run([position], stream, count).Single();

    public IEnumerable<Runs> Run(IEnumerable<int[]> positions, RandomStream stream, int count) =>
        Run(positions.Select(plan.Space.PointAt), stream, count);

    /// <summary>In order, a bounded number at a time.</summary>
    public IEnumerable<Runs> Run(IEnumerable<Point> points, RandomStream stream, int count)
    {
        Setting[][] draws = DrawsOf(stream, count);
        int replicatesPerDraw = count / draws.Length;
        IEnumerable<Point[]> drawnPoints =
            from point in points
            from draw in Enumerable.Range(0, draws.Length)
            select (Point[])[stream.Assign(point with { Settings = draws[draw] }, draw)];

        Runs? runs = null;
        foreach ((Slice slice, Evaluation values) in plan.Simulator.Stream(drawnPoints, replicatesPerDraw, measures))
        {
            Count += (long)values.Points * values.Replicates;
            for (int i = 0; i < values.Points; i++)
            {
                int draw = (int)((slice.FirstPoint + i) % draws.Length);
                runs ??= new Runs([.. measures.Select(_ => new double[count])]);
                if (values.Errors[i] is { } error)
                {
                    runs.Failure ??= Wording.Failure(slice.Points[i], error);
                }
                for (int target = 0; target < measures.Length; target++)
                {
                    values[i, target].CopyTo(runs.ByTarget[target].AsSpan(draw + slice.FirstReplicate));
                }
                if (slice.IsLast && draw == draws.Length - 1)
                {
                    yield return runs;
                    runs = null;
                }
            }
        }
    }

    /// <summary>A Latin hypercube with a draw for each run; or, with nothing uncertain, one empty draw for them all.</summary>
    private Setting[][] DrawsOf(RandomStream stream, int count)
    {
        if (plan.Uncertain.Count == 0)
        {
            return [[]];
        }
        if (knownDraws.TryGetValue((stream, count), out Setting[][]? known))
        {
            return known;
        }
        var hypercube = new LatinHypercube(count, stream.SeedFrom(plan.Simulator.Settings.Seed));
        var draws = new Setting[count][];
        for (int run = 0; run < count; run++)
        {
            draws[run] = UncertainInputs.At(plan.Uncertain, hypercube, run);
        }
        knownDraws.Add((stream, count), draws);
        return draws;
    }
}
