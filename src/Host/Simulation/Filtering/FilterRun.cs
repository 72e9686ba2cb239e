using SvEir.Kernels.Filtering;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Maths;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>One filter of a batch: what a back end needs of it, and where the back end reports. It is reused from call to call.</summary>
internal sealed class FilterRun(FilterBatch batch)
{
    private FilterKey key;

    /// <summary>The log of the mean weight, after the day's observations so far.</summary>
    private (int Day, double LogMean) today;

    public FilterBatch Batch => batch;

    /// <summary>Its place among the filters of the call.</summary>
    public int Index { get; private set; }

    public FilterResult Result { get; private set; } = new(0);

    /// <summary>By coefficient: where it starts in the batch's pool.</summary>
    public int[] Offsets { get; } = new int[batch.Plan.Program.Coefficients.Length];

    /// <summary>By observation.</summary>
    public Evidence[] Evidence { get; } = new Evidence[batch.Plan.Table.Count];

    /// <summary>The observation at which it collapsed or met a value that is not finite. It ignores all that it is told later.</summary>
    public int? EndedAt { get; private set; }

    public void Assign(int index, FilterKey key, FilterResult result) => (Index, this.key, Result) = (index, key, result);

    public LegLuck LuckIn(int leg) => key.LuckIn(leg, batch.RunSeed);

    /// <summary>Forgets any earlier attempt, such as that of a device which failed.</summary>
    public void Start()
    {
        Result.Clear();
        (today, EndedAt) = ((-1, 0), null);
    }

    /// <summary>Takes the weights after each observation in turn.</summary>
    public void Record(int observation, WeightSums sums)
    {
        if (EndedAt is not null)
        {
            return;
        }
        CountTable table = batch.Plan.Table;
        if (LogWeights.IsFaulty(sums.Largest))
        {
            Result.Fail(table.NotFinite(observation));
            EndedAt = observation;
            return;
        }
        if (LogWeights.IsImpossible(sums.Largest))
        {
            Result.Collapse(observation);
            EndedAt = observation;
            return;
        }
        double total = sums.Total / batch.Unit, squares = sums.Squares / batch.Unit;
        double logMean = sums.Largest + Elementary<Double1>.Log(total / batch.Particles).Value;
        double before = today.Day == table.Days[observation] ? today.LogMean : 0;
        Result.Add(observation, logMean - before + table.Constant(observation, Evidence[observation]), total * total / squares);
        today = (table.Days[observation], logMean);
    }

    /// <summary>Once it has run: picks the particles that the result shows.</summary>
    public void Trace(Genealogy genealogy)
    {
        CountTable table = batch.Plan.Table;
        int lastDay = EndedAt is { } last ? table.Days[last] : int.MaxValue;
        int[]? slots = EndedAt is null ? genealogy.LineOf(PickIn(table.LastDays.Length - 1)) : null;
        foreach (int observation in table.InOrder.TakeWhile(observation => table.Days[observation] < lastDay))
        {
            int leg = Array.BinarySearch(table.LastDays, table.Days[observation]), picked = PickIn(leg);
            Span<double> values = genealogy.ValuesAt(observation);
            Result.Predicted[observation] = values[picked];
            Result.Filtered[observation] = values[genealogy.ParentsAfter(leg)[picked]];
            Result.Smoothed[observation] = slots is null ? double.NaN : values[slots[leg]];
        }
        Result.Ancestry = slots is null ? null : new Ancestry(key, slots);
    }

    /// <summary>After resampling all slots count alike, so the parent of a slot that is picked evenly is one picked by weight.</summary>
    private int PickIn(int leg) => (int)(LuckIn(leg).Pick * batch.Particles);
}
