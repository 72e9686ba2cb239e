using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Planning;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>Those whose second dose of a plain schedule is late, where cohorts are not followed.</summary>
internal static class OverduePool
{
    /// <summary>The mean over those whom the plan has waiting. With nobody waiting, the value on the first day overdue.</summary>
    public static Value Property(Scope scope, Dose first, string name)
    {
        Value After(int days) => scope.Read(first.PhaseAfter(days).Properties[name]);

        Dose second = first.Next!;
        int daysToPool = second.GapDays + second.OnsetDays;
        int morning = scope.Moment is { IsAtNight: true } ? scope.Day + 1 : scope.Day;
        double[] sum = scope.Axes.Each(0), people = scope.Axes.Each(0);
        bool HasJoined(Intake intake) => intake.Schedule == first.Schedule && intake.Day + daysToPool < morning;
        foreach (Intake intake in scope.Setup.Plan.Intakes.Where(HasJoined))
        {
            double[] waiting = intake.WaitingOn(morning - second.OnsetDays);
            Value own = waiting.Sum() > 0 ? After(morning - 1 - intake.Day) : 0;
            foreach (int subgroup in scope.Axes.Subgroups)
            {
                sum[subgroup] += waiting[subgroup] * own[subgroup];
                people[subgroup] += waiting[subgroup];
            }
        }
        Value atFirst = After(daysToPool);
        return scope.Axes.Each(subgroup => people[subgroup] > 0 ? sum[subgroup] / people[subgroup] : atFirst[subgroup]);
    }
}
