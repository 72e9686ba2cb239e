using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>Moves each decision away from the winner in turn, and compares the two run by run.</summary>
internal sealed class Profiler
{
    private const int CoarseIntervals = 20, FineIntervals = 10, FineIntervalsOfShare = 4, MostCategories = 200;

    /// <summary>One of many shares moves by these multiples of itself, or of an equal share if that is more.</summary>
    private static readonly double[] ShareMoves = [-1, -0.25, 0.25, 1, 3];

    private readonly OptimizationPlan plan;
    private readonly Sampler sampler;
    private readonly Score winner;
    private readonly Runs winnerRuns;

    private Profiler(OptimizationPlan plan, Sampler sampler, Score winner)
    {
        this.plan = plan;
        this.sampler = sampler;
        this.winner = winner;
        winnerRuns = sampler.Run(winner.Position!, Sampler.ScoringStream, plan.SearchReplicates);
    }

    /// <summary>By decision: a coarse grid, and then a finer one at each edge of the stretch that is as good as the winner.</summary>
    public static List<Profile> Around(OptimizationPlan plan, Sampler sampler, Score winner)
    {
        var profiler = new Profiler(plan, sampler, winner);
        List<Profile> profiles = [.. plan.Space.Decisions.Zip(winner.Position!, profiler.Start)];
        profiles = profiler.Extend(profiles, profiler.CoarseSteps);
        return profiler.Extend(profiles, profiler.FineSteps);
    }

    private Profile Start(Decision decision, int best)
    {
        var own = new ProfilePoint(best, Estimate.Exactly(winner.Values[0].Value), Allowed: true, AsGood: true, Better: false, Same: true);
        return new Profile(decision, best, [own]);
    }

    private bool IsOneOfManyShares(Profile profile) => plan.Space.Lattice.HasManyShares && profile.Decision.Axis.Group is not null;

    private IEnumerable<int> CoarseSteps(Profile profile)
    {
        Axis axis = profile.Decision.Axis;
        if (IsOneOfManyShares(profile))
        {
            int equalShare = axis.Last / plan.Space.Shares[axis.Group!.Value].Names.Length;
            int stride = Math.Max(profile.Best, equalShare);
            return ShareMoves.Select(move => (int)Math.Clamp(profile.Best + move * stride, 0, axis.Last));
        }
        return axis.Ordered ? Between(0, axis.Last, CoarseIntervals) : Enumerable.Range(0, Math.Min(axis.Last + 1, MostCategories));
    }

    private IEnumerable<int> FineSteps(Profile coarse)
    {
        bool isOneOfMany = IsOneOfManyShares(coarse);
        if (!coarse.Decision.Axis.Ordered || (isOneOfMany && plan.SearchReplicates > 1))
        {
            return [];
        }
        int low = coarse.AsGood[0].Step;
        int high = coarse.AsGood[^1].Step;
        int below = coarse.Points.LastOrDefault(point => point.Step < low)?.Step ?? low;
        int above = coarse.Points.FirstOrDefault(point => point.Step > high)?.Step ?? high;
        int intervals = isOneOfMany ? FineIntervalsOfShare : FineIntervals;
        return [.. Between(below, low, intervals), .. Between(high, above, intervals)];
    }

    private static IEnumerable<int> Between(int first, int last, int intervals) =>
        Enumerable.Range(0, intervals + 1).Select(i => first + (int)Math.Round((double)(last - first) * i / intervals));

    /// <summary>Adds steps to every profile, in one batch.</summary>
    private List<Profile> Extend(List<Profile> profiles, Func<Profile, IEnumerable<int>> wanted)
    {
        IEnumerable<int> NewSteps(Profile profile) => wanted(profile).Except(profile.Points.Select(point => point.Step));
        (int Axis, int Step)[] moves = [.. profiles.SelectMany((profile, axis) => NewSteps(profile).Select(step => (axis, step)))];
        IEnumerable<int[]> positions = moves.Select(move => plan.Space.Lattice.Move(winner.Position!, move.Axis, move.Step));
        List<List<ProfilePoint>> points = profiles.ConvertAll(profile => profile.Points.ToList());
        foreach (((int axis, int step), Runs runs) in moves.Zip(sampler.Run(positions, Sampler.ScoringStream, plan.SearchReplicates)))
        {
            points[axis].Add(Judge(step, runs));
        }
        return [.. profiles.Zip(points, (profile, all) => profile with { Points = [.. all.OrderBy(point => point.Step)] })];
    }

    private ProfilePoint Judge(int step, Runs runs)
    {
        if (runs.Failure is not null)
        {
            return new ProfilePoint(step, Estimate.None, Allowed: false, AsGood: false, Better: false, Same: false);
        }
        TargetChange[] changes = [.. Enumerable.Range(0, plan.Targets.Count).Select(target => ChangeIn(target, runs))];
        TargetChange[] objectives = changes[..plan.Objectives.Count];
        TargetChange[] constraints = changes[plan.Objectives.Count..];

        bool allowed = constraints.All(change => change.Target.Excess(change.Moved) <= change.Target.Excess(change.Best));
        bool asGood = allowed && objectives.All(change => change.LeastLoss <= plan.ToleranceAt(change.Best));
        bool losesNothing = objectives.All(change => change.LeastLoss <= 0);
        bool gainsClearly = objectives.Any(change => change.MostLoss < -plan.ToleranceAt(change.Best));
        bool same = objectives.All(change => Estimate.Same(change.Moved, change.Best));

        Estimate objective = objectives[0].Difference.Map(difference => objectives[0].Best + difference);
        return new ProfilePoint(step, objective, allowed, asGood, Better: asGood && losesNothing && gainsClearly, same);
    }

    private TargetChange ChangeIn(int index, Runs runs)
    {
        Target target = plan.Targets[index];
        return new TargetChange(target, winner.Values[index].Value, target.Statistic.Difference(runs[index], winnerRuns[index]));
    }

    /// <summary>A target's value at the winner, and the paired difference that a move makes to it.</summary>
    private sealed record TargetChange(Target Target, double Best, Estimate Difference)
    {
        public double Moved => Best + Difference.Value;

        /// <summary>The ends of the interval for how much worse the move is.</summary>
        public double LeastLoss => Target.Sign > 0 ? Difference.Low : -Difference.High;

        public double MostLoss => Target.Sign > 0 ? Difference.High : -Difference.Low;
    }
}
