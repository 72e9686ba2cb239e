using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Filtering;
using SvEir.Kernels.Lanes;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>
/// The likelihood of some counts at many points at once, each by a bootstrap particle filter (Gordon, Salmond and Smith 1993), or
/// exactly if the run is deterministic. A result depends only on the seed and on its own point, key and number of particles.
/// </summary>
internal sealed class ParticleFilter(Simulator simulator, IReadOnlyList<ObservedCount> observations) : IDisposable
{
    public const int MostParticles = 1 << 22;

    /// <summary>The state of one filter's particles: 1 GiB.</summary>
    private const long MostNumbers = 1 << 28;

    /// <summary>A parameter that decides the structure can give every point a model of its own.</summary>
    private const int MostBatchesKept = 64;

    private readonly CountTable table = new(observations);
    private readonly Dictionary<CompiledModel, FilterBatch> batches = [];
    private readonly List<FilterBatch> started = [];
    private readonly List<Point> points = [];
    private FilterResult[] results = [];

    /// <summary>An invalid point has an error in its result, and does not stop the others. The next call overwrites the results.</summary>
    /// <param name="traces">Whether to follow single particles too, which changes no other part of a result.</param>
    public IReadOnlyList<FilterResult> Run(IReadOnlyList<FilterPoint> filters, int particles, bool traces = false)
    {
        if (results.Length < filters.Count)
        {
            results = [.. results, .. Enumerable.Range(0, filters.Count - results.Length).Select(_ => new FilterResult(table.Count))];
        }
        points.Clear();
        points.AddRange(filters.Select(filter => filter.Point));
        if (simulator.Settings.Deterministic)
        {
            RunDeterministic(filters);
        }
        else
        {
            RunFilters(filters, particles, traces);
        }
        return new ArraySegment<FilterResult>(results, 0, filters.Count);
    }

    /// <summary>What a run needs to go on from some traced filters, each at its point.</summary>
    public FilteredStates StatesOf(IReadOnlyList<Point> drawn, IReadOnlyList<Ancestry> ancestries) =>
        FilteredStates.Of(simulator, table, drawn, ancestries);

    public void Dispose() => ForgetBatches();

    private void RunFilters(IReadOnlyList<FilterPoint> filters, int particles, bool traces)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(particles, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(particles, MostParticles);
        if (traces && (long)particles * table.Count > Genealogy.MostValues)
        {
            throw new InputException($"{particles:N0} particles are too many to follow through {table.Count:N0} observations; "
                + $"allowed: up to {Genealogy.MostValues / table.Count:N0}.");
        }
        if (batches.Count > MostBatchesKept)
        {
            ForgetBatches();
        }

        var faults = new Evaluation(filters.Count, 1, 0);
        started.Clear();
        for (int index = 0; index < filters.Count; index++)
        {
            try
            {
                Add(index, filters[index], particles, traces, faults);
            }
            catch (InputException error)
            {
                faults.Errors[index] = error;
            }
        }
        started.ForEach(CheckSize);
        simulator.Backend.Filter([.. started.SelectMany(batch => batch.Runs)]);
        simulator.Heed(faults, points, table.Measures);
        for (int index = 0; index < filters.Count; index++)
        {
            if ((faults.Errors[index] ?? results[index].Error) is { } error)
            {
                results[index].Fail(error);
            }
        }
    }

    /// <summary>A program watches what the points so far have needed. A point that needs more gets a new one, which then stays.</summary>
    private void Add(int index, FilterPoint filter, int particles, bool traces, Evaluation faults)
    {
        Overrides overrides = simulator.Scenario.OverridesOf(filter.Point);
        CompiledModel model = simulator.UncheckedModel(overrides);
        if (batches.TryGetValue(model, out FilterBatch? known) && Started(known).TryAdd(index, filter, results[index]))
        {
            return;
        }
        MeasurePlan measures = known?.Plan.Measures ?? model.Plan(table.Measures).ForFilter();
        batches[model] = new FilterBatch(new FilterPlan(measures.Watching([overrides]), table), simulator.Settings.Seed);
        if (!Started(batches[model]).TryAdd(index, filter, results[index]))
        {
            throw new InvalidOperationException("A plan does not watch the point that it was made for.");
        }

        FilterBatch Started(FilterBatch batch)
        {
            if (!started.Contains(batch))
            {
                batch.Start(particles, traces, faults);
                started.Add(batch);
            }
            return batch;
        }
    }

    private static void CheckSize(FilterBatch batch)
    {
        long numbers = batch.Program.Slots + 2L * batch.Plan.Sums;
        if (numbers * batch.Particles > MostNumbers)
        {
            throw new InputException(
                $"{batch.Particles:N0} particles of this model need more than 1 GiB; allowed: up to {MostNumbers / numbers:N0}.");
        }
    }

    /// <summary>One particle needs no resampling, so this is an ordinary evaluation, which packs the points into vectors.</summary>
    private void RunDeterministic(IReadOnlyList<FilterPoint> filters)
    {
        foreach ((Slice slice, Evaluation values) in simulator.Stream(points.Select(point => (Point[])[point]), 1, table.Measures))
        {
            int start = (int)slice.FirstPoint;
            simulator.Workers.InRanges(values.Points, (first, end) =>
            {
                for (int point = first; point < end; point++)
                {
                    Weigh(filters[start + point], values, point, results[start + point]);
                }
            });
        }
    }

    private void Weigh(FilterPoint filter, Evaluation values, int point, FilterResult result)
    {
        if (values.Errors[point] is { } error)
        {
            result.Fail(error);
            return;
        }
        result.Clear();
        foreach (int observation in table.InOrder)
        {
            double modelled = 0;
            foreach ((int measure, double weight) in table.Parts[observation])
            {
                modelled += weight * values[point, measure][0];
            }
            Evidence evidence = table.Counts[observation].At(filter, certain: 0);
            double logWeight = Densities<Double1>.Varying(evidence, new Double1(modelled)).Value;
            if (LogWeights.IsFaulty(logWeight))
            {
                result.Fail(table.NotFinite(observation));
                return;
            }
            if (LogWeights.IsImpossible(logWeight))
            {
                result.Collapse(observation);
                return;
            }
            result.Add(observation, logWeight + table.Constant(observation, evidence), effectiveParticles: 1);
            result.Predicted[observation] = result.Filtered[observation] = result.Smoothed[observation] = modelled;
        }
    }

    private void ForgetBatches()
    {
        foreach (FilterBatch batch in batches.Values)
        {
            batch.Dispose();
        }
        batches.Clear();
    }
}
