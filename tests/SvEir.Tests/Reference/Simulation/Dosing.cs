using SvEir.Tests.Reference.Planning;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>Carries out the plan on the people who are there.</summary>
internal sealed class Dosing(Setup setup, Population people, Draws draws)
{
    private readonly Model model = setup.Model;

    public void RunDay(int day)
    {
        if (setup.Schedules.Length == 0)
        {
            return;
        }
        MovePools(setup.Pools.Passing[day], Cohort.Pooled);
        var followed = people.Where(cohort => ClockRuns(cohort) && cohort.DoseDay != Cohort.Pooled);
        people.Apply(followed.Select(each => new Move(each.Cohort, each.Cohort.AtEndOf(day, setup), each.People)));
        foreach (Dose dose in setup.Doses)
        {
            MovePools(setup.Pools.Effects[(day, dose)], day - dose.OnsetDays);
        }
        foreach (Schedule schedule in setup.Schedules)
        {
            if (schedule is { IsPlain: true, First.Next: { } second })
            {
                StartSecondDoses(second, day - second.OnsetDays);
            }
            GiveFirstDoses(schedule, day);
        }
    }

    private bool KeepsTime(Cohort cohort) => model.KeepsTime.Contains(cohort.Compartment!);

    private bool ClockRuns(Cohort cohort) => cohort.Level.Dose is not null && KeepsTime(cohort);

    private void MovePools(PoolMove[] moves, int doseDay)
    {
        List<Move> all = [];
        foreach (PoolMove move in moves)
        {
            bool IsIn(Cohort cohort) =>
                cohort.Level == move.Pool && KeepsTime(cohort) && (cohort.DoseDay == Cohort.Pooled || move.Pool.Dose is null);
            all.AddRange(Reached(move.People, move.Of, IsIn, cohort => cohort with { Level = move.To, DoseDay = doseDay }));
        }
        people.Apply(all);
    }

    /// <summary>Those of a plain schedule that were given on a day take effect now.</summary>
    private void StartSecondDoses(Dose second, int givenOn)
    {
        Schedule schedule = second.Schedule;
        Cohort Dosed(Cohort cohort) => cohort with { Level = second.Phases[0], DoseDay = givenOn };
        Intake[] due = [.. setup.Plan.Intakes.Where(intake => intake.Schedule == schedule && intake.Day + second.GapDays <= givenOn)];
        if (!model.FollowsCohorts)
        {
            double[] given = setup.Axes.Each(subgroup => due.Sum(intake => intake.SecondDosesOn(givenOn)[subgroup]));
            double[][] byIntake = Array.ConvertAll(due, intake => intake.WaitingOn(givenOn));
            double[] waiting = setup.Axes.Each(subgroup => byIntake.Sum(each => each[subgroup]));
            people.Apply(Reached(given, waiting, cohort => cohort.Level == schedule.Overdue && KeepsTime(cohort), Dosed));
            return;
        }
        foreach (Intake intake in due.Where(intake => intake.SecondDoses.ContainsKey(givenOn)))
        {
            bool IsWaiting(Cohort cohort) => cohort.DoseDay == intake.Day && cohort.Level.Dose == schedule.First && KeepsTime(cohort);
            double given = intake.SecondDosesOn(givenOn).Sum(), waiting = intake.WaitingOn(givenOn).Sum();
            people.Apply(Reached(setup.Axes.Each(given), setup.Axes.Each(waiting), IsWaiting, Dosed));
        }
    }

    private void GiveFirstDoses(Schedule schedule, int day)
    {
        if (setup.Plan.Intakes.Find(intake => intake.Schedule == schedule && intake.Day == day) is not { } today)
        {
            return;
        }
        bool HasNone(Cohort cohort) => cohort.Level == model.Unvaccinated && model.DosesMove.Contains(cohort.Compartment);
        double[] present = people.Sum(HasNone);
        double[] crowd = setup.IsBlind ? [.. present.Zip(today.Crowd, Math.Max)] : present;
        Cohort Dosed(Cohort cohort) => cohort with { Level = schedule.First.Phases[0], DoseDay = day };
        foreach (Move move in Reached(today.People, crowd, HasNone, Dosed))
        {
            double working = draws.Split(move.People, [schedule.Take[move.From.Subgroup]])[0];
            Cohort unprotected = move.From with { Level = schedule.Unprotected };
            people.Apply([move with { People = working }, new Move(move.From, unprotected, move.People - working)]);
        }
    }

    /// <param name="crowd">By subgroup, the people among whom the doses fall.</param>
    private List<Move> Reached(double[] doses, double[] crowd, Func<Cohort, bool> canBeMoved, Func<Cohort, Cohort> dosed)
    {
        List<Move> moves = [];
        var within = people.Where(cohort => doses[cohort.Subgroup] > 0 && canBeMoved(cohort));
        foreach (var cohorts in within.GroupBy(each => each.Cohort.Subgroup))
        {
            double[] picked = draws.Pick(doses[cohorts.Key], crowd[cohorts.Key], [.. cohorts.Select(each => each.People)]);
            moves.AddRange(cohorts.Zip(picked, (each, count) => new Move(each.Cohort, dosed(each.Cohort), count)));
        }
        return moves;
    }
}
