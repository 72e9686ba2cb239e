namespace SvEir.Host.Rollout;

/// <summary>A register's books. There is none for a dose that no other can follow.</summary>
internal sealed class Bookshelf
{
    /// <summary>
    /// How long cohorts that differ in their responses are kept apart after their last wait and phase, if people age. Ageing them all for
    /// ever would make a plan's time grow as its days squared.
    /// </summary>
    private const int SpareDays = 90;

    private readonly PlanOutline outline;
    private readonly PlanRules rules;
    private readonly Columns ages;
    private readonly DoseBook unvaccinated;

    /// <summary>For each dose: the most days since it that make any difference.</summary>
    private readonly int[] horizons;

    /// <summary>For each dose: everyone who had it before this day has had the next of its schedule.</summary>
    private readonly int[] servedBefore;

    private long numbers;
    private int today;

    /// <param name="firstDay">A day by which nobody had a dose.</param>
    public Bookshelf(PlanOutline outline, PlanRules rules, Partition pieces, int firstDay)
    {
        (this.outline, this.rules, Pieces) = (outline, rules, pieces);
        ages = Columns.ByAge(outline.Subgroups, pieces.LifeCourse);
        unvaccinated = Open(ColumnsOf(Origin.Unvaccinated.Dose), firstDay, days: 1, mayFail: false);
        Books = new DoseBook?[outline.Books.Length];
        (horizons, servedBefore) = (new int[outline.Doses.Length], new int[outline.Doses.Length]);
        int allDays = outline.Days - firstDay;
        foreach ((int dose, DoseOutline given) in outline.Doses.Index())
        {
            bool hasNext = dose + 1 < outline.Doses.Length && outline.Doses[dose + 1].IsLater;
            if (hasNext || outline.Books[dose].Pools.Length > 0)
            {
                horizons[dose] = HorizonOf(dose) ?? allDays;
                servedBefore[dose] = hasNext ? firstDay : int.MaxValue;
                int days = hasNext ? allDays : Math.Min(allDays, horizons[dose]);
                bool mayFail = rules.Schedules[given.Schedule].Take is not null;
                Books[dose] = Open(ColumnsOf(dose), firstDay, days, mayFail, ServesOutOfTurn(dose));
            }
        }
        for (int schedule = 0; schedule < outline.Schedules.Length; schedule++)
        {
            int book = outline.UnprotectedBook(schedule);
            if (outline.Books[book].Pools.Length > 0)
            {
                Books[book] = Open(ages, firstDay, days: 1, mayFail: false);
            }
        }
    }

    public Partition Pieces { get; }

    /// <summary>As in <see cref="PlanOutline.Books"/>.</summary>
    public DoseBook?[] Books { get; }

    public DoseBook this[int dose] => dose == Origin.Unvaccinated.Dose ? unvaccinated : Books[dose]!;

    /// <summary>Whether the people in each column of an origin's book accept a schedule. Nobody is asked twice by the same one.</summary>
    public bool[] Accepting(Origin origin, int schedule) =>
        this[origin.Dose].Columns.Accepting(UptakeAmong(origin.Dose, schedule), asksOnlyPrior: IsOwn(origin.Dose, schedule));

    /// <summary>Notes people who have a dose today, or who join the unvaccinated.</summary>
    public void Add(int dose, int age, int piece, double people, bool arePrior = false)
    {
        DoseBook? book = dose == Origin.Unvaccinated.Dose ? unvaccinated : Books[dose];
        book?.Add(age, piece, people, arePrior);
    }

    /// <summary>Notes in whom a dose works, of people with no earlier protection who have just been added.</summary>
    public void SettleTake(int dose, int age, int piece, double people, bool arePrior = false)
    {
        if (Books[dose] is not { Responses: { } responses } book)
        {
            return;
        }
        int schedule = outline.Doses[dose].Schedule;
        double responders = people * rules.Schedules[schedule].Take![age];
        var nothing = new Protector(outline.UnprotectedBook(schedule), 0);
        book.Held.Today[age] += responders;
        book.Columns.Add(responses.Of(today, new Protector(dose, today)), age, piece, responders, arePrior);
        book.Columns.Add(responses.Of(today, nothing), age, piece, people - responders, arePrior);
    }

    public void NoteServedBefore(int dose, int day) => servedBefore[dose] = day;

    /// <summary>Time makes no difference to the unvaccinated and the unprotected, so their books stay on one day.</summary>
    public void TurnTo(int day)
    {
        today = day;
        for (int dose = 0; dose < outline.Doses.Length; dose++)
        {
            if (Books[dose] is { } book)
            {
                book.NextDay(firstNeeded: Math.Min(day - horizons[dose], servedBefore[dose]));
                book.Responses?.MergeInto(book.Dosed.FirstDay, day, outline);
            }
        }
    }

    public void Age(Turnover turnover, int day)
    {
        unvaccinated.Age(turnover, day);
        foreach (DoseBook? book in Books)
        {
            book?.Age(turnover, day);
        }
    }

    private IEnumerable<(int Schedule, Origin Origin)> FollowersOf(int dose) =>
        from schedule in outline.Schedules.Index()
        from origin in schedule.Item.Origins
        where origin.Dose == dose
        select (schedule.Index, origin);

    private bool IsOwn(int dose, int schedule) => dose != Origin.Unvaccinated.Dose && outline.Doses[dose].Schedule == schedule;

    /// <summary>By age; null if a schedule has nobody to ask among the people of a dose.</summary>
    private double[]? UptakeAmong(int dose, int schedule)
    {
        bool hasAskedAll = IsOwn(dose, schedule) && rules.Register!.Prior.All(prior => prior.Dose != dose);
        return hasAskedAll ? null : rules.Schedules[schedule].Uptake;
    }

    private Columns ColumnsOf(int dose)
    {
        IEnumerable<int> followers = FollowersOf(dose).Select(follower => follower.Schedule);
        int[] asking = [.. followers.Where(schedule => UptakeAmong(dose, schedule) is not null)];
        double[][] uptakes = Array.ConvertAll(asking, schedule => rules.Schedules[schedule].Uptake!);
        var bands = new Partition(outline.Subgroups, Pieces.LifeCourse, age => uptakes.Select(uptake => uptake[age]));
        return new Columns(Pieces, bands, setsPriorApart: asking.Any(schedule => IsOwn(dose, schedule)));
    }

    /// <summary>
    /// The oldest of a column are served first, and usually leave first. But people may start with a later dose that has yet to take
    /// effect; one booster may act sooner than another; and those who have had one may age into a column where older cohorts have not.
    /// </summary>
    private bool ServesOutOfTurn(int dose)
    {
        bool IsOnItsWay(PriorDose prior) => prior.Dose > dose && IsOwn(prior.Dose, outline.Doses[dose].Schedule)
            && prior.LastDay + outline.Doses[prior.Dose].Delay >= 0;
        int[] delays = [.. FollowersOf(dose).Select(follower => outline.Doses[outline.Schedules[follower.Schedule].FirstDose].Delay)];
        bool ageMeanwhile = Pieces.LifeCourse > 1 && delays.Any(delay => delay > 0);
        return rules.Register!.Prior.Any(IsOnItsWay) || delays.Distinct().Count() > 1 || ageMeanwhile;
    }

    /// <summary>Whether a schedule works in the same share of every cohort, and leaves the rest with no protection.</summary>
    private bool RespondAlike(int schedule)
    {
        if (rules.Schedules[schedule].Take is not { } take)
        {
            return true;
        }
        bool isSameThroughLife = take.Chunk(Pieces.LifeCourse).All(life => life.Distinct().Count() == 1);
        return isSameThroughLife && outline.Schedules[schedule].Origins.All(origin => origin == Origin.Unvaccinated);
    }

    /// <summary>Null if cohorts have their own responses and nobody ages: they then empty in turn, and cost little to keep.</summary>
    private int? HorizonOf(int dose)
    {
        DoseOutline given = outline.Doses[dose];
        bool mayFail = rules.Schedules[given.Schedule].Take is not null;
        if (mayFail && rules.Register!.Turnover is null)
        {
            return null;
        }
        IEnumerable<int> waits = FollowersOf(dose).Select(follower => follower.Origin.WaitDays);
        return outline.Books[dose].Pools.Concat(waits).Append(given.Delay).Max() + 1 + (RespondAlike(given.Schedule) ? 0 : SpareDays);
    }

    /// <param name="days">The most that it will keep.</param>
    private DoseBook Open(Columns columns, int firstDay, int days, bool mayFail, bool servesOutOfTurn = false)
    {
        int ledgers = (mayFail ? 3 : 1) + (servesOutOfTurn ? 1 : 0);
        numbers += (long)columns.Count * days * ledgers;
        if (numbers > PlanOutline.MaxNumbers)
        {
            throw new InputException(
                outline.Place, $"following who waits for a dose needs more than the limit of {PlanOutline.MaxNumbers:N0} numbers. " +
                "Use fewer days or groups, or fewer different values of uptake among the ages.");
        }
        bool mayHold = rules.Schedules.Any(schedule => schedule.Take is not null);
        return new DoseBook(columns, ages, firstDay, mayFail, mayHold, servesOutOfTurn);
    }
}
