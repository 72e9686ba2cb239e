namespace SvEir.Host.Rollout;

/// <summary>Lets doses take effect in a register's books, and writes into the plan what share of each pool moves.</summary>
internal sealed class PoolMoves(PlanOutline outline, PlanRules rules, DoseBook?[] books, double[] plan)
{
    /// <summary>Fewer people than this are what rounding leaves of nobody.</summary>
    private const double Nobody = 1e-9;

    private readonly double[] all = new double[outline.Ages], due = new double[outline.Ages], gone = new double[outline.Ages];

    public void Advance(int day)
    {
        foreach ((int book, BookOutline pools) in outline.Books.Index())
        {
            for (int pool = 0; pool < pools.Endings.Length; pool++)
            {
                EndPhase(books[book]!, pools.Pools[pool], pools.Pools[pool + 1], day, pools.Endings[pool].On(day, plan));
            }
        }
        for (int dose = 0; dose < outline.Doses.Length; dose++)
        {
            TakeEffect(dose, day);
        }
        foreach ((int schedule, ScheduleOutline given) in outline.Schedules.Index())
        {
            if (given.Newcomers is { } newcomers && books[outline.UnprotectedBook(schedule)] is not null)
            {
                AddUnprotected(schedule, newcomers.On(day, plan));
            }
        }
    }

    /// <summary>Of some people with no earlier protection, by age, notes those in whom a schedule fails.</summary>
    public void AddUnprotected(int schedule, ReadOnlySpan<double> people)
    {
        double[] failed = books[outline.UnprotectedBook(schedule)]!.Failures[schedule].Today;
        double[] take = rules.Schedules[schedule].Take!;
        for (int age = 0; age < people.Length; age++)
        {
            failed[age] += people[age] * (1 - take[age]);
        }
    }

    private static double ShareOf(double some, double people, double ofNobody) =>
        people > Nobody ? Math.Clamp(some / people, 0, 1) : ofNobody;

    private void EndPhase(DoseBook book, int begins, int ends, int day, Span<double> shares)
    {
        book.CountProtected(day - begins - 1, all);
        book.CountProtected(day - ends, due);
        book.CountProtected(day - ends - 1, gone);
        for (int age = 0; age < shares.Length; age++)
        {
            shares[age] = ShareOf(due[age] - gone[age], all[age] - gone[age], ofNobody: 1);
        }
    }

    /// <summary>Each share holds its pool's people until they have moved.</summary>
    private void TakeEffect(int dose, int day)
    {
        if (!IsPending(dose, day))
        {
            return;
        }
        PoolDraw[] draws = outline.Doses[dose].Draws;
        foreach (PoolDraw draw in draws)
        {
            for (int pool = 0; pool < draw.Shares.Length; pool++)
            {
                CountPool(draw.Book, pool, day, draw.Shares[pool].On(day, plan));
            }
        }

        // A schedule's earlier failures must move before today's join them.
        int schedule = outline.Doses[dose].Schedule;
        foreach (int book in Enumerable.Range(0, outline.Doses.Length).OrderBy(book => outline.Doses[book].Schedule != schedule))
        {
            if (books[book]?.IsPending(dose, day) == true)
            {
                Move(book, dose, day);
            }
        }
        foreach (PoolDraw draw in draws)
        {
            for (int pool = 0; pool < draw.Shares.Length; pool++)
            {
                CountPool(draw.Book, pool, day, all);
                Span<double> shares = draw.Shares[pool].On(day, plan);
                for (int age = 0; age < shares.Length; age++)
                {
                    shares[age] = ShareOf(shares[age] - all[age], shares[age], ofNobody: 0);
                }
            }
        }
    }

    private bool IsPending(int dose, int day)
    {
        foreach (DoseBook? book in books)
        {
            if (book?.IsPending(dose, day) == true)
            {
                return true;
            }
        }
        return false;
    }

    private void CountPool(int book, int pool, int day, Span<double> people)
    {
        int[] pools = outline.Books[book].Pools;
        books[book]!.CountProtected(day - pools[pool], people);
        if (pool + 1 == pools.Length)
        {
            return;
        }
        books[book]!.CountProtected(day - pools[pool + 1], gone);
        for (int age = 0; age < people.Length; age++)
        {
            people[age] -= gone[age];
        }
    }

    private void Move(int from, int dose, int day)
    {
        DoseBook book = books[from]!;
        double[] people = book.Redeem(dose, day);
        int schedule = outline.Doses[dose].Schedule;
        bool startsSchedule = !outline.Doses[dose].IsLater;
        if (startsSchedule && book.Take is not null)
        {
            MoveFailures(outline.Doses[from].Schedule, schedule, book, people, day);
        }
        Leave(book, book.Dosed, people, startsSchedule ? schedule : null, book.Take);
    }

    /// <summary>Those of the people in whom their last schedule failed are in other books, each of which gives the same share.</summary>
    private void MoveFailures(int failed, int started, DoseBook from, double[] people, int day)
    {
        DoseBook[] holders = [.. books.OfType<DoseBook>().Where(book => book.Failures.ContainsKey(failed))];
        double[] shares = new double[outline.Ages], moving = new double[outline.Ages];
        for (int age = 0; age < shares.Length; age++)
        {
            double dosed = 0, held = 0;
            for (int column = from.Columns.StartOf(age); column < from.Columns.StartOf(age + 1); column++)
            {
                dosed += people[column];
            }
            foreach (DoseBook holder in holders)
            {
                held += holder.Failures[failed].UpTo(day)[age];
            }
            shares[age] = ShareOf(dosed * (1 - from.Take![age]), held, ofNobody: 0);
        }
        foreach (DoseBook holder in holders)
        {
            Ledger.Remainder held = holder.Failures[failed].UpTo(day);
            for (int age = 0; age < moving.Length; age++)
            {
                moving[age] = shares[age] * held[age];
            }
            Leave(holder, holder.Failures[failed], moving, started, present: null);
        }
    }

    /// <summary>Takes people out of one of a book's ledgers. Those in whom a new schedule fails stay in the book, as its failures.</summary>
    /// <param name="present">By age: the share of them whose protection is this book's; null for all.</param>
    private void Leave(DoseBook book, Ledger ledger, double[] people, int? started, double[]? present)
    {
        if (started is not { } schedule || rules.Schedules[schedule].Take is not { } take)
        {
            for (int column = 0; column < people.Length; column++)
            {
                ledger.RemoveOldest(column, people[column]);
            }
            return;
        }
        for (int age = 0; age < due.Length; age++)
        {
            due[age] = (present?[age] ?? 1) * (1 - take[age]);
        }
        ledger.MoveOldest(people, book.Failures[schedule], due);
    }
}
