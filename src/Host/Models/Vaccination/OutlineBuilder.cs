using SvEir.Host.Models.Graphs;
using SvEir.Host.Rollout;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Vaccination;

/// <summary>Works out how the schedules' doses lead to one another, where pools begin, and where each result goes in a plan.</summary>
internal sealed class OutlineBuilder
{
    private readonly Compiler compiler;
    private readonly Schedule[] schedules;
    private readonly bool hasTurnover;
    private readonly (int Schedule, ScheduledDose Dose)[] doses;
    private readonly Origin[][] origins;
    private readonly int[][] pools;
    private int length;

    public OutlineBuilder(Compiler compiler, Schedule[] schedules, bool hasTurnover)
    {
        (this.compiler, this.schedules, this.hasTurnover) = (compiler, schedules, hasTurnover);
        doses = [.. schedules.SelectMany((schedule, index) => schedule.Doses.Select(dose => (index, dose)))];
        origins = Array.ConvertAll(schedules, schedule => Array.ConvertAll(schedule.Follows, name => OriginOf(schedule, name)));
        pools = [.. Enumerable.Range(0, doses.Length).Select(PoolsOf), .. schedules.Select(UnprotectedPools)];
    }

    private Graph Graph => compiler.Graph;

    private Place Place => compiler.Document["schedules"]!.Place;

    public PlanOutline Build(StockInput[] stocks, Tiers tiers, int firstDay, bool keepsUnused)
    {
        DoseOutline[] doseOutlines = [.. Enumerable.Range(0, doses.Length).Select(OutlineOfDose)];
        ScheduleOutline[] scheduleOutlines = [.. Enumerable.Range(0, schedules.Length).Select(index => OutlineOf(index, doseOutlines))];
        BookOutline[] books = Array.ConvertAll(pools, starts => new BookOutline(starts, ReserveByAge(Math.Max(starts.Length - 1, 0))));
        StockOutline[] stockOutlines = Array.ConvertAll(stocks, OutlineOf);
        return new PlanOutline
        {
            Place = Place,
            Days = Graph.Steps,
            Subgroups = Graph.Subgroups,
            FirstDay = firstDay,
            KeepsUnused = keepsUnused,
            NeedsRegister = tiers.OpenByDay || schedules.Any(schedule => !IsPlain(schedule) || schedule.Uptake is not null),
            Queues = [.. tiers.Queues],
            Stocks = stockOutlines,
            Schedules = scheduleOutlines,
            Doses = doseOutlines,
            Books = books,
            Length = length,
        };
    }

    private static int[] UnprotectedPools(Schedule schedule) => schedule.Take is null ? [] : [0];

    private bool IsPlain(Schedule schedule) => !hasTurnover && schedule is { FollowsAnother: false, Already: [], Doses.Count: <= 2 };

    private int PlaceOf(ScheduledDose dose) => Array.FindIndex(doses, other => other.Dose == dose);

    /// <summary>A dose cannot take effect before the one that it follows has.</summary>
    private Origin OriginOf(Schedule schedule, string? followed)
    {
        if (followed is null)
        {
            return Origin.Unvaccinated;
        }
        ScheduledDose last = schedules.First(other => other.Name == followed).Doses[^1];
        int shortest = Math.Max(1, last.Delay + 1 - schedule.Doses[0].Delay);
        return new Origin(PlaceOf(last), Math.Max(schedule.WaitDays, shortest));
    }

    private int[] PoolsOf(int dose)
    {
        if (FirstDayOfNextEffect(dose) is not { } first)
        {
            return [];
        }
        return [first, .. doses[dose].Dose.Phases.Select(phase => phase.After).Where(after => after > first)];
    }

    /// <summary>In days since a dose; null if no other follows it, or if a plain schedule's second does.</summary>
    private int? FirstDayOfNextEffect(int dose)
    {
        (Schedule schedule, ScheduledDose own) = (schedules[doses[dose].Schedule], doses[dose].Dose);
        if (own == schedule.Doses[^1])
        {
            IEnumerable<int?> effects =
                from follower in schedules.Index()
                from origin in origins[follower.Index]
                where origin.Dose == dose
                select (int?)origin.WaitDays + follower.Item.Doses[0].Delay;
            return effects.Min();
        }
        if (IsPlain(schedule))
        {
            return null;
        }
        ScheduledDose next = doses[dose + 1].Dose;
        int effect = next.FixGap() + next.Delay;
        if (effect <= own.Delay && (own.Number > 1 || schedule.FollowsAnother))
        {
            throw next.Phases[0].Entry.Error($"dose {next.Number} of '{schedule.Name}' would take effect {effect} days after dose " +
                $"{own.Number}, which itself takes {own.Delay}. Lengthen the gap, or shorten the first 'after_days' of dose {own.Number}.");
        }
        return effect;
    }

    private DoseOutline OutlineOfDose(int index)
    {
        (int schedule, ScheduledDose dose) = doses[index];
        IEnumerable<int> books = dose.Number == 1 ? BooksOfFollowed(schedule) : [index - 1];
        PoolDraw[] draws = [.. books.Where(book => pools[book].Length > 0).Select(DrawFrom)];
        return new DoseOutline(schedule, IsLater: dose.Number > 1, dose.Delay, Reserve(Graph.Subgroups), draws);
    }

    private PoolDraw DrawFrom(int book) => new(book, ReserveByAge(pools[book].Length));

    /// <summary>Where people who start a schedule can be. Those in whom the one before failed are wherever they were before that.</summary>
    private SortedSet<int> BooksOfFollowed(int schedule)
    {
        SortedSet<int> books = [];
        var pending = new Stack<Origin>(origins[schedule]);
        while (pending.TryPop(out Origin origin))
        {
            if (origin == Origin.Unvaccinated || !books.Add(origin.Dose))
            {
                continue;
            }
            int earlier = doses[origin.Dose].Schedule;
            if (schedules[earlier].Take is not null)
            {
                books.Add(doses.Length + earlier);
                Array.ForEach(origins[earlier], pending.Push);
            }
        }
        return books;
    }

    private ScheduleOutline OutlineOf(int index, DoseOutline[] doseOutlines)
    {
        Schedule schedule = schedules[index];
        int first = PlaceOf(schedule.Doses[0]);
        PlanPart? newcomers = null;
        if (schedule.IsOpenToUnvaccinated)
        {
            newcomers = schedule.FollowsAnother ? Reserve(Graph.Subgroups) : doseOutlines[first].People;
        }
        return new ScheduleOutline(
            schedule.Stock, first, schedule.Source, origins[index], schedule.OpensAfter, IsPlain(schedule), newcomers);
    }

    private StockOutline OutlineOf(StockInput stock) =>
        new(Reserve(1), stock.ShelfLife is null ? null : Reserve(1), stock.Wastage is null ? null : Reserve(1));

    private PlanPart[] ReserveByAge(int count)
    {
        var parts = new PlanPart[count];
        for (int part = 0; part < count; part++)
        {
            parts[part] = Reserve(Graph.Subgroups);
        }
        return parts;
    }

    private PlanPart Reserve(int width)
    {
        if (length + (long)width * Graph.Steps > PlanOutline.MaxNumbers)
        {
            throw new InputException(Place, $"the dose plan needs more than the limit of {PlanOutline.MaxNumbers:N0} numbers. " +
                "Use fewer days, groups or schedules, or fewer phases that begin after a next dose could.");
        }
        var part = new PlanPart(length, width);
        length += width * Graph.Steps;
        return part;
    }
}
