using SvEir.Tests.Reference.Language;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>An outcome or series, in an age group (null for all together), from one day to another.</summary>
/// <param name="Groups">One group of each of some sets, with slashes between.</param>
internal sealed record Reading(string Outcome, int? Age, int From, int To, string Groups = "");

/// <summary>Reads outcomes from a finished replicate.</summary>
internal static class Outcomes
{
    /// <summary>Every outcome in every period, and every series on the first, middle and last days.</summary>
    public static IEnumerable<Reading> ForAllAges(Setup setup)
    {
        Reading Over(string outcome, TomlTable period) => new(
            outcome, null, (int)setup.Start.Number(period, "from", setup.FirstDay), (int)setup.Start.Number(period, "to", setup.LastDay));

        TomlTable[] periods = [.. setup.File.Members("periods").Select(period => period.Keys).DefaultIfEmpty([])];
        int[] days = [setup.FirstDay, (setup.FirstDay + setup.LastDay) / 2, setup.LastDay];
        return
        [
            .. setup.File.Table("outcomes").Keys.SelectMany(name => periods.Select(period => Over(name, period))),
            .. setup.File.Table("series").Keys.SelectMany(name => days.Select(day => new Reading(name, null, day, day))),
        ];
    }

    public static double[] Read(Setup setup, Replicate replicate, Reading[] readings)
    {
        Dictionary<(object Form, By Within, int Day), Value> daily = [];
        Value On(int day, object form, By within = By.Nothing)
        {
            if (!daily.TryGetValue((form, within, day), out Value? value))
            {
                value = daily[(form, within, day)] = (replicate.On(day) with { TotalsWithin = within }).Read(form);
            }
            return value;
        }

        double[] values = new double[readings.Length];
        foreach ((int index, Reading reading) in readings.Index())
        {
            var keys = (TomlTable)(setup.File.Table("outcomes").Find(reading.Outcome) ?? setup.File.Table("series")[reading.Outcome]);
            (By within, int subgroup) = PeopleOf(reading, setup.Axes);
            By summed = On(reading.From, keys["value"]).By & ~within;
            int[] parts = setup.Axes.Alike(subgroup, ~summed);
            bool isTotal = within == By.Nothing || setup.Axes.Sets.Append(setup.Axes.Age).Any(axis => summed.HasFlag(axis.By));
            List<double> byDay = [];
            for (int day = reading.From; day <= reading.To; day++)
            {
                bool isAll = isTotal && keys.ContainsKey("all");
                Value value = isAll ? On(day, keys["all"], within) : On(day, keys["value"]);
                byDay.Add(isAll ? value[subgroup] : parts.Sum(part => value[part]));
            }
            values[index] = Reduce(setup.Start.Word(keys, "reduce", "sum"), byDay, reading.From);
        }
        return values;
    }

    /// <summary>The axes on which a reading names a place, and a subgroup that is there.</summary>
    private static (By Within, int Subgroup) PeopleOf(Reading reading, Axes axes)
    {
        By within = reading.Age is null ? By.Nothing : By.Age;
        int subgroup = reading.Age ?? 0;
        foreach (string group in reading.Groups.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            Axis set = axes.Sets.Single(each => each.Labels.Contains(group));
            within |= set.By;
            subgroup = set.With(subgroup, Array.IndexOf(set.Labels, group));
        }
        return (within, subgroup);
    }

    private static double Reduce(string reduce, List<double> byDay, int firstDay) => reduce switch
    {
        "sum" => byDay.Sum(),
        "mean" => byDay.Average(),
        "max" => byDay.Max(),
        "last" => byDay[^1],
        "first-day" => firstDay + byDay.TakeWhile(condition => condition <= 0).Count(),
        _ => throw new NotSupportedException(reduce),
    };
}
