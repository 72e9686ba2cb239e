using SvEir.Host.Models;

namespace SvEir.Host.Simulation;

/// <summary>The value of each measure, in each replicate of each point.</summary>
/// <param name="spent">One that nobody will read again. Fresh memory for each slice would cost a twentieth of a run in page faults.</param>
internal sealed class Evaluation(int points, int replicates, int measures, Evaluation? spent = null)
{
    private readonly double[] values = MemoryFor(checked(points * replicates * measures), spent);

    private readonly bool[] certainIsSet = new bool[points * measures];
    private readonly Dictionary<int, Dictionary<Guard, Alarm>> alarms = [];

    public int Points => points;

    public int Replicates => replicates;

    /// <summary>By point: why it could not be simulated, or null. The values of such a point are NaN.</summary>
    public InputException?[] Errors { get; } = new InputException?[points];

    /// <summary>By replicate.</summary>
    public Span<double> this[int point, int measure] => values.AsSpan((measure * points + point) * replicates, replicates);

    /// <summary>The replicates of some neighbouring points, one point after another.</summary>
    public Span<double> OfPoints(int first, int count, int measure) =>
        values.AsSpan((measure * points + first) * replicates, count * replicates);

    /// <summary>A measure that is the same in every replicate. Each block of a point's lanes sets it, but only the first need.</summary>
    public void SetCertain(int point, int measure, double value)
    {
        if (!certainIsSet[measure * points + point])
        {
            this[point, measure].Fill(value);
            certainIsSet[measure * points + point] = true;
        }
    }

    public void BlankFailedPoints()
    {
        for (int point = 0; point < points; point++)
        {
            for (int measure = 0; measure < measures && Errors[point] is not null; measure++)
            {
                this[point, measure].Fill(double.NaN);
            }
        }
    }

    /// <summary>The points at which a guard failed, in order.</summary>
    public IEnumerable<int> Alarmed => alarms.Keys.Order();

    /// <summary>The earliest first.</summary>
    public IEnumerable<Alarm> AlarmsOf(int point) => alarms.GetValueOrDefault(point)?.Values.OrderBy(alarm => alarm.Order).ToArray() ?? [];

    /// <summary>Keeps each guard's earliest failure, so the order in which threads call does not matter.</summary>
    public void Raise(int point, Alarm alarm)
    {
        lock (alarms)
        {
            alarms.TryAdd(point, []);
            if (!alarms[point].TryGetValue(alarm.Guard, out Alarm known) || (alarm.Day, alarm.Age).CompareTo((known.Day, known.Age)) < 0)
            {
                alarms[point][alarm.Guard] = alarm;
            }
        }
    }

    public Evaluation ThrowIfAnyFailed()
    {
        if (Errors.FirstOrDefault(error => error is not null) is { } first)
        {
            throw first;
        }
        return this;
    }

    private static double[] MemoryFor(int count, Evaluation? spent) =>
        spent is not null && spent.values.Length >= count ? spent.values : GC.AllocateUninitializedArray<double>(count);
}
