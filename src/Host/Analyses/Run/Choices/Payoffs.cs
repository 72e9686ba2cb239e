using SvEir.Host.Simulation;

namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>The one or two measures that a choice rests on, in each replicate of each policy.</summary>
internal sealed class Payoffs(int policies, int replicates, int measures)
{
    private readonly Evaluation kept = new(policies, replicates, measures);

    public int Policies => policies;

    public int Replicates => replicates;

    public ReadOnlySpan<double> this[int policy, int measure] => kept[policy, measure];

    /// <summary>Copies what there is room for.</summary>
    /// <param name="firstPoint">The point of the first policy.</param>
    /// <param name="places">Where its own measures are among those of the evaluation.</param>
    public void Take(Evaluation values, int firstPoint, IReadOnlyList<int> places, int firstReplicate)
    {
        int count = Math.Min(values.Replicates, replicates - firstReplicate);
        for (int policy = 0; policy < policies && count > 0; policy++)
        {
            for (int measure = 0; measure < measures; measure++)
            {
                values[firstPoint + policy, places[measure]][..count].CopyTo(kept[policy, measure][firstReplicate..]);
            }
        }
    }

    /// <param name="losses">Receives one for each policy.</param>
    public void LossesIn(int replicate, Criterion criterion, Span<double> losses)
    {
        losses.Clear();
        for (int measure = 0; measure < measures; measure++)
        {
            for (int policy = 0; policy < policies; policy++)
            {
                losses[policy] += criterion.Weights[measure] * kept[policy, measure][replicate];
            }
        }
    }

    public double Mean(int policy, int measure)
    {
        double total = 0;
        foreach (double value in this[policy, measure])
        {
            total += value;
        }
        return total / replicates;
    }
}
