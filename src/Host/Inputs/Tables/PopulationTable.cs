namespace SvEir.Host.Inputs.Tables;

/// <summary>Whole people by age, in the file's own bands.</summary>
internal static class PopulationTable
{
    private const double MostPeople = 1e11;

    public static Reading<IReadOnlyList<(AgeBand Age, double Value)>> Read(TableRequest request)
    {
        Table table = Table.Read(request);
        List<(AgeBand Age, double Value)> exact = AgeTable.Read(table, people: true);
        List<(AgeBand Age, double Value)> people =
            [.. exact.Select(band => (band.Age, Math.Round(band.Value, MidpointRounding.AwayFromZero)))];
        double total = people.Sum(band => band.Value);
        if (total is 0 or > MostPeople)
        {
            throw table.Error($"the ages add up to {total:N0} people, but a population has from 1 to {MostPeople:N0}. "
                + $"For a table in other units, give {TableRequest.Advice("scale", "1000")} or the like.");
        }
        if (request.Scale == 1 && !people.SequenceEqual(exact))
        {
            table.Notes.Add("Warning: some counts are not whole, and were rounded. "
                + $"If the table is in thousands, give {TableRequest.Advice("scale", "1000")}.");
        }
        else if (request.Scale == 1 && table.SpeaksOfThousands)
        {
            table.Notes.Add($"Warning: the file speaks of thousands. If those are its units, give {TableRequest.Advice("scale", "1000")}.");
        }
        if (people[0].Age.From > 0 || people[^1].Age.Until != AgeBand.Open)
        {
            table.Notes.Add($"The table counts nobody outside the ages {new AgeBand(people[0].Age.From, people[^1].Age.Until)}.");
        }
        table.Notes.Add($"In all, {total:N0} people in {people.Count} age groups, from {people[0].Age} to {people[^1].Age}.");
        return new(people, table.Notes);
    }
}
