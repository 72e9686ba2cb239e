using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Simulation;

/// <summary>Makes one evaluation: finds each point's model, gathers the points of each model into batches, and has them run.</summary>
internal sealed class Batcher(Simulator simulator, ModelCache models, IReadOnlyList<Point> points, IReadOnlyList<Measure> measures)
{
    /// <summary>A batch's coefficients hold about this many numbers at most, since a device takes them all at once.</summary>
    private const long MostNumbers = 32_000_000;

    /// <summary>For a new plan. Binding a few points to learn what they need costs less than emitting and running it twice.</summary>
    private const int PointsSampled = 8;

    private readonly Resolved[] resolved = new Resolved[points.Count];

    public Evaluation Run(int replicates, Evaluation? spent)
    {
        var evaluation = new Evaluation(points.Count, replicates, measures.Count, spent);
        int[] left = [.. Enumerable.Range(0, points.Count)];
        while (left.Length > 0)
        {
            models.ClearIfFull();
            Resolve(left, evaluation);
            Run(Gather(left), evaluation);
            left = [.. left.Where(index => resolved[index].Model is null && evaluation.Errors[index] is null)];
        }
        return evaluation;
    }

    /// <summary>Once the cache is full, the other points are left for another round.</summary>
    private void Resolve(int[] indices, Evaluation evaluation) => simulator.Workers.InRanges(indices.Length, (first, end) =>
    {
        for (int i = first; i < end && !models.IsFull; i++)
        {
            Point point = points[indices[i]];
            try
            {
                Overrides overrides = simulator.Scenario.OverridesOf(point);
                IReadOnlyList<Setting> settings = point.Decisions.Count > 0 ? point.Decisions : point.Settings;
                double lead = settings is [{ Value: NumberEntry number }, ..] ? number.Value : 0;
                resolved[indices[i]] = new Resolved(models.For(overrides), lead);
            }
            catch (InputException error)
            {
                evaluation.Errors[indices[i]] = error;
            }
        }
    });

    /// <summary>
    /// Points go policy by policy, so that what a policy alone decides, such as its dose plan, is worked out once. Within one
    /// they go by their first setting, which usually matters most: lanes with like values take the same branch of the sampler.
    /// </summary>
    private List<Group> Gather(int[] indices)
    {
        OrderedDictionary<(CachedModel Model, string Policy), List<int>> alike = [];
        foreach (int index in indices)
        {
            if (resolved[index].Model is not { } model)
            {
                continue;
            }
            if (!alike.TryGetValue((model, points[index].Policy), out List<int>? members))
            {
                alike[(model, points[index].Policy)] = members = [];
            }
            members.Add(index);
        }
        return [.. alike.GroupBy(each => each.Key.Model, each => each.Value)
            .Select(lists => new Group(lists.Key, [.. lists.SelectMany(InOrder)]))];
    }

    private BatchPoint[] InOrder(List<int> indices)
    {
        var members = new BatchPoint[indices.Count];
        double[] leads = new double[indices.Count];
        for (int i = 0; i < members.Length; i++)
        {
            members[i] = new BatchPoint(indices[i], points[indices[i]]);
            leads[i] = resolved[indices[i]].Lead;
        }
        if (leads.AsSpan().ContainsAnyExcept(leads[0]))
        {
            Array.Sort(leads, members);
        }
        return members;
    }

    /// <summary>A program watches what its first points need. Any point that needs more is run afterwards, with more.</summary>
    private void Run(List<Group> groups, Evaluation evaluation)
    {
        for (bool isRetry = false; groups.Count > 0; isRetry = true)
        {
            var batches = new Batch[groups.Count][];
            simulator.Workers.InRanges(groups.Count, (first, end) =>
            {
                for (int g = first; g < end; g++)
                {
                    batches[g] = BatchesOf(groups[g], isRetry, evaluation);
                }
            });
            simulator.Workers.Run(batches.SelectMany(some => some));
            groups = [.. groups.Zip(batches, (group, some) => group with { Points = [.. some.SelectMany(batch => batch.Unwatched)] })
                .Where(group => group.Points.Length > 0)];
        }
    }

    /// <param name="isRetry">Whether all the points decide what is watched, and not only the first.</param>
    private Batch[] BatchesOf(Group group, bool isRetry, Evaluation evaluation)
    {
        (CachedModel cached, BatchPoint[] members) = group;
        MeasurePlan plan = cached.Plan?.Measures == measures ? cached.Plan : cached.Model.Plan(measures);
        int sample = plan == cached.Plan ? 1 : PointsSampled;
        cached.Plan = plan = plan.Watching(members.Take(isRetry ? members.Length : sample).Select(OverridesOf));

        long perPoint = plan.Program.Coefficients.Length + 1;
        if (members.Length > 2)
        {
            perPoint += plan.NumbersChanged(OverridesOf(members[^2]), OverridesOf(members[^1]));
        }
        int size = (int)Math.Max(1, MostNumbers / perPoint);
        Seed seed = Leg.SeedOf(simulator.Settings.Seed);
        List<Batch> batches = [];
        for (int first = 0; first < members.Length; first += size)
        {
            var some = new ArraySegment<BatchPoint>(members, first, Math.Min(size, members.Length - first));
            batches.Add(new Batch(plan, some, evaluation, seed, simulator.Backend.Threads, simulator.Progress));
        }
        return [.. batches];
    }

    private Overrides OverridesOf(BatchPoint member) => simulator.Scenario.OverridesOf(member.Point);

    /// <param name="Lead">Its first setting.</param>
    private readonly record struct Resolved(CachedModel? Model, double Lead);

    private sealed record Group(CachedModel Model, BatchPoint[] Points);
}
