using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>Finds the best settings of a model. It never sees the random numbers that will score them.</summary>
internal sealed class Search
{
    /// <summary>Thinning halves the widest gap each time, so a power of two and one more come out evenly spaced.</summary>
    public const int MostOnFront = 17;

    /// <summary>Half-widths of a 95% interval: about three standard errors.</summary>
    private const double Margin = 1.5;

    /// <summary>A share of its range, within which a parameter is near a bound.</summary>
    private const double NearBound = 0.1;

    /// <summary>A move is confirmed on this many times the runs of a candidate, which is cheap beside a round of moves.</summary>
    private const int ConfirmingFactor = 4;

    private readonly OptimizationPlan plan;
    private readonly Sampler sampler;
    private readonly TrialLog log;

    /// <summary>By target: what to add to the search's value of a constraint before it is judged.</summary>
    private readonly double[] corrections;

    public Search(OptimizationPlan plan, Sampler sampler)
    {
        this.plan = plan;
        this.sampler = sampler;
        corrections = new double[plan.Targets.Count];
        log = new TrialLog(Evaluate, plan.Points);
    }

    public IReadOnlyList<Trial> Trials => log.Trials;

    /// <summary>The candidates of a deterministic search that gave this one its start.</summary>
    public int Rehearsed { get; private set; }

    public bool Converged { get; private set; }

    /// <summary>The first candidate that could not be simulated, and why.</summary>
    public string? Failure { get; private set; }

    /// <summary>The best candidate, or some of the front of two objectives; or, if none meets the constraints, the nearest.</summary>
    public List<Trial> Run()
    {
        ISearchMethod method = ChooseMethod();
        Converged = method.Run();
        if (!Trials.Any(trial => trial.IsValid))
        {
            throw new InputException($"no candidate can be simulated; the first was {Failure}");
        }
        if (plan.Constraints.Count > 0 && plan.Replicates > 1)
        {
            CorrectConstraints(method);
        }

        List<Trial> finalists = [];
        foreach (Trial trial in Shortlist(method.Front))
        {
            finalists.Add(SnapToBounds(trial));
        }
        return Trial.Front(finalists);
    }

    private ISearchMethod ChooseMethod()
    {
        Lattice lattice = plan.Space.Lattice;
        List<int[]> starts = [.. plan.Space.Own.Select(own => own.Position)];
        if (!lattice.HasManyShares)
        {
            return new Evolution(lattice, log, plan.Objectives.Count, plan.Simulator.Settings.Seed) { Rivals = starts };
        }
        starts.Add(lattice.InProportion([.. starts[0].Select((step, axis) => lattice.GroupOf(axis) is null ? step : 1.0)]));
        if (plan.SearchReplicates == 1)
        {
            return new Exchange(lattice, log, plan.Objectives.Count, starts);
        }
        return new Exchange(lattice, log, plan.Objectives.Count, [.. starts, .. Rehearse()]) { Confirms = IsConfirmed };
    }

    /// <summary>The best positions without chance or uncertainty, which take one run a candidate to find.</summary>
    private List<int[]> Rehearse()
    {
        try
        {
            OptimizationPlan certain = plan.WithoutChance();
            var rehearsal = new Search(certain, new Sampler(certain));
            List<Trial> finalists = rehearsal.Run();
            Rehearsed = rehearsal.Trials.Count;
            return finalists.ConvertAll(trial => trial.Position);
        }
        catch (InputException)
        {
            // A model may be valid only when stochastic, as when its steps are too long for rk4. It then has the other starts.
            return [];
        }
    }

    /// <summary>Whether, on the validation stream, a trial clearly beats another in some objective.</summary>
    private bool IsConfirmed(Trial better, Trial worse)
    {
        int count = ConfirmingFactor * plan.SearchReplicates;
        Runs[] pair = [.. sampler.Run([better.Position, worse.Position], Sampler.ValidationStream, count)];
        bool simulated = pair.All(runs => runs.Failure is null);
        return simulated && plan.Objectives.Where((target, cost) => target.Gain(pair[0][cost], pair[1][cost]).Low > 0).Any();
    }

    /// <summary>Where one objective hardly differs along the front, there is nothing to trade, and the other decides.</summary>
    private List<Trial> Shortlist(List<Trial> front)
    {
        Trial first = front[0], last = front[^1];
        bool HardlyDiffers(int cost) => Math.Abs(first.Costs[cost] - last.Costs[cost]) <= plan.ToleranceAt(first.Costs[cost]);

        if (front.Count == 1 || HardlyDiffers(1))
        {
            return [first];
        }
        return HardlyDiffers(0) ? [last] : Trial.Thinned(front, MostOnFront);
    }

    private List<Trial> Evaluate(IReadOnlyList<int[]> positions)
    {
        List<Trial> trials = [];
        foreach ((int[] position, Runs runs) in positions.Zip(sampler.Run(positions, Sampler.SearchStream, plan.SearchReplicates)))
        {
            Failure ??= runs.Failure;
            bool failed = runs.Failure is not null;
            double[] values = [.. plan.Targets.Select((target, i) => failed ? double.NaN : target.Statistic.Of(runs[i]).Value)];
            double[] costs = [.. plan.Objectives.Select((target, i) => target.Sign * values[i])];
            trials.Add(Graded(new Trial(position, costs) { Values = values }));
        }
        return trials;
    }

    /// <summary>The trial, judged by the constraints as they are now corrected.</summary>
    private Trial Graded(Trial trial)
    {
        if (double.IsNaN(trial.Values[0]))
        {
            return trial with { Violation = double.PositiveInfinity };
        }
        List<double> overruns = [];
        for (int i = plan.Objectives.Count; i < plan.Targets.Count; i++)
        {
            overruns.Add(plan.Targets[i].Overrun(trial.Values[i] + corrections[i]));
        }
        return trial with { Violation = overruns.Sum(overrun => Math.Max(0, overrun)), Overrun = overruns.DefaultIfEmpty().Max() };
    }

    /// <summary>
    /// The search's few replicates are high or low for all candidates alike, so a winner at a limit would break it half the time.
    /// Many other replicates measure that error at the winner, and the search goes on with it corrected and a margin added.
    /// </summary>
    private void CorrectConstraints(ISearchMethod method)
    {
        List<Trial> before = Trial.Front(Trials);
        Trial leader = Trial.Compromise(method.Front);
        Runs validation = sampler.Run(leader.Position, Sampler.ValidationStream, plan.Replicates);
        for (int i = plan.Objectives.Count; i < plan.Targets.Count; i++)
        {
            Target constraint = plan.Targets[i];
            Estimate validated = constraint.Statistic.Of(validation[i]);
            double bias = validated.Value - leader.Values[i];
            double worseEnd = constraint.Sign > 0 ? validated.High : validated.Low;
            corrections[i] = bias + Margin * (worseEnd - validated.Value);
        }
        log.Regrade(Graded);
        if (!Trial.Front(Trials).SequenceEqual(before))
        {
            Converged = method.Run();
        }
    }

    /// <summary>
    /// Among many candidates beside a bound, one beats it by chance. So a parameter moves onto a near bound unless other random
    /// numbers show that to be worse, and onto a far one if that is no worse at all. Many shares are all near 0, and stay as they are.
    /// </summary>
    private Trial SnapToBounds(Trial best)
    {
        Lattice lattice = plan.Space.Lattice;
        for (int axis = 0; axis < lattice.Axes.Count; axis++)
        {
            int step = best.Position[axis];
            int last = lattice.Axes[axis].Last;
            int bound = 2 * step < last ? 0 : last;
            bool near = Math.Abs(step - bound) <= NearBound * last;
            bool worthTrying = lattice.Axes[axis].Ordered && step != bound && (near || plan.Objectives.Count == 1);
            bool isOneOfMany = lattice.HasManyShares && lattice.GroupOf(axis) is not null;
            if (!worthTrying || isOneOfMany)
            {
                continue;
            }
            Trial moved = Evaluate([lattice.Move(best.Position, axis, bound)])[0];
            if (moved.Violation <= best.Violation && PassesValidation(moved, best, benefitOfDoubt: near))
            {
                best = moved;
            }
        }
        return best;
    }

    /// <summary>Runs both on the validation stream, and says whether the moved one is no worse in any objective.</summary>
    private bool PassesValidation(Trial moved, Trial best, bool benefitOfDoubt)
    {
        Runs[] pair = [.. sampler.Run([moved.Position, best.Position], Sampler.ValidationStream, plan.SearchReplicates)];
        if (pair.Any(runs => runs.Failure is not null))
        {
            return false;
        }
        return Enumerable.Range(0, plan.Objectives.Count).All(IsNoWorse);

        bool IsNoWorse(int cost)
        {
            Target objective = plan.Objectives[cost];
            Estimate change = objective.Statistic.Difference(pair[0][cost], pair[1][cost]);
            double loss = objective.Sign * change.Value;
            double noise = Margin * (change.High - change.Low) / 2;
            double judgedLoss = benefitOfDoubt ? loss - noise : loss + noise;
            return judgedLoss <= Roughness(best, cost);
        }
    }

    /// <summary>Doses are whole, so even a deterministic objective is rough in its last digits.</summary>
    private double Roughness(Trial best, int cost)
    {
        double worst = Trials.Where(trial => trial.IsValid).Max(trial => trial.Costs[cost]);
        return Math.Min(1e-6 * Math.Abs(best.Costs[cost]), 1e-5 * (worst - best.Costs[cost]));
    }
}
