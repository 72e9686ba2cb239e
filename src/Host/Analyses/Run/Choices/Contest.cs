using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>How the policies fare by one criterion, replicate by replicate. Its arrays go by policy.</summary>
internal sealed class Contest
{
    private readonly double[] squaredRegrets;

    public Contest(Payoffs payoffs, Criterion criterion)
    {
        (Criterion, Replicates) = (criterion, payoffs.Replicates);
        int policies = payoffs.Policies;
        (MeanLoss, ShareBest) = (new double[policies], new double[policies]);
        (MeanRegret, squaredRegrets) = (new double[policies], new double[policies]);
        double[] losses = new double[policies];
        for (int replicate = 0; replicate < Replicates; replicate++)
        {
            payoffs.LossesIn(replicate, criterion, losses);
            Add(losses);
        }
        for (int policy = 0; policy < policies; policy++)
        {
            MeanLoss[policy] /= Replicates;
            ShareBest[policy] /= Replicates;
            MeanRegret[policy] /= Replicates;
        }
        Best = Array.IndexOf(MeanRegret, MeanRegret.Min());
    }

    public Criterion Criterion { get; }

    public int Replicates { get; }

    public double[] MeanLoss { get; }

    /// <summary>Of the replicates. Policies that tie in one share it equally, so these sum to 1.</summary>
    public double[] ShareBest { get; }

    /// <summary>By how much it falls short of each replicate's best policy, on average.</summary>
    public double[] MeanRegret { get; }

    /// <summary>The policy with the least mean loss, which need not be the one that is best most often.</summary>
    public int Best { get; }

    /// <summary>What it would be worth to know each replicate's outcome before choosing, chance and all.</summary>
    public double ValueOfForesight => MeanRegret[Best];

    /// <summary>The square of that figure's standard error.</summary>
    public double ErrorVariance =>
        Math.Max(0, squaredRegrets[Best] / Replicates - ValueOfForesight * ValueOfForesight) / Math.Max(1, Replicates - 1);

    private void Add(double[] losses)
    {
        double least = losses.Min();
        int tied = 0;
        foreach (double loss in losses)
        {
            tied += Estimate.Same(loss, least) ? 1 : 0;
        }
        for (int policy = 0; policy < losses.Length; policy++)
        {
            MeanLoss[policy] += losses[policy];
            if (Estimate.Same(losses[policy], least))
            {
                ShareBest[policy] += 1.0 / tied;
                continue;
            }
            double regret = losses[policy] - least;
            MeanRegret[policy] += regret;
            squaredRegrets[policy] += regret * regret;
        }
    }
}
