namespace SvEir.Host.Inputs.Tables;

/// <summary>Carries values by age over to other bands. Every list of bands is in age order, with no gaps.</summary>
internal static class Regrouping
{
    // The people of an open band thin out in a straight line, to none at 100, or ten years on if that is later.
    private const int LastAge = 100, ShortestOpenBand = 10;

    // A table of rates often closes its last band, as in 75-79, and means everyone older too. One that stops before this age does not.
    private const int YoungestEndOfAll = 65;

    /// <summary>Sums. A band that is split is split evenly by years, whole people as whole people.</summary>
    public static double[] Population(IReadOnlyList<(AgeBand Age, double Value)> table, IReadOnlyList<AgeBand> ages)
    {
        AgeBand whole = new(ages[0].From, ages[^1].Until);
        if (ages[0].From < table[0].Age.From || ages[^1].From >= table[^1].Age.Until
            || table.Any(band => band.Value > 0 && !whole.Contains(band.Age)))
        {
            throw Mismatch("population", [.. table.Select(band => band.Age)], ages);
        }
        return [.. ages.Select(age => table.Sum(band => Younger(band, age.Until) - Younger(band, age.From)))];

        static double Younger((AgeBand Age, double Value) band, double age)
        {
            double people = band.Value * ShareYounger(band.Age, age);
            return double.IsInteger(band.Value) ? Math.Round(people) : people;
        }
    }

    /// <summary>The mean of a rate over each new band, weighted by population.</summary>
    public static double[] Average(IReadOnlyList<(AgeBand Age, double Value)> values,
        IReadOnlyList<(AgeBand Age, double Value)> population, IReadOnlyList<AgeBand> ages)
    {
        AgeBand[] bands = Covering("table of values by age", [.. values.Select(band => band.Age)], ages);
        return [.. ages.Select(age => Shares(age, bands, population).Sum(part => part.Share * values[part.Index].Value))];
    }

    /// <summary>Rows are averaged by population when merged and repeated when split; columns are added, or shared by population.</summary>
    public static double[] Contacts(
        ContactMatrix matrix, IReadOnlyList<(AgeBand Age, double Value)> population, IReadOnlyList<AgeBand> ages)
    {
        AgeBand[] bands = Covering("contact matrix", [.. matrix.Ages], ages);
        List<(int Index, double Share)>[] columns = [.. bands.Select(band => Shares(band, ages, population))];
        double[] contacts = new double[ages.Count * ages.Count];
        for (int row = 0; row < ages.Count; row++)
        {
            foreach ((int from, double weight) in Shares(ages[row], bands, population))
            {
                for (int to = 0; to < bands.Length; to++)
                {
                    foreach ((int column, double share) in columns[to])
                    {
                        contacts[row * ages.Count + column] += weight * share * matrix.Values[from * bands.Length + to];
                    }
                }
            }
        }
        return contacts;
    }

    private static AgeBand[] Covering(string what, AgeBand[] bands, IReadOnlyList<AgeBand> ages)
    {
        if (ages[0].From < bands[0].From || bands[^1].Until < Math.Min(ages[^1].Until, YoungestEndOfAll))
        {
            throw Mismatch(what, bands, ages);
        }
        return [.. bands[..^1], bands[^1] with { Until = Math.Max(bands[^1].Until, ages[^1].Until) }];
    }

    /// <summary>The share of a band's people in each of the parts that overlap it; by years if it has no people.</summary>
    private static List<(int Index, double Share)> Shares(
        AgeBand band, IReadOnlyList<AgeBand> parts, IReadOnlyList<(AgeBand Age, double Value)> population)
    {
        IReadOnlyList<(AgeBand Age, double Value)> weights = People(population, band) > 0 ? population : [(band, 1)];
        double whole = People(weights, band);
        return [.. parts.Index().Where(part => part.Item.Overlaps(band)).Select(part => (part.Index,
            People(weights, new AgeBand(Math.Max(band.From, part.Item.From), Math.Min(band.Until, part.Item.Until))) / whole))];
    }

    private static double People(IReadOnlyList<(AgeBand Age, double Value)> population, AgeBand ages) =>
        population.Sum(band => band.Value * (ShareYounger(band.Age, ages.Until) - ShareYounger(band.Age, ages.From)));

    private static double ShareYounger(AgeBand band, double age)
    {
        double until = band.IsOpen ? Math.Max(LastAge, band.From + ShortestOpenBand) : band.Until;
        double passed = Math.Clamp((age - band.From) / (until - band.From), 0, 1);
        return band.IsOpen ? 1 - (1 - passed) * (1 - passed) : passed;
    }

    private static InputException Mismatch(string what, AgeBand[] bands, IReadOnlyList<AgeBand> ages) => new(
        $"the {what} covers the ages {new AgeBand(bands[0].From, bands[^1].Until)}, but the age groups run from {ages[0]} to {ages[^1]}. "
        + "They must cover the same ages.");
}
