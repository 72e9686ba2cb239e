using SvEir.Host.Models;
using SvEir.Kernels.Filtering;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>Where the particles pause: at the end of a day that is observed, or after which other values are to be added up.</summary>
/// <param name="Leg">The leg that its steps are in.</param>
/// <param name="Additions">What the tallies of its steps add to the open sums. The tallies are then cleared.</param>
/// <param name="Observations">Those to weigh, in order. If there are any, the particles are then resampled and the leg ends.</param>
/// <param name="OpenSums">The sums that later days go on with, which a particle's children inherit.</param>
internal sealed record Halt(int FirstStep, int EndStep, int Leg, Addition[] Additions, int[] Observations, int[] OpenSums);

/// <summary>
/// How a model's step program serves some counts. The program has a single tally for each outcome, which the filter empties into
/// sums of its own, so a particle's size does not grow with the days.
/// </summary>
internal sealed class FilterPlan
{
    public FilterPlan(MeasurePlan measures, CountTable table)
    {
        (Measures, Table, Program) = (measures, table, measures.Program);
        int[] firstDays = [.. table.Counts.Select(count => count.FirstDay)];
        SumOf = AssignSums(firstDays);
        Sums = SumOf.Max() + 1;
        Halts = [.. HaltsOf(AdditionsByDay(), firstDays)];
        TallySlots = [.. Halts.SelectMany(halt => halt.Additions).Select(addition => addition.Slot).Distinct()];
        CertainParts = [.. table.Parts.Select(parts => parts.Where(part => measures.Readers[part.Measure].IsCertain).ToArray())];
    }

    public MeasurePlan Measures { get; }

    public CountTable Table { get; }

    public StepProgram Program { get; }

    public Halt[] Halts { get; }

    /// <summary>How many sums a particle has.</summary>
    public int Sums { get; }

    /// <summary>By observation: the sum that gathers the model's value. Weighing leaves it at zero for another.</summary>
    public int[] SumOf { get; }

    /// <summary>The slots that are cleared at each halt.</summary>
    public int[] TallySlots { get; }

    /// <summary>By observation: its parts that the host works out.</summary>
    public (int Measure, double Weight)[][] CertainParts { get; }

    private int[] AssignSums(int[] firstDays)
    {
        int[] sumOf = new int[Table.Count];
        List<int> busyUntil = [];
        foreach (int observation in Enumerable.Range(0, Table.Count).OrderBy(observation => firstDays[observation]))
        {
            int sum = busyUntil.FindIndex(day => day < firstDays[observation]);
            if (sum < 0)
            {
                sum = busyUntil.Count;
                busyUntil.Add(0);
            }
            busyUntil[sum] = Table.Days[observation];
            sumOf[observation] = sum;
        }
        return sumOf;
    }

    private List<Addition>[] AdditionsByDay()
    {
        List<Addition>[] byDay = [.. Enumerable.Range(0, Table.LastDays[^1] + 1).Select(_ => new List<Addition>())];
        foreach (int observation in Table.InOrder)
        {
            foreach ((int measure, double weight) in Table.Parts[observation])
            {
                IEnumerable<int> slots = Measures.Readers[measure].SlotsIn(Program);
                byDay[Table.Measures[measure].Period.Last].AddRange(slots.Select(slot => new Addition(weight, SumOf[observation], slot)));
            }
        }
        return byDay;
    }

    private IEnumerable<Halt> HaltsOf(List<Addition>[] byDay, int[] firstDays)
    {
        ILookup<int, int> ending = Table.InOrder.ToLookup(observation => Table.Days[observation]);
        ILookup<int, int> starting = Table.InOrder.ToLookup(observation => firstDays[observation]);
        SortedSet<int> open = [];
        int step = Leg.SetUp, leg = 0;
        for (int day = 0; day < byDay.Length; day++)
        {
            open.UnionWith(starting[day].Select(observation => SumOf[observation]));
            open.ExceptWith(ending[day].Select(observation => SumOf[observation]));
            bool isObserved = ending.Contains(day);
            if (isObserved || !byDay[day].SequenceEqual(byDay[day + 1]))
            {
                int end = Program.Sections.LeadInDays + day + 1;
                yield return new Halt(step, end, leg, [.. byDay[day]], [.. ending[day]], [.. open]);
                step = end;
                leg += isObserved ? 1 : 0;
            }
        }
    }
}
