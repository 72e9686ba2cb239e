using SvEir.Host.Models;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation;

/// <summary>Evaluates policies whose replicates each have their own inputs: every replicate is a point with one lane.</summary>
internal sealed class DrawnRuns(Simulator simulator, IDraws draws)
{
    /// <summary>A point takes far more memory than its values, so only this many exist at once, unless the back end wants more.</summary>
    private const int UsualPoints = 1 << 15;

    /// <param name="policies">With no settings of their own, and all from the same replicate.</param>
    /// <param name="spent">An earlier result whose memory may be used again.</param>
    public Evaluation Evaluate(IReadOnlyList<Point> policies, int replicates, IReadOnlyList<Measure> measures, Evaluation? spent)
    {
        if (policies.Any(policy => policy.Settings.Count > 0 || policy.FirstReplicate != policies[0].FirstReplicate))
        {
            throw new ArgumentException("Draws are given only to plain policies that share their replicates.", nameof(policies));
        }
        var whole = new Evaluation(policies.Count, replicates, measures.Count, spent);
        Evaluation? part = null;
        int atOnce = Math.Max(1, Math.Max(UsualPoints, simulator.Backend.WantedLanes) / policies.Count);
        for (int done = 0; done < replicates; done += atOnce)
        {
            int first = policies[0].FirstReplicate + done, count = Math.Min(atOnce, replicates - done);
            part = simulator.EvaluateAsGiven(PointsOf(policies, first, count), 1, measures, part);
            for (int policy = 0; policy < policies.Count; policy++)
            {
                for (int measure = 0; measure < measures.Count; measure++)
                {
                    part.OfPoints(policy * count, count, measure).CopyTo(whole[policy, measure][done..]);
                }
                whole.Errors[policy] ??= FirstError(part.Errors.AsSpan(policy * count, count), first);
            }
        }
        whole.BlankFailedPoints();
        return whole;
    }

    /// <summary>Policy by replicate.</summary>
    private Point[] PointsOf(IReadOnlyList<Point> policies, int firstReplicate, int count)
    {
        var points = new Point[policies.Count * count];
        simulator.Workers.InRanges(count, (first, end) =>
        {
            for (int replicate = first; replicate < end; replicate++)
            {
                Point drawn = draws.PointOf(firstReplicate + replicate);
                for (int policy = 0; policy < policies.Count; policy++)
                {
                    points[policy * count + replicate] =
                        drawn with { Policy = policies[policy].Policy, Decisions = policies[policy].Decisions };
                }
            }
        });
        return points;
    }

    private InputException? FirstError(ReadOnlySpan<InputException?> errors, int firstReplicate)
    {
        for (int replicate = 0; replicate < errors.Length; replicate++)
        {
            if (errors[replicate] is { } error)
            {
                return new InputException($"cannot simulate {draws.NameOf(firstReplicate + replicate)}: {error.Message}");
            }
        }
        return null;
    }
}
