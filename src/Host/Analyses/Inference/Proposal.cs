using SvEir.Host.Numerics;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Inference;

/// <summary>
/// A Crank-Nicolson step that leaves a multivariate t unchanged, where the t has the posterior's centre and spread. The longest step
/// forgets where it began, which suits a posterior near the t; short ones are a random walk, which suits any.
/// </summary>
/// <param name="Gains">By length of step: how far such steps have lately moved, as a squared distance in each dimension.</param>
internal sealed record Proposal(Ellipsoid Spread, double[] Gains)
{
    /// <summary>The t's tails are heavier than the exponential ones that a log scale gives, so that no chain is stranded in one.</summary>
    private const double Freedom = 5;

    /// <summary>Each length is tried at least this often, beside 1 for the best.</summary>
    private const double LeastWeight = 0.03;

    /// <summary>Twice the squared distance of independent draws. Longer jumps are rare and would decide alone, so count as this.</summary>
    private const double LongestJump = 4;

    private static readonly double[] Lengths = [1, 0.8, 0.5, 0.25, 0.08];

    public static Proposal Around(IReadOnlyList<double[]> positions) =>
        new(Ellipsoid.Around(positions, null), [.. Lengths.Select(length => length / 2)]);

    public ProposedMove From(double[] position, Variates random)
    {
        int step = PickStep(random.Uniform());
        double length = Lengths[step], kept = Math.Sqrt(1 - length * length);
        double[] from = Spread.Standardised(position);

        // A t is a normal of a random scale, which is drawn given the position, or afresh if the position is to be forgotten.
        double shape = (Freedom + from.Length) / 2;
        double precision = kept > 0 ? 2 * random.Gamma(shape) / Reach(from) : 2 * random.Gamma(Freedom / 2) / Freedom;
        double[] to = new double[from.Length];
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = kept * from[i] + length * random.Normal() / Math.Sqrt(precision);
        }
        return new ProposedMove(Spread.PositionOf(to), step, shape * Portable.Log(Reach(to) / Reach(from)));
    }

    /// <summary>The proposal after a round of moves, each with the chance that it had of being accepted.</summary>
    public Proposal Taught(IReadOnlyList<(double[] From, ProposedMove Move, double Chance)> moves, IReadOnlyList<double[]> positions)
    {
        // The earlier gain counts as this many moves.
        const double Memory = 16;
        double[] sums = [.. Gains.Select(gain => gain * Memory)], counts = [.. Gains.Select(_ => Memory)];
        foreach ((double[] from, ProposedMove move, double chance) in moves)
        {
            sums[move.Step] += chance * Math.Min(Spread.SquaredDistance(from, move.Position) / from.Length, LongestJump);
            counts[move.Step]++;
        }
        return new Proposal(Ellipsoid.Around(positions, Spread), [.. sums.Zip(counts, (sum, count) => sum / count)]);
    }

    private static double Reach(double[] standard) => standard.Aggregate(Freedom, (sum, coordinate) => sum + coordinate * coordinate);

    private int PickStep(double uniform)
    {
        double best = Math.Max(Gains.Max(), double.Epsilon);
        double[] weights = [.. Gains.Select(gain => Math.Max(gain / best * (gain / best), LeastWeight))];
        double left = uniform * weights.Sum();
        int step = 0;
        for (; step < weights.Length - 1 && left >= weights[step]; step++)
        {
            left -= weights[step];
        }
        return step;
    }
}

/// <param name="Step">Which of the lengths it took.</param>
/// <param name="LogHastings">The log of the density of the move back, over that of the move.</param>
internal sealed record ProposedMove(double[] Position, int Step, double LogHastings);
