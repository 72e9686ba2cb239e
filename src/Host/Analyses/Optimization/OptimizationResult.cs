using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Optimization;

internal enum Verdict { Found, Infeasible, Flat }

/// <summary>A candidate or a named policy, on fresh random numbers.</summary>
/// <param name="Position">Null for a named policy.</param>
/// <param name="Values">By target.</param>
internal sealed record Score(int[]? Position, Estimate[] Values)
{
    public static Score Of(OptimizationPlan plan, int[]? position, Runs runs) =>
        new(position, [.. plan.Targets.Select((target, i) => target.Statistic.Of(runs[i]))]);

    /// <summary>The constraints that its values do not meet.</summary>
    public IEnumerable<(Target Target, Estimate Value)> Broken(OptimizationPlan plan) =>
        plan.Targets.Zip(Values).Where(pair => pair.First.IsBrokenBy(pair.Second.Value));

    public bool IsFeasible(OptimizationPlan plan) => !Broken(plan).Any();
}

/// <summary>A named policy beside the winner.</summary>
/// <param name="Gains">By objective: how much better the winner is, run by run.</param>
internal sealed record Comparator(string Policy, Score Score, Estimate[] Gains);

/// <summary>What a search came to, scored on random numbers that had no part in choosing it.</summary>
/// <param name="Winner">Unless the verdict is Found, this is no optimum: only the candidate that the verdict's figures come from.</param>
/// <param name="Front">The winner alone, or the trade-off between two objectives.</param>
/// <param name="Runs">How many simulations it took.</param>
internal sealed record OptimizationResult(
    OptimizationPlan Plan, Verdict Verdict, Search Search, Score Winner, IReadOnlyList<Score> Front,
    IReadOnlyList<Comparator> Comparators, IReadOnlyList<Profile> Profiles, long Runs)
{
    public static OptimizationResult Find(OptimizationPlan plan)
    {
        var sampler = new Sampler(plan);
        var search = new Search(plan, sampler);
        List<Trial> finalists = search.Run();
        Dictionary<Trial, Score> scores = ScoreFinalists(plan, sampler, finalists);
        if (plan.Objectives.Count == 1 && BetterOwnValues(plan, sampler, finalists[0], scores[finalists[0]]) is { } own)
        {
            finalists = [new Trial(own.Position!, [plan.Objectives[0].Sign * own.Values[0].Value])];
            scores[finalists[0]] = own;
        }

        List<Trial> feasible = [.. finalists.Where(trial => !IsInfeasible(plan, trial, scores[trial]))];
        if (feasible.Count == 0 || IsFlat(plan, sampler, search))
        {
            Verdict verdict = feasible.Count == 0 ? Verdict.Infeasible : Verdict.Flat;
            return new(plan, verdict, search, scores[finalists[0]], Front: [], Comparators: [], Profiles: [], sampler.Count);
        }

        Score winner = scores[Trial.Compromise(feasible)];
        Score[] front = [.. feasible.Select(trial => scores[trial])];
        List<Comparator> comparators = CompareWithPolicies(plan, sampler, winner);
        List<Profile> profiles = Profiler.Around(plan, sampler, winner);
        return new OptimizationResult(plan, Verdict.Found, search, winner, front, comparators, profiles, sampler.Count);
    }

    private static Dictionary<Trial, Score> ScoreFinalists(OptimizationPlan plan, Sampler sampler, List<Trial> finalists)
    {
        IEnumerable<int[]> positions = finalists.Select(trial => trial.Position);
        Dictionary<Trial, Score> scores = [];
        foreach ((Trial trial, Runs runs) in finalists.Zip(sampler.Run(positions, Sampler.ScoringStream, plan.Replicates)))
        {
            scores.Add(trial, Score.Of(plan, trial.Position, runs));
        }
        return scores;
    }

    /// <summary>The best of the named policies' own shares that meet the constraints, if it beats the search's leader.</summary>
    private static Score? BetterOwnValues(OptimizationPlan plan, Sampler sampler, Trial leader, Score leaderScore)
    {
        int[][] positions = [.. plan.Space.Own.Select(own => own.Position).Except([leader.Position], Lattice.SamePosition)];
        double CostOf(Score score) => plan.Objectives[0].Sign * score.Values[0].Value;
        double least = IsInfeasible(plan, leader, leaderScore) ? double.PositiveInfinity : CostOf(leaderScore);
        Score? best = null;
        foreach ((int[] position, Runs runs) in positions.Zip(sampler.Run(positions, Sampler.ScoringStream, plan.Replicates)))
        {
            if (runs.Failure is not null)
            {
                continue;
            }
            Score score = Score.Of(plan, position, runs);
            if (score.IsFeasible(plan) && CostOf(score) < least)
            {
                (best, least) = (score, CostOf(score));
            }
        }
        return best;
    }

    private static List<Comparator> CompareWithPolicies(OptimizationPlan plan, Sampler sampler, Score winner)
    {
        Runs winnerRuns = sampler.Run(winner.Position!, Sampler.ScoringStream, plan.Replicates);
        IReadOnlyList<string> policies = plan.Simulator.Scenario.Policies;
        IEnumerable<Point> points = policies.Select(policy => new Point(policy));
        List<Comparator> comparators = [];
        foreach ((string policy, Runs runs) in policies.Zip(sampler.Run(points, Sampler.ScoringStream, plan.Replicates)))
        {
            Score score = Score.Of(plan, position: null, runs);
            Estimate[] gains = [.. plan.Objectives.Select((target, i) => target.Gain(winnerRuns[i], runs[i]))];
            comparators.Add(new Comparator(policy, score, gains));
        }
        return comparators;
    }

    /// <summary>A candidate that met the constraints in the search has the benefit of its fresh interval; any other has not.</summary>
    private static bool IsInfeasible(OptimizationPlan plan, Trial trial, Score score)
    {
        foreach ((Target constraint, Estimate value) in score.Broken(plan))
        {
            bool wholeIntervalBreaks = constraint.IsBrokenBy(value.Low) && constraint.IsBrokenBy(value.High);
            if (trial.Violation > 0 || wholeIntervalBreaks)
            {
                return true;
            }
        }
        return false;
    }

    /// <summary>Whether, in every objective, the best candidate cannot be told from the worst.</summary>
    private static bool IsFlat(OptimizationPlan plan, Sampler sampler, Search search)
    {
        for (int cost = 0; cost < plan.Objectives.Count; cost++)
        {
            Trial[] ranked = [.. search.Trials.Where(trial => trial.IsValid).OrderBy(trial => trial.Costs[cost])];
            Trial best = ranked[0], worst = ranked[^1];
            if (Estimate.Same(best.Costs[cost], worst.Costs[cost]))
            {
                continue;
            }
            Runs[] ends = [.. sampler.Run([best.Position, worst.Position], Sampler.ValidationStream, plan.Replicates)];
            bool simulated = ends.All(runs => runs.Failure is null);
            bool withinChance = simulated && plan.Objectives[cost].Gain(ends[0][cost], ends[1][cost]).Low <= 0;
            if (!withinChance)
            {
                return false;
            }
        }
        return true;
    }
}
