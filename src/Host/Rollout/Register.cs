using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>
/// The roll of a campaign in which people join queues as it goes on: by finishing a schedule, by being born or ageing, or because a tier
/// opens. It follows expected numbers of people, and only first doses are whole.
/// </summary>
internal sealed class Register : IRoll
{
    private readonly PlanOutline outline;
    private readonly PlanRules rules;

    /// <summary>By day, and then for each member of a queue.</summary>
    private readonly Standing[][] standings;

    /// <summary>By schedule, origin and column.</summary>
    private readonly bool[][][] accepting;

    private readonly Turnover? turnover;
    private readonly double[] plan;
    private readonly Partition pieces;
    private readonly Bookshelf shelf;
    private readonly PoolMoves moves;
    private readonly long[] waiting, given;
    private readonly double[] weights, due;

    /// <summary>For each schedule: the schedules and queues in which nobody may be waiting if it is to open.</summary>
    private readonly (int Schedule, int Queue)[][] precedents;

    private int today;

    public Register(PlanOutline outline, PlanRules rules, RegisterRules people, double[] plan)
    {
        (this.outline, this.rules, this.plan) = (outline, rules, plan);
        turnover = people.Turnover;
        (waiting, given) = (new long[outline.Subgroups], new long[outline.Subgroups]);
        (weights, due) = (new double[outline.Subgroups], new double[outline.Subgroups]);
        precedents = [.. Enumerable.Range(0, outline.Schedules.Length).Select(PrecedentsOf)];
        int[] ages = [.. outline.Queues.SelectMany(queue => queue.Ages)];
        TierStretches[] layouts = [.. people.Stretches.Distinct()];
        pieces = PiecesOfLines(ages, layouts);
        Dictionary<TierStretches, Standing[]> known = layouts.ToDictionary(layout => layout, layout => StandingsOf(ages, layout));
        standings = Array.ConvertAll(people.Stretches, layout => known[layout]);

        var history = new PriorDoses(outline, rules.GapDays, people);
        EarliestDay = history.EarliestDay;
        shelf = new Bookshelf(outline, rules, pieces, EarliestDay - 1);
        accepting = [.. outline.Schedules.Select((course, s) => Array.ConvertAll(course.Origins, origin => shelf.Accepting(origin, s)))];
        moves = new PoolMoves(outline, rules, shelf.Books, plan);
        history.Enter(shelf, moves);
    }

    public int EarliestDay { get; }

    public void BeginDay(int day)
    {
        today = day;
        if (turnover is not null && day >= turnover.FirstDay)
        {
            shelf.Age(turnover, day);
        }
        shelf.TurnTo(day);
    }

    public void EndDay(int day)
    {
        moves.Advance(day);
        if (turnover is null || day < turnover.FirstDay)
        {
            return;
        }
        ReadOnlySpan<double> births = turnover.BirthsOn(day);
        for (int age = 0; age < births.Length; age++)
        {
            for (int piece = 0; births[age] > 0 && piece < pieces.Count(age); piece++)
            {
                shelf.Add(Origin.Unvaccinated.Dose, age, piece, births[age] * pieces.Width(age, piece));
            }
        }
    }

    public bool AnyoneWaits(int schedule)
    {
        foreach (int queue in rules.Schedules[schedule].Queues)
        {
            if (AnyoneWaits(schedule, queue))
            {
                return true;
            }
        }
        return false;
    }

    public bool HoldsBack(int schedule) => precedents[schedule].Any(earlier => AnyoneWaits(earlier.Schedule, earlier.Queue));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<long> Waiting(int schedule, int queue, out long total)
    {
        DoseQueue members = outline.Queues[queue];
        Span<long> people = waiting.AsSpan(0, members.Ages.Length);
        people.Clear();
        total = 0;
        for (int origin = 0; origin < accepting[schedule].Length; origin++)
        {
            Candidates candidates = CandidatesFor(schedule, origin);
            for (int member = 0; member < people.Length; member++)
            {
                long whole = Planner.Whole(Count(candidates, PlaceOf(members, member)));
                people[member] += whole;
                total += whole;
            }
        }
        return people;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GiveFirstDoses(int schedule, int queue, int day, ReadOnlySpan<long> people)
    {
        DoseQueue members = outline.Queues[queue];
        ScheduleOutline course = outline.Schedules[schedule];
        DoseOutline dose = outline.Doses[course.FirstDose];
        Span<long> left = given.AsSpan(0, people.Length);
        people.CopyTo(left);
        for (int origin = 0; origin < course.Origins.Length; origin++)
        {
            Candidates candidates = CandidatesFor(schedule, origin);
            bool areNew = course.Origins[origin] == Origin.Unvaccinated;
            Promised? pending = areNew ? null : candidates.Book.Pending(course.FirstDose, day + dose.Delay);
            for (int member = 0; member < left.Length; member++)
            {
                if (left[member] == 0)
                {
                    continue;
                }
                Standing place = PlaceOf(members, member);
                double all = Count(candidates, place);
                long served = Math.Min(left[member], Planner.Whole(all));
                if (served == 0)
                {
                    continue;
                }
                left[member] -= served;
                Give(course.FirstDose, candidates, place, Math.Min(1, served / all), pending);
                dose.People.On(day, plan)[place.Age] += served;
                if (areNew && course.Newcomers != dose.People)
                {
                    course.Newcomers!.Value.On(day, plan)[place.Age] += served;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double People, bool AreAll) GiveLaterDoses(int dose, int dosedOn, int day, double affordable)
    {
        DoseBook book = shelf[dose - 1];
        shelf.NoteServedBefore(dose - 1, dosedOn);
        var cohort = new Candidates(book, book.UpTo(dosedOn), Accepting: null);
        bool isPlain = outline.Schedules[outline.Doses[dose].Schedule].IsPlain;
        double total = 0;
        for (int age = 0; age < due.Length; age++)
        {
            due[age] = Count(cohort, WholeOf(age));
            total += isPlain ? Planner.Whole(due[age]) : due[age];
        }
        if (total < Planner.Slack)
        {
            return (0, true);
        }
        bool areAll = total <= affordable + Planner.Slack;
        double served = areAll ? total : Planner.Whole(affordable);
        if (served == 0)
        {
            return (0, false);
        }
        if (isPlain)
        {
            SplitDue((long)served);
        }

        Promised pending = book.Pending(dose, day + outline.Doses[dose].Delay);
        Span<double> record = outline.Doses[dose].People.On(day, plan);
        for (int age = 0; age < due.Length; age++)
        {
            double people = isPlain ? given[age] : due[age] * (served / total);
            if (people > 0)
            {
                Give(dose, cohort, WholeOf(age), Math.Min(1, people / due[age]), pending);
                record[age] += people;
            }
        }
        return (served, areAll);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Count(in Candidates candidates, Standing place)
    {
        Columns columns = candidates.Book.Columns;
        double people = 0;
        int end = columns.StartOf(place.Age, place.EndPiece);
        for (int column = columns.StartOf(place.Age, place.FirstPiece); column < end; column++)
        {
            people += candidates[column];
        }
        return people;
    }

    /// <summary>Gives a dose to a share of the candidates in some place.</summary>
    /// <param name="pending">Null for the unvaccinated, who have no protection to keep until it takes effect.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Give(int dose, in Candidates candidates, Standing place, double share, Promised? pending)
    {
        DoseBook book = candidates.Book;
        for (int piece = place.FirstPiece; piece < place.EndPiece; piece++)
        {
            double dosed = 0;
            int end = book.Columns.StartOf(place.Age, piece + 1);
            for (int column = book.Columns.StartOf(place.Age, piece); column < end; column++)
            {
                double people = share * candidates[column];
                dosed += people;
                if (pending is null)
                {
                    book.Dosed.RemoveOldest(column, people);
                }
                else
                {
                    book.Promise(pending, column, people);
                }
            }
            shelf.Add(dose, place.Age, piece, dosed);
            if (pending is null)
            {
                shelf.SettleTake(dose, place.Age, piece, dosed);
            }
        }
    }

    private void SplitDue(long doses)
    {
        for (int age = 0; age < due.Length; age++)
        {
            waiting[age] = Planner.Whole(due[age]);
        }
        if (doses == waiting.Sum())
        {
            waiting.CopyTo(given, 0);
            return;
        }
        DoseSplit.InProportion(doses, waiting, weights, given);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AnyoneWaits(int schedule, int queue)
    {
        DoseQueue members = outline.Queues[queue];
        for (int origin = 0; origin < accepting[schedule].Length; origin++)
        {
            Candidates candidates = CandidatesFor(schedule, origin);
            for (int member = 0; member < members.Ages.Length; member++)
            {
                if (Planner.Whole(Count(candidates, PlaceOf(members, member))) > 0)
                {
                    return true;
                }
            }
        }
        return false;
    }

    private Candidates CandidatesFor(int schedule, int origin)
    {
        (int dose, int waitDays) = outline.Schedules[schedule].Origins[origin];
        return new Candidates(shelf[dose], shelf[dose].UpTo(today - waitDays), accepting[schedule][origin]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Standing PlaceOf(DoseQueue queue, int member) => standings[today][queue.Start + member];

    private Standing WholeOf(int age) => new(age, 0, pieces.Count(age));

    /// <summary>Cuts each age group's line wherever a tier ends on any day.</summary>
    /// <param name="ages">Of each member of a queue.</param>
    private Partition PiecesOfLines(int[] ages, TierStretches[] layouts)
    {
        ILookup<int, int> members = Enumerable.Range(0, ages.Length).ToLookup(member => ages[member]);
        IEnumerable<double> Ends(int age) => layouts.SelectMany(layout => members[age].Select(member => layout.To[member]));
        return new Partition(outline.Subgroups, turnover?.LifeCourse ?? 1, Ends);
    }

    private Standing[] StandingsOf(int[] ages, TierStretches layout) =>
        [.. ages.Select((age, member) => new Standing(age, pieces.Below(age, layout.From[member]), pieces.Below(age, layout.To[member])))];

    private (int Schedule, int Queue)[] PrecedentsOf(int schedule)
    {
        HashSet<int> own = [.. outline.Schedules[schedule].Origins.Select(origin => origin.Dose)];
        int[] rivals = [.. Enumerable.Range(0, outline.Schedules.Length)
            .Where(other => outline.Schedules[other].Origins.Any(origin => own.Contains(origin.Dose)))];
        return [..
            from queue in outline.Schedules[schedule].OpensAfter
            from rival in rivals.Where(other => rules.Schedules[other].Queues.Contains(queue)).DefaultIfEmpty(schedule)
            select (rival, queue)];
    }

    /// <summary>Some neighbouring pieces of an age group's line.</summary>
    private readonly record struct Standing(int Age, int FirstPiece, int EndPiece);

    /// <summary>The people of a book who have waited long enough for a dose.</summary>
    /// <param name="Accepting">By column; null if all accept.</param>
    private readonly record struct Candidates(DoseBook Book, Ledger.Remainder People, bool[]? Accepting)
    {
        public double this[int column]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => Accepting is null || Accepting[column] ? Book.Free(People, column) : 0;
        }
    }
}
