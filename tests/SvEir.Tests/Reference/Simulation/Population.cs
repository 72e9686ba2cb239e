using System.Runtime.InteropServices;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>People who are alike in every way that the manual knows of.</summary>
/// <param name="Compartment">Null for people who are not yet born.</param>
/// <param name="DoseDay">The day of the dose that their phase counts from, where the time since it runs.</param>
/// <param name="Progress">Their stage, from 0; or the day on which their fixed stay ends.</param>
internal readonly record struct Cohort(string? Compartment, int Subgroup, Level Level, int DoseDay = 0, int Progress = 0)
{
    /// <summary>In place of the day of the dose, for people in a pool.</summary>
    public const int Pooled = int.MinValue;

    /// <summary>For people who are followed from their dose: the phase or pool that the days since then bring them to.</summary>
    public Cohort AtEndOf(int day, Setup setup)
    {
        Dose dose = Level.Dose!;
        int days = day - DoseDay;
        bool isOverdue = dose.Next is { Schedule.IsPlain: true } second && days >= second.GapDays + second.OnsetDays;
        if (isOverdue && !setup.Model.FollowsCohorts)
        {
            return this with { Level = dose.Schedule.Overdue };
        }
        return this with { Level = dose.PhaseAfter(days), DoseDay = setup.Pools.Hold(dose, days) ? Pooled : DoseDay };
    }
}

/// <param name="To">Null for people who leave the population.</param>
internal readonly record struct Move(Cohort From, Cohort? To, double People);

internal sealed class Population(int subgroups)
{
    private Dictionary<Cohort, double> people = [];

    /// <summary>A copy of the list, so that people can be moved while it is read.</summary>
    public (Cohort Cohort, double People)[] Where(Func<Cohort, bool> wanted) =>
        [.. people.Where(entry => wanted(entry.Key)).Select(entry => (entry.Key, entry.Value))];

    /// <summary>By subgroup.</summary>
    public double[] Sum(Func<Cohort, bool> wanted)
    {
        double[] sum = new double[subgroups];
        foreach ((Cohort cohort, double count) in Where(wanted))
        {
            sum[cohort.Subgroup] += count;
        }
        return sum;
    }

    public Population Copy() => new(subgroups) { people = new(people) };

    public void Add(Cohort cohort, double more)
    {
        ref double sum = ref CollectionsMarshal.GetValueRefOrAddDefault(people, cohort, out _);
        sum += more;
        if (sum == 0)
        {
            people.Remove(cohort);
        }
    }

    public void Apply(IEnumerable<Move> moves, double times = 1)
    {
        foreach (Move move in moves.Where(move => move.People != 0 && move.To != move.From))
        {
            if (move.From.Compartment is not null)
            {
                Add(move.From, -times * move.People);
            }
            if (move.To is { } arrival)
            {
                Add(arrival, times * move.People);
            }
        }
    }

    public Tally Count()
    {
        var tally = new Tally(subgroups);
        foreach ((Cohort cohort, double count) in people)
        {
            tally.Add(cohort.Compartment!, cohort.Level, cohort.Subgroup, count);
        }
        return tally;
    }
}
