using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>
/// The expected value of perfect information about the uncertain inputs. Choosing the best policy of each replicate would also count
/// its chance, which no study can reveal. So some draws are run again several times, which measures that part, and it is taken off.
/// </summary>
internal sealed class InformationValue(ChoicePlan plan, IDraws draws)
{
    private const int Repeats = 16, FewestDraws = 256;

    /// <summary>Past every replicate of the run itself.</summary>
    private static readonly RandomStream RepeatStream = new(1, 1 << 30);

    /// <summary>Draw by repeat. They are run only if some criterion needs them.</summary>
    private Payoffs? repeated;

    /// <summary>As many again as a large run has, and at most 4,096 for a small one.</summary>
    public static int RunsFor(int replicates) => Repeats * Math.Min(replicates, Math.Max(FewestDraws, replicates / Repeats));

    /// <summary>The interval allows for the number of replicates and, where there is chance, for the number of repeats.</summary>
    public Estimate Of(Contest contest)
    {
        double foresight = contest.ValueOfForesight;
        if (foresight == 0)
        {
            return Estimate.Exactly(0);
        }
        if (plan.Simulator.Settings.Deterministic)
        {
            double error = Estimate.Z * Math.Sqrt(contest.ErrorVariance);
            return new Estimate(foresight, Math.Max(0, foresight - error), foresight + error);
        }

        repeated ??= Repeat();
        (double Least, double Most)[] ofChance =
            [.. Enumerable.Range(0, repeated.Replicates / Repeats).Select(draw => PartOfChance(repeated, draw, contest.Criterion))];

        // To first order, the two bounds are wrong by the same amount in opposite directions.
        var middle = Summary.Of([.. ofChance.Select(part => (part.Least + part.Most) / 2)]);
        double margin = Estimate.Z * Math.Sqrt(contest.ErrorVariance + middle.Sd * middle.Sd / ofChance.Length);
        double halfGap = Math.Abs(ofChance.Average(part => part.Most - part.Least)) / 2;
        double value = foresight - middle.Mean;
        return new Estimate(value, value - halfGap - margin, value + halfGap + margin).Map(figure => Math.Max(0, figure));
    }

    /// <summary>
    /// What is lost, at one draw, by knowing its inputs but not its chance. Choosing on all the repeats and scoring on the same ones
    /// makes that too small. Scoring each repeat by the choice of the others makes it too large.
    /// </summary>
    private static (double Least, double Most) PartOfChance(Payoffs repeated, int draw, Criterion criterion)
    {
        double[][] regrets = new double[Repeats][];
        double[] totals = new double[repeated.Policies];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            double[] losses = regrets[repeat] = new double[repeated.Policies];
            repeated.LossesIn(draw * Repeats + repeat, criterion, losses);
            double least = losses.Min();
            for (int policy = 0; policy < losses.Length; policy++)
            {
                losses[policy] -= least;
                totals[policy] += losses[policy];
            }
        }
        return (totals.Min() / Repeats, regrets.Average(own => RegretOfOthersChoice(own, totals)));
    }

    /// <summary>Where the other repeats cannot choose between policies, each is as likely.</summary>
    private static double RegretOfOthersChoice(double[] own, double[] totals)
    {
        (double least, double regret, int tied) = (double.PositiveInfinity, 0, 0);
        for (int policy = 0; policy < own.Length; policy++)
        {
            double others = totals[policy] - own[policy];
            if (others < least)
            {
                (least, regret, tied) = (others, 0, 0);
            }
            if (others == least)
            {
                (regret, tied) = (regret + own[policy], tied + 1);
            }
        }
        return regret / tied;
    }

    private Payoffs Repeat()
    {
        Simulator simulator = plan.Simulator;
        int policies = simulator.Policies.Count, runs = RunsFor(plan.Replicates);
        var payoffs = new Payoffs(policies, runs, plan.Measures.Count);
        int[] places = [.. Enumerable.Range(0, plan.Measures.Count)];
        foreach (Slice slice in Slice.Cut(Enumerable.Range(0, runs / Repeats).Select(PointsOf), Repeats, places.Length, () => 0))
        {
            Evaluation values = simulator.EvaluateAsGiven(slice.Points, Repeats, plan.Measures).ThrowIfAnyFailed();
            for (int first = 0; first < values.Points; first += policies)
            {
                payoffs.Take(values, first, places, (int)((slice.FirstPoint + first) / policies) * Repeats);
            }
        }
        return payoffs;
    }

    private Point[] PointsOf(int replicate)
    {
        Point drawn = RepeatStream.Assign(draws.PointOf(replicate), replicate * Repeats);
        return [.. plan.Simulator.Policies.Select(policy => drawn with { Policy = policy })];
    }
}
