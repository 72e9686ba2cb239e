namespace SvEir.Host.Inputs.Tables;

/// <summary>Whole people by age, in the file's own bands.</summary>
internal static class PopulationTable
{
    private const double MostPeople = 1e11;

    // Many tables close their last band, as in 95-99. One that stops before this age has more likely lost a row.
    private const int OldAge = 80;

    public static Reading<IReadOnlyList<(AgeBand Age, double Value)>> Read(TableRequest request)
    {
        Table table = Table.Read(request);
        List<(AgeBand Age, double Value)> people = Whole(table, AgeTable.Read(table, people: true));
        double total = people.Sum(band => band.Value);
        table.Notes.Add($"In all, {total:N0} people in {people.Count} age groups, from {people[0].Age} to {people[^1].Age}.");
        return new(people, table.Notes);
    }

    /// <summary>Rounds a table's people, and notes what is doubtful about them.</summary>
    public static List<(AgeBand Age, double Value)> Whole(Table table, List<(AgeBand Age, double Value)> exact, bool mayBeEmpty = false)
    {
        TableRequest request = table.Request;
        List<(AgeBand Age, double Value)> people =
            [.. exact.Select(band => (band.Age, Math.Round(band.Value, MidpointRounding.AwayFromZero)))];
        double total = people.Sum(band => band.Value);
        StatedUnits? stated = StatedUnits.Of(table, unread: []);
        StatedUnits likely = stated ?? StatedUnits.Thousands;
        string scale = table.Advise("scale", likely.Scale);
        if (total > MostPeople || (total == 0 && !mayBeEmpty))
        {
            string remedy = total == 0 ? $" For a table in other units, give {scale} or the like." : "";
            throw table.Error($"the ages add up to {total:N0} people, but a population has from 1 to {MostPeople:N0}.{remedy}");
        }
        if (request.Scale == 1 && !people.SequenceEqual(exact))
        {
            table.Notes.Add($"Warning: some counts are not whole, and were rounded. If the table is in {likely.Name}, give {scale}.");
        }
        else if (request.Scale == 1 && stated is not null)
        {
            table.Notes.Add(stated.Warning(table));
        }
        var covered = new AgeBand(people[0].Age.From, people[^1].Age.Until);
        if (covered.From > 0 || !covered.IsOpen)
        {
            string start = covered.From > 0 || covered.Until < OldAge ? "Warning: the" : "The";
            table.Notes.Add($"{start} table counts nobody outside the ages {covered}.");
        }
        return people;
    }
}
