namespace SvEir.Host.Rollout;

/// <summary>A register's books. There is none for a dose that no other can follow.</summary>
internal sealed class Bookshelf
{
    private readonly PlanOutline outline;
    private readonly PlanRules rules;
    private readonly DoseBook unvaccinated;

    /// <summary>For each dose: the most days since it that make any difference.</summary>
    private readonly int[] horizons;

    /// <summary>For each dose: everyone who had it before this day has had the next of its schedule.</summary>
    private readonly int[] servedBefore;

    /// <param name="firstDay">A day by which nobody had a dose.</param>
    public Bookshelf(PlanOutline outline, PlanRules rules, Partition pieces, int firstDay)
    {
        (this.outline, this.rules, Pieces) = (outline, rules, pieces);
        var uncut = Partition.Uncut(outline.Ages);
        var ages = new Columns(uncut, uncut);
        unvaccinated = new DoseBook(ColumnsOf(Origin.Unvaccinated.Dose), ages, firstDay, mayFail: false, []);
        Books = new DoseBook?[outline.Books.Length];
        (horizons, servedBefore) = (new int[outline.Doses.Length], new int[outline.Doses.Length]);
        foreach ((int dose, DoseOutline given) in outline.Doses.Index())
        {
            int[] pools = outline.Books[dose].Pools;
            bool hasNext = dose + 1 < outline.Doses.Length && outline.Doses[dose + 1].IsLater;
            if (hasNext || pools.Length > 0)
            {
                double[]? take = rules.Schedules[given.Schedule].Take;
                Books[dose] = new DoseBook(ColumnsOf(dose), ages, firstDay, mayFail: take is not null, FailingIn(dose));
                horizons[dose] = pools.Concat(FollowersOf(dose).Select(follower => follower.Origin.WaitDays)).Append(given.Delay).Max() + 1;

                // Ageing brings together cohorts in which different shares responded, so none can be merged with another.
                if (rules.Register!.Turnover is not null && take is not null && take.Distinct().Count() > 1)
                {
                    horizons[dose] = outline.Days - firstDay;
                }
                servedBefore[dose] = hasNext ? firstDay : int.MaxValue;
            }
        }
        for (int schedule = 0; schedule < outline.Schedules.Length; schedule++)
        {
            int book = outline.UnprotectedBook(schedule);
            if (outline.Books[book].Pools.Length > 0)
            {
                Books[book] = new DoseBook(ages, ages, firstDay, mayFail: false, FailingIn(book).Union([schedule]));
            }
        }
    }

    public Partition Pieces { get; }

    /// <summary>As in <see cref="PlanOutline.Books"/>.</summary>
    public DoseBook?[] Books { get; }

    public DoseBook this[int dose] => dose == Origin.Unvaccinated.Dose ? unvaccinated : Books[dose]!;

    /// <summary>By age; null if all accept, as those do who have had the same schedule before.</summary>
    public double[]? UptakeAmong(Origin origin, int schedule)
    {
        bool hadItBefore = origin != Origin.Unvaccinated && outline.Doses[origin.Dose].Schedule == schedule;
        return hadItBefore ? null : rules.Schedules[schedule].Uptake;
    }

    /// <summary>Notes people who have a dose today, or who join the unvaccinated.</summary>
    public void Add(int dose, int age, int piece, double people)
    {
        DoseBook? book = dose == Origin.Unvaccinated.Dose ? unvaccinated : Books[dose];
        book?.Columns.Add(book.Dosed.Today, age, piece, people);
    }

    /// <summary>Notes that a schedule is settled for people with no earlier protection, who have just been added.</summary>
    public void SettleTake(int dose, int age, int piece, double people)
    {
        if (Books[dose] is { Responders: { } responders } book)
        {
            book.Columns.Add(responders.Today, age, piece, people * rules.Schedules[outline.Doses[dose].Schedule].Take![age]);
        }
    }

    public void NoteServedBefore(int dose, int day) => servedBefore[dose] = day;

    /// <summary>Time makes no difference to the unvaccinated and the unprotected, so their books stay on one day.</summary>
    public void TurnTo(int day)
    {
        for (int dose = 0; dose < outline.Doses.Length; dose++)
        {
            Books[dose]?.NextDay(firstNeeded: Math.Min(day - horizons[dose], servedBefore[dose]));
        }
    }

    public void Age(ReadOnlySpan<double> staying, ReadOnlySpan<double> older)
    {
        unvaccinated.Age(staying, older);
        foreach (DoseBook? book in Books)
        {
            book?.Age(staying, older);
        }
    }

    private IEnumerable<(int Schedule, Origin Origin)> FollowersOf(int dose) =>
        from schedule in outline.Schedules.Index()
        from origin in schedule.Item.Origins
        where origin.Dose == dose
        select (schedule.Index, origin);

    private Columns ColumnsOf(int dose)
    {
        double[][] uptakes = [.. FollowersOf(dose).Select(follower => UptakeAmong(follower.Origin, follower.Schedule)).OfType<double[]>()];
        return new Columns(Pieces, new Partition(outline.Ages, age => uptakes.Select(uptake => uptake[age])));
    }

    /// <summary>The schedules with a take whose first dose draws people from a book.</summary>
    private IEnumerable<int> FailingIn(int book) =>
        from schedule in outline.Schedules.Index()
        where rules.Schedules[schedule.Index].Take is not null
        where outline.Doses[schedule.Item.FirstDose].Draws.Any(draw => draw.Book == book)
        select schedule.Index;
}
