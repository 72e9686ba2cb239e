using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Calibration;

/// <summary>What the model's total over some days is compared with.</summary>
/// <param name="Value">What was reported, divided by <paramref name="Fraction"/>, and smoothed if that was asked for.</param>
internal sealed record Observation(string Series, int First, int Last, double Value, double Fraction = 1, double Weight = 1)
{
    /// <summary>How many were tested, if the count is of those who were positive.</summary>
    public double? Trials { get; init; }

    /// <summary>What was reported.</summary>
    public double Count => Value * Fraction;
}

/// <summary>One entry of [calibrate.series], read and checked.</summary>
/// <param name="Ages">The people to add up, with their weights.</param>
/// <param name="Reduction">How the days that a value covers become one number.</param>
/// <param name="Unit">What a value covers, such as "a week".</param>
/// <param name="Notes">What was left out unasked, and what may not be matched as the user means.</param>
internal sealed record ObservedSeries(
    string Name, Outcome Outcome, (Subpopulation People, double Weight)[] Ages, Reduction Reduction,
    IReadOnlyList<Observation> Observations, string Unit, IReadOnlyList<string> Notes)
{
    public const string Observed = "observed", Fraction = "reporting_fraction", Covers = "covers", Trials = "trials";
    public const string Day = "day", WeekFrom = "week-from", WeekTo = "week-to", Month = "month", SoFar = "so-far";

    public static readonly string[] Spans = [Day, WeekFrom, WeekTo, Month, SoFar];

    public static readonly OrderedDictionary<string, Reduction> Reductions =
        new() { ["sum"] = Reduction.Sum, ["mean"] = Reduction.Mean, ["last"] = Reduction.Last };

    /// <summary>The model's daily values that add up to an observation, each with its weight.</summary>
    public IEnumerable<(Measure Measure, double Weight)> PartsOf(Observation seen)
    {
        int first = Reduction == Reduction.Last ? seen.Last : seen.First;
        int days = seen.Last - first + 1;
        double share = Reduction == Reduction.Mean ? 1.0 / days : 1;
        return from day in Enumerable.Range(first, days)
               from ages in Ages
               select (new Measure(Outcome.Name, new Period("", day, day), ages.People), share * ages.Weight);
    }

    public static ObservedSeries Read(string name, TableEntry table, Simulator simulator, string policy, LossKind loss)
    {
        table.Allow(Observed, "outcome", "ages", Covers, "reduce", Fraction, "smooth_days", "from", "to", "weight", Trials);
        Calendar calendar = simulator.Scenario.Calendar;
        Entry wanted = table["outcome"] ?? new TextEntry(name, table.Place), observed = table.Required(Observed);
        string known = simulator.Measure(wanted.AsText(), null, null, wanted.Place).Outcome;
        Outcome outcome = simulator.Outcomes.First(other => other.Name == known);
        if (outcome.Reduction == Reduction.FirstDay)
        {
            throw wanted.Error($"'{outcome.Name}' is the first day on which something holds, so it has no daily values to fit; "
                + "name an outcome or series that has.");
        }
        (Subpopulation People, double Weight)[] ages = AgeWeights.Of(table["ages"], outcome, simulator, policy);

        (int Day, double Value)[] rows = ByDay(observed, calendar);
        string covers = table[Covers]?.AsOneOf("span", Spans) ?? DefaultSpan(rows, observed);
        Reduction reduction = ReductionOf(table["reduce"], covers);
        double weight = WeightOf(table["weight"]);
        Func<int, double> fractionOn = Fractions(table[Fraction], calendar);
        Observation[] reported = [.. Spanned(rows, covers, calendar, observed.Place).Select(row =>
            new Observation(name, row.First, row.Last, row.Value / fractionOn(row.Last), fractionOn(row.Last), weight))];
        Observation[] all = Smoothed(reported, table["smooth_days"], loss);

        int first = table["from"] is { } from ? calendar.DayOf(from) : int.MinValue;
        int last = table["to"] is { } to ? calendar.DayOf(to) : int.MaxValue;
        Observation[] asked = [.. all.Where(seen => seen.First >= first && seen.Last <= last)];
        Observation[] used = [.. asked.Where(seen => seen.First >= 0 && seen.Last < calendar.Days)];
        string run = $"{calendar.NameOf(0)} to {calendar.NameOf(calendar.Days - 1)}";
        if (used.Length == 0)
        {
            throw observed.Error(
                $"no value of {name} is left to fit: they go from {calendar.NameOf(rows[0].Day)} to {calendar.NameOf(rows[^1].Day)}, "
                + $"and the run from {run}{(asked.Length < all.Length ? "; 'from' and 'to' narrow them further" : "")}.");
        }
        if (loss != LossKind.LeastSquares && used.FirstOrDefault(seen => seen.Value < 0) is { } negative)
        {
            throw observed.Error(
                $"{name} comes to {Figures.Readable(negative.Count)} on {calendar.NameOf(negative.Last)}, but a count cannot be "
                + "negative. Leave that value blank, or find an optimum with --loss least-squares.");
        }

        if (table[Trials] is { } trials)
        {
            used = WithTrials(used, trials, covers, calendar);
        }

        bool severalAges = ages.Length > 1 || ages[0].People.Age is null;
        List<string> notes = [.. Doubts(table, outcome, severalAges, covers, used, simulator.Scenario)];
        if (used.Length < asked.Length)
        {
            notes.Add($"{asked.Length - used.Length:N0} of the values of {name} lie outside the run, {run}, and were left out.");
        }
        return new ObservedSeries(name, outcome, ages, reduction, used, UnitOf(covers, reduction), notes);
    }

    /// <summary>One number for every count, or a table by date or day with a row within the days of each.</summary>
    private static Observation[] WithTrials(Observation[] counts, Entry trials, string covers, Calendar calendar)
    {
        if (covers == SoFar)
        {
            throw trials.Error("the rises of a running total are not counts of positives, so they cannot have trials.");
        }
        (int Day, double Value)[]? rows = trials is TableEntry ? ByDay(trials, calendar) : null;
        int[] days = [.. rows?.Select(row => row.Day) ?? []];
        return Array.ConvertAll(counts, seen => seen with { Trials = Checked(seen, rows is null ? trials.AsNumber() : RowOf(seen)) });

        double RowOf(Observation seen)
        {
            int found = Array.BinarySearch(days, seen.First);
            int row = found >= 0 ? found : ~found;
            if (row == days.Length || days[row] > seen.Last)
            {
                throw trials.Error($"{seen.Series} has a count on {calendar.NameOf(seen.Last)}, but no trials.");
            }
            return rows[row].Value;
        }

        double Checked(Observation seen, double tested)
        {
            if (!double.IsInteger(tested) || tested < Math.Round(seen.Count) || tested > Parameter.MaxPeople)
            {
                throw trials.Error($"{seen.Series} has {Figures.Exact(tested)} trials on {calendar.NameOf(seen.Last)}; allowed: a whole "
                    + $"number from its count, {Figures.Readable(seen.Count)}, to {Parameter.MaxPeople:N0}.");
            }
            return tested;
        }
    }

    private static double WeightOf(Entry? given)
    {
        if (given is null)
        {
            return 1;
        }
        if (given.AsNumber() is not (> 0 and <= 1e15))
        {
            throw given.Expected("a weight above 0, up to 1e15");
        }
        return given.AsNumber();
    }

    private static Reduction ReductionOf(Entry? given, string covers)
    {
        if (given is null)
        {
            return Reduction.Sum;
        }
        Reduction reduction = Reductions[given.AsOneOf("reduction", [.. Reductions.Keys])];
        if (covers == SoFar && reduction != Reduction.Sum)
        {
            throw given.Error($"the rise of a running total is a sum of days, so '{given.AsText()}' cannot go with it; allowed: sum.");
        }
        return reduction;
    }

    private static string UnitOf(string covers, Reduction reduction)
    {
        string span = covers == Month ? "month" : "week";
        return (covers, reduction) switch
        {
            (Day, _) => "a day",
            (SoFar, _) => "since the last report",
            (_, Reduction.Mean) => $"on average over a {span}",
            (_, Reduction.Last) => $"at the end of a {span}",
            _ => $"a {span}",
        };
    }

    /// <summary>A level that is added over days, or a share over ages, still fits well, with the wrong values.</summary>
    private static IEnumerable<string> Doubts(
        TableEntry table, Outcome outcome, bool severalAges, string covers, Observation[] used, Scenario scenario)
    {
        if (OutcomeKind.CountsEvents(scenario, outcome))
        {
            yield break;
        }
        if (table["reduce"] is null && used.Any(seen => seen.Last > seen.First))
        {
            string remedy = covers == SoFar
                ? "If the model's value is itself the running total, give --covers day and no --cumulative"
                : "If the values are means, give --reduce mean (in a scenario, reduce = \"mean\"); if they are the last day's, last";
            yield return $"The model's {outcome.Name} looks like a level, not a daily count, but was added up over the days that each "
                + $"value covers. {remedy}. --reduce sum says that the sum is meant.";
        }
        bool addsAges = outcome.ByAge && scenario.Ages.Count > 1 && severalAges && !OutcomeKind.HasOwnTotal(scenario, outcome);
        bool areShares = used.All(seen => seen.Value is >= 0 and <= 1) && !used.All(seen => double.IsInteger(seen.Value));
        if (addsAges && (areShares || table[Trials] is not null))
        {
            yield return $"The observed values look like shares, but the model's {outcome.Name} was added up over ages. If it is a share, "
                + "give it an 'all' in the model, such as all = \"total(R) / total(population)\".";
        }
    }

    private static (int Day, double Value)[] ByDay(Entry entry, Calendar calendar)
    {
        // A little inside what a date can hold, since a row may stand for the week or month around it.
        double earliest = -1e6, latest = 1e6;
        if (calendar.Start is { } start)
        {
            earliest = Math.Max(earliest, 40 - start.DayNumber);
            latest = Math.Min(latest, DateOnly.MaxValue.DayNumber - 40 - start.DayNumber);
        }

        List<(int Day, double Value)> rows = [];
        foreach ((string key, Entry value) in entry.AsTable().Items)
        {
            double day = calendar.DayOf(key, value.Place);
            if (!double.IsInteger(day) || day < earliest || day > latest)
            {
                throw value.Error($"'{key}' is not a whole day within a million days of the run.");
            }
            if (value.AsNumber() is not (>= -1e100 and <= 1e100))
            {
                throw value.Expected("a finite number");
            }
            rows.Add(((int)day, value.AsNumber()));
        }
        if (rows.Count == 0)
        {
            throw entry.Error("there are no values here.");
        }
        rows.Sort();
        for (int i = 1; i < rows.Count; i++)
        {
            if (rows[i].Day == rows[i - 1].Day)
            {
                throw entry.Error($"{calendar.NameOf(rows[i].Day)} is given twice.");
            }
        }
        return [.. rows];
    }

    /// <summary>A day, unless the rows are weeks or months apart: totals taken for daily values would fit well, and be wrong.</summary>
    private static string DefaultSpan((int Day, double Value)[] rows, Entry observed)
    {
        if (rows.Length == 1)
        {
            return Day;
        }
        int[] gaps = [.. rows.Zip(rows.Skip(1), (earlier, later) => later.Day - earlier.Day)];
        bool weekly = gaps.All(gap => gap % 7 == 0);
        bool monthly = gaps.Min() is >= 28 and <= 31;
        if (weekly || monthly)
        {
            string apart = weekly ? "weeks" : "months";
            throw observed.Error($"the values are {apart} apart, so each could be one day's or a total. Say which with --covers day, "
                + "week-from (the week that starts on that day), week-to or month (in a scenario, covers = \"week-from\").");
        }
        return Day;
    }

    /// <summary>Each value with the days that it covers.</summary>
    private static IEnumerable<(int First, int Last, double Value)> Spanned(
        (int Day, double Value)[] rows, string covers, Calendar calendar, Place place)
    {
        if (covers == SoFar)
        {
            return rows.Zip(rows.Skip(1), (before, row) => (before.Day + 1, row.Day, row.Value - before.Value));
        }
        (int First, int Last)[] spans = [.. rows.Select(row => SpanAround(row.Day, covers, calendar, place))];
        for (int i = 1; i < spans.Length; i++)
        {
            if (spans[i].First <= spans[i - 1].Last)
            {
                throw new InputException(place, $"with covers = \"{covers}\", the values of {calendar.NameOf(rows[i - 1].Day)} and "
                    + $"{calendar.NameOf(rows[i].Day)} would count the same days.");
            }
        }
        return spans.Zip(rows, (span, row) => (span.First, span.Last, row.Value));
    }

    private static (int First, int Last) SpanAround(int day, string covers, Calendar calendar, Place place) => covers switch
    {
        Day => (day, day),
        WeekFrom => (day, day + 6),
        WeekTo => (day - 6, day),
        _ => MonthAround(day, calendar, place),
    };

    private static (int First, int Last) MonthAround(int day, Calendar calendar, Place place)
    {
        if (calendar.Start is not { } start)
        {
            throw new InputException(place, "values by month need a 'start' date under [time].");
        }
        DateOnly date = start.AddDays(day);
        int first = day - date.Day + 1;
        return (first, first + DateTime.DaysInMonth(date.Year, date.Month) - 1);
    }

    /// <summary>By date, each fraction holds until the next, and the first holds before it too.</summary>
    private static Func<int, double> Fractions(Entry? entry, Calendar calendar)
    {
        (int Day, double Value)[] rows = entry is TableEntry ? ByDay(entry, calendar) : [(0, entry?.AsNumber() ?? 1)];
        int[] days = [.. rows.Select(row => row.Day)];
        return FractionOn;

        double FractionOn(int day)
        {
            int found = Array.BinarySearch(days, day);
            int latest = found >= 0 ? found : Math.Max(~found - 1, 0);
            double share = rows[latest].Value;
            if (share is not (>= 1e-9 and <= 1))
            {
                throw entry!.Error($"the reporting fraction is {Figures.Exact(share)} on {calendar.NameOf(day)}; allowed: 1e-9 to 1.");
            }
            return share;
        }
    }

    /// <summary>The centred mean of the values that there are. The ends, where the window would be lopsided, are left out.</summary>
    private static Observation[] Smoothed(Observation[] all, Entry? window, LossKind loss)
    {
        if (window is null || window.AsWhole(1, 365) == 1)
        {
            return all;
        }
        int days = (int)window.AsNumber();
        if (int.IsEvenInteger(days))
        {
            throw window.Expected("an odd number of days, so that the mean is centred");
        }
        if (loss != LossKind.LeastSquares)
        {
            throw window.Error("a likelihood needs the counts as they were reported; give --smooth-days 1.");
        }

        int reach = days / 2;
        List<Observation> smoothed = [];
        foreach ((int i, Observation centre) in all.Index())
        {
            if (centre.Last - reach < all[0].Last || centre.Last + reach > all[^1].Last)
            {
                continue;
            }
            Observation[] neighbours = all[Math.Max(i - reach, 0)..Math.Min(i + reach + 1, all.Length)];
            double mean = neighbours.Where(near => Math.Abs(near.Last - centre.Last) <= reach).Average(near => near.Value);
            smoothed.Add(centre with { Value = mean });
        }
        return [.. smoothed];
    }
}
