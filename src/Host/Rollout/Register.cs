using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>
/// The roll of a campaign in which people join queues as it goes on: by finishing a schedule, by being born or ageing, or because a tier
/// opens. It follows expected numbers of people, and only first doses are whole.
/// </summary>
internal sealed class Register : Roll
{
    private readonly PlanOutline outline;
    private readonly PlanRules rules;
    private readonly TierStretches[] stretches;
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
        (stretches, turnover) = (people.Stretches, people.Turnover);
        (waiting, given) = (new long[outline.Ages], new long[outline.Ages]);
        (weights, due) = (new double[outline.Ages], new double[outline.Ages]);
        precedents = [.. Enumerable.Range(0, outline.Schedules.Length).Select(PrecedentsOf)];
        pieces = PiecesOfLines();
        var history = new PriorDoses(outline, rules.GapDays, people);
        EarliestDay = history.EarliestDay;
        shelf = new Bookshelf(outline, rules, pieces, EarliestDay - 1);
        moves = new PoolMoves(outline, rules, shelf.Books, plan);
        history.Enter(shelf, moves);
    }

    public override int EarliestDay { get; }

    public override void BeginDay(int day)
    {
        today = day;
        if (turnover is not null && day >= turnover.FirstDay)
        {
            shelf.Age(turnover.StayingOn(day), turnover.OlderOn(day));
        }
        shelf.TurnTo(day);
    }

    public override void EndDay(int day)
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

    public override bool AnyoneWaits(int schedule)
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

    public override bool HoldsBack(int schedule) => precedents[schedule].Any(earlier => AnyoneWaits(earlier.Schedule, earlier.Queue));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<long> Waiting(int schedule, int queue, out long total)
    {
        DoseQueue members = outline.Queues[queue];
        Span<long> people = waiting.AsSpan(0, members.Ages.Length);
        people.Clear();
        total = 0;
        foreach (Origin origin in outline.Schedules[schedule].Origins)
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
    public override void GiveFirstDoses(int schedule, int queue, int day, ReadOnlySpan<long> people)
    {
        DoseQueue members = outline.Queues[queue];
        ScheduleOutline course = outline.Schedules[schedule];
        DoseOutline dose = outline.Doses[course.FirstDose];
        Span<long> left = given.AsSpan(0, people.Length);
        people.CopyTo(left);
        foreach (Origin origin in course.Origins)
        {
            Candidates candidates = CandidatesFor(schedule, origin);
            bool areNew = origin == Origin.Unvaccinated;
            double[]? pending = areNew ? null : candidates.Book.PendingRow(course.FirstDose, day + dose.Delay);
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
    public override (double People, bool AreAll) GiveLaterDoses(int dose, int dosedOn, int day, double affordable)
    {
        DoseBook book = shelf[dose - 1];
        shelf.NoteServedBefore(dose - 1, dosedOn);
        var cohort = new Candidates(book, book.Dosed.UpTo(dosedOn), Uptake: null);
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

        double[] pending = book.PendingRow(dose, day + outline.Doses[dose].Delay);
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
        int bands = candidates.BandsAt(place.Age);
        double people = 0;
        for (int piece = place.FirstPiece; piece < place.EndPiece; piece++)
        {
            int first = candidates.Book.Columns.StartOf(place.Age, piece);
            for (int column = first; column < first + bands; column++)
            {
                people += candidates.Book.Free(candidates.People, column);
            }
        }
        return people;
    }

    /// <summary>Gives a dose to a share of the candidates in some place.</summary>
    /// <param name="pending">Null for the unvaccinated, who have no protection to keep until it takes effect.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Give(int dose, in Candidates candidates, Standing place, double share, double[]? pending)
    {
        DoseBook book = candidates.Book;
        int bands = candidates.BandsAt(place.Age);
        for (int piece = place.FirstPiece; piece < place.EndPiece; piece++)
        {
            int first = book.Columns.StartOf(place.Age, piece);
            double dosed = 0;
            for (int column = first; column < first + bands; column++)
            {
                double people = share * book.Free(candidates.People, column);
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
        foreach (Origin origin in outline.Schedules[schedule].Origins)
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

    private Candidates CandidatesFor(int schedule, Origin origin)
    {
        DoseBook book = shelf[origin.Dose];
        return new Candidates(book, book.Dosed.UpTo(today - origin.WaitDays), shelf.UptakeAmong(origin, schedule));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Standing PlaceOf(DoseQueue queue, int member)
    {
        (int age, TierStretches stretch) = (queue.Ages[member], stretches[today]);
        return new Standing(age, pieces.Below(age, stretch.From[queue.Start + member]), pieces.Below(age, stretch.To[queue.Start + member]));
    }

    private Standing WholeOf(int age) => new(age, 0, pieces.Count(age));

    /// <summary>Cuts each age group's line wherever a tier ends on any day.</summary>
    private Partition PiecesOfLines()
    {
        TierStretches[] layouts = [.. stretches.Distinct()];
        int[] ages = [.. outline.Queues.SelectMany(queue => queue.Ages)];
        ILookup<int, int> members = Enumerable.Range(0, ages.Length).ToLookup(member => ages[member]);
        return new Partition(outline.Ages, age => layouts.SelectMany(layout => members[age].Select(member => layout.To[member])));
    }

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
    /// <param name="Uptake">By age; null if all accept.</param>
    private readonly record struct Candidates(DoseBook Book, Ledger.Remainder People, double[]? Uptake)
    {
        /// <summary>How many bands accept.</summary>
        public int BandsAt(int age) => Uptake is null ? Book.Columns.Bands.Count(age) : Book.Columns.Bands.Below(age, Uptake[age]);
    }
}
