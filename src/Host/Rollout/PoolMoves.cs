namespace SvEir.Host.Rollout;

/// <summary>Lets doses take effect in a register's books, and writes into the plan what share of each pool moves.</summary>
internal sealed class PoolMoves(PlanOutline outline, PlanRules rules, DoseBook?[] books, double[] plan)
{
    /// <summary>Fewer people than this are what rounding leaves of nobody.</summary>
    private const double Nobody = 1e-9;

    private readonly double[] all = new double[outline.Subgroups], due = new double[outline.Subgroups];
    private readonly double[] gone = new double[outline.Subgroups];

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
        foreach (ScheduleOutline schedule in outline.Schedules)
        {
            if (schedule.Newcomers is { } newcomers)
            {
                AddUnprotected(schedule.FirstDose, newcomers.On(day, plan));
            }
        }
    }

    /// <summary>Of some people with no earlier protection, by age, notes those who have had a dose in vain.</summary>
    public void AddUnprotected(int dose, ReadOnlySpan<double> people)
    {
        int schedule = outline.Doses[dose].Schedule;
        if (rules.Schedules[schedule].Take is not { } take)
        {
            return;
        }
        double[] failed = books[outline.UnprotectedBook(schedule)]!.Held.Today;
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
        for (int book = 0; book < outline.Doses.Length; book++)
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
        Promised promised = book.Redeem(dose, day);
        if (book.Responses is { } responses)
        {
            foreach ((Protector protector, double[] some) in responses.Take(promised, book.Dosed))
            {
                books[protector.Book]!.Held.AddOn(protector.Day, ByAge(some, book.Columns, sign: -1));
                Respond(from, dose, day, protector, some);
            }
        }
        else if (rules.Schedules[outline.Doses[dose].Schedule].Take is not null)
        {
            double[] shares = new double[book.Columns.Count];
            foreach (int dosedOn in book.Dosed.Days)
            {
                if (promised.SharesOf(dosedOn, book.Dosed, shares))
                {
                    double[] some = [.. shares.Select((share, column) => share * book.Dosed.Cohort(dosedOn, column))];
                    Respond(from, dose, day, new Protector(from, dosedOn), some);
                }
            }
        }
        promised.Leave(book.Dosed);
    }

    /// <summary>Settles what protects some people, by the columns of the book that they leave, once a dose has taken effect.</summary>
    private void Respond(int from, int dose, int day, Protector before, double[] people)
    {
        DoseOutline given = outline.Doses[dose];
        if (rules.Schedules[given.Schedule].Take is not { } take)
        {
            return;
        }
        Columns columns = books[from]!.Columns;
        double[] responders = new double[people.Length], failures = new double[people.Length];

        // A later dose works in just those in whom the one before did.
        double again = before.Book == from ? 1 : 0;
        for (int age = 0; age < columns.Ages; age++)
        {
            for (int column = columns.StartOf(age); column < columns.StartOf(age + 1); column++)
            {
                responders[column] = people[column] * (given.IsLater ? again : take[age]);
                failures[column] = people[column] - responders[column];
            }
        }
        int dosedOn = day - given.Delay;
        Record(dose, dosedOn, new Protector(dose, dosedOn), responders, columns);
        Record(dose, dosedOn, before.AsOf(day, outline), failures, columns);
    }

    private void Record(int dose, int dosedOn, Protector protector, double[] people, Columns from)
    {
        if (!people.AsSpan().ContainsAnyExcept(0))
        {
            return;
        }
        books[protector.Book]?.Held.AddOn(protector.Day, ByAge(people, from, sign: 1));
        if (books[dose] is not { } book)
        {
            return;
        }
        double[] row = book.Responses!.Of(dosedOn, protector);
        for (int age = 0; age < from.Ages; age++)
        {
            for (int piece = 0; piece < from.Pieces.Count(age); piece++)
            {
                for (int column = from.StartOf(age, piece); column < from.StartOf(age, piece + 1); column++)
                {
                    book.Columns.Add(row, age, piece, people[column]);
                }
            }
        }
    }

    /// <summary>It holds until the next call.</summary>
    private double[] ByAge(double[] people, Columns columns, int sign)
    {
        Array.Clear(due);
        for (int age = 0; age < due.Length; age++)
        {
            for (int column = columns.StartOf(age); column < columns.StartOf(age + 1); column++)
            {
                due[age] += sign * people[column];
            }
        }
        return due;
    }
}
