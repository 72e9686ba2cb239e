namespace SvEir.Host.Rollout;

/// <summary>Enters the people of the first day in a register. Those who have had a dose stand at the front of their line.</summary>
internal sealed class PriorDoses
{
    private readonly PlanOutline outline;
    private readonly int[] gapDays;
    private readonly RegisterRules people;

    /// <summary>By age: the share that has had any dose.</summary>
    private readonly double[] covered;

    private readonly ILookup<int, PriorCohort> byDay;

    public PriorDoses(PlanOutline outline, int[] gapDays, RegisterRules people)
    {
        (this.outline, this.gapDays, this.people) = (outline, gapDays, people);
        covered = [.. Enumerable.Range(0, outline.Subgroups).Select(age => people.Prior.Sum(prior => prior.Share[age]))];
        byDay = people.Prior.SelectMany(CohortsOf).ToLookup(cohort => cohort.Day);
        EarliestDay = byDay.Select(cohorts => cohorts.Key).Append(0).Min();
    }

    public int EarliestDay { get; }

    public void Enter(Bookshelf shelf, PoolMoves moves)
    {
        for (int age = 0; age < outline.Subgroups; age++)
        {
            for (int piece = 0; piece < shelf.Pieces.Count(age); piece++)
            {
                shelf.Add(Origin.Unvaccinated.Dose, age, piece, people.Population[age] * shelf.Pieces.Overlap(age, piece, covered[age], 1));
            }
        }
        for (int day = EarliestDay; day < 0; day++)
        {
            shelf.TurnTo(day);
            foreach (PriorCohort cohort in byDay[day])
            {
                double[] dosed = PeopleOf(cohort);
                Enter(cohort, dosed, shelf);
                if (!AwaitsEffect(cohort))
                {
                    moves.AddUnprotected(cohort.Dose, dosed);
                }
            }
        }
    }

    /// <summary>Those whose dose has yet to take effect are also in the book of the dose before, promised to leave it.</summary>
    private IEnumerable<PriorCohort> CohortsOf(PriorDose prior)
    {
        for (int day = prior.FirstDay; day <= prior.LastDay; day++)
        {
            var cohort = new PriorCohort(prior, prior.Dose, day, NextTakesEffect: null);
            yield return cohort;
            while (AwaitsEffect(cohort))
            {
                DoseOutline dose = outline.Doses[cohort.Dose];
                cohort = new PriorCohort(prior, cohort.Dose - 1, cohort.Day - gapDays[cohort.Dose], cohort.Day + dose.Delay);
                yield return cohort;
            }
        }
    }

    private bool AwaitsEffect(PriorCohort cohort) => outline.Doses[cohort.Dose] is { IsLater: true } dose && cohort.Day + dose.Delay >= 0;

    private double[] PeopleOf(PriorCohort cohort)
    {
        int days = cohort.Prior.LastDay - cohort.Prior.FirstDay + 1;
        return [.. people.Population.Zip(cohort.Prior.Share, (all, share) => all * share / days)];
    }

    private void Enter(PriorCohort cohort, double[] byAge, Bookshelf shelf)
    {
        if (shelf.Books[cohort.Dose] is not { } book)
        {
            return;
        }
        Promised? pending = cohort.NextTakesEffect is { } day ? book.Pending(cohort.Dose + 1, day) : null;
        bool isSettled = !AwaitsEffect(cohort);
        for (int age = 0; age < outline.Subgroups; age++)
        {
            for (int piece = 0; covered[age] > 0 && piece < shelf.Pieces.Count(age); piece++)
            {
                double ofCovered = shelf.Pieces.Overlap(age, piece, 0, covered[age]) / covered[age];
                double dosed = byAge[age] * ofCovered;
                if (pending is null)
                {
                    book.Add(age, piece, dosed, arePrior: isSettled);
                }
                else
                {
                    book.AddServed(pending, age, piece, dosed);
                }
                if (isSettled)
                {
                    shelf.SettleTake(cohort.Dose, age, piece, dosed, arePrior: true);
                }
            }
        }
    }

    private readonly record struct PriorCohort(PriorDose Prior, int Dose, int Day, int? NextTakesEffect);
}
