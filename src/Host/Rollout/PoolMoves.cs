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
        double[] responders = book.Responders is { } ledger ? RespondersAmong(people, book.Dosed, ledger) : people;
        DoseOutline given = outline.Doses[dose];
        int? started = given.IsLater ? null : given.Schedule;
        if (started is not null && book.Responders is not null)
        {
            MoveFailures(outline.Doses[from].Schedule, given.Schedule, FailuresAmong(people, responders, book.Columns), day);
        }
        Leave(book, book.Responders ?? book.Dosed, responders, started);
        if (book.Responders is not null)
        {
            book.Dosed.RemoveOldest(people);
        }
        if (books[dose]?.Responders is { } arrivals)
        {
            // A later dose works in those in whom the first did.
            double[]? take = started is null ? null : rules.Schedules[given.Schedule].Take;
            arrivals.AddOn(day - given.Delay, Reranked(started is null ? responders : people, take, book.Columns, arrivals.Columns));
        }
    }

    private static double[] RespondersAmong(double[] people, Ledger dosed, Ledger responders) =>
        [.. people.Select((some, column) => some > 0 ? dosed.OldestIn(responders, column, some) : 0)];

    /// <summary>By age.</summary>
    private static double[] FailuresAmong(double[] people, double[] responders, Columns columns)
    {
        double[] failures = new double[columns.Ages];
        for (int age = 0; age < failures.Length; age++)
        {
            for (int column = columns.StartOf(age); column < columns.StartOf(age + 1); column++)
            {
                failures[age] += people[column] - responders[column];
            }
        }
        return failures;
    }

    /// <summary>Some people, or a share of them by age, in another book's columns.</summary>
    private static double[] Reranked(double[] people, double[]? share, Columns from, Columns to)
    {
        double[] row = new double[to.Count];
        for (int age = 0; age < from.Ages; age++)
        {
            for (int piece = 0; piece < from.Pieces.Count(age); piece++)
            {
                for (int column = from.StartOf(age, piece); column < from.StartOf(age, piece + 1); column++)
                {
                    to.Add(row, age, piece, people[column] * (share?[age] ?? 1));
                }
            }
        }
        return row;
    }

    /// <summary>People in whom their last schedule failed are in other books, each of which gives the same share.</summary>
    private void MoveFailures(int failed, int started, double[] people, int day)
    {
        DoseBook[] holders = [.. books.OfType<DoseBook>().Where(book => book.Failures.ContainsKey(failed))];
        Array.Clear(all);
        foreach (DoseBook holder in holders)
        {
            Ledger.Remainder held = holder.Failures[failed].UpTo(day);
            for (int age = 0; age < all.Length; age++)
            {
                all[age] += held[age];
            }
        }
        foreach (DoseBook holder in holders)
        {
            Ledger.Remainder held = holder.Failures[failed].UpTo(day);
            for (int age = 0; age < due.Length; age++)
            {
                due[age] = ShareOf(people[age], all[age], ofNobody: 0) * held[age];
            }
            Leave(holder, holder.Failures[failed], due, started);
        }
    }

    /// <summary>Takes people out of a book's ledger. Those in whom a new schedule fails stay in the book, as its failures.</summary>
    private void Leave(DoseBook book, Ledger ledger, double[] people, int? started)
    {
        if (started is { } schedule && rules.Schedules[schedule].Take is { } take)
        {
            ledger.MoveOldest(people, book.Failures[schedule], take);
        }
        else
        {
            ledger.RemoveOldest(people);
        }
    }
}
