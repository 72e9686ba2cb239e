using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Scenarios;

/// <summary>Reads the files that hold several groups: a population, other values, a set's shares and its mixing.</summary>
/// <param name="section">The scenario's [groups], as it was written.</param>
internal sealed class GroupFiles(TableFiles files, TableEntry section)
{
    /// <summary>Published shares are rounded, and so add up to 1 only within this.</summary>
    private const double Rounding = 0.01;

    /// <summary>Once they are known, a file's spelling of a group is replaced by the scenario's.</summary>
    public PopulationAxes? Axes { get; set; }

    /// <summary>The sets by which a file is split. The scenario's population is by each that has no shares.</summary>
    public string[] SetsOf(TableEntry reference, bool isPopulation)
    {
        if (reference[GroupSets.By] is { } stated)
        {
            return [.. stated.AsList().Select(set => set.AsOneOf("set of groups", section.Items.Keys)).Distinct()];
        }
        return isPopulation ? [.. section.Items.Keys.Where(set => section.Section(set)[GroupSets.Shares] is null)] : [];
    }

    /// <param name="readAgain">Reads one group's part of the file as a kind of table that is not by age.</param>
    public Entry Read(TableRequest request, string[] sets, string? kind, Place place, Func<TableRequest, Entry> readAgain)
    {
        Table whole = Table.Read(request);
        bool overTime = kind is null && (request.TimeColumn is not null || whole.Columns.Exists(column => column.Kind == CellKind.Date));
        Entry Values(Table part, string[] selects) => kind switch
        {
            Parameter.Population => People(part, place),
            null or TableFiles.ByAge when !overTime => Rates(part, place),
            _ => readAgain(request with { Select = [.. request.Select, .. selects] }),
        };
        Entry values = Nested(whole, sets, [], place, Values);
        if (kind == Parameter.Population)
        {
            NotePeople(whole, values.AsTable());
        }
        files.Note(request, whole.Notes.Distinct());
        return values;
    }

    /// <summary>The section with the files of its shares read, which may name its groups.</summary>
    public TableEntry WithShares() => section.Map((name, entry) =>
    {
        TableEntry set = entry.AsTable();
        if (set[GroupSets.Shares] is not { } shares)
        {
            return set;
        }
        return TableFiles.IsReference(shares)
            ? set.Without("column").With(GroupSets.Shares, SharesFrom(name, shares.AsTable()))
            : set.With(GroupSets.Shares, files.Inline(shares, TableFiles.ByAge));
    });

    public TableEntry WithMixing(TableEntry sets) => sets.Map((name, entry) =>
    {
        Entry? Read(TableEntry table) => TableFiles.IsReference(table) ? MixingFrom(name, table) : null;
        TableEntry set = entry.AsTable();
        return set.With(GroupSets.Mixing, set[GroupSets.Mixing]?.Rewrite(Read));
    });

    private static double SumOf(Entry values) => values.Walk().OfType<NumberEntry>().Sum(number => number.Value);

    private static void NotePeople(Table table, TableEntry people)
    {
        OrderedDictionary<string, Entry> groups = people.Without(GroupSets.By).Items;
        (string set, double total) = (people[GroupSets.By]!.AsText(), SumOf(people));
        if (total == 0)
        {
            throw table.Error("the groups add up to nobody.");
        }
        WarnOfTotal(table, groups);
        table.Notes.Add($"In all, {total:N0} people in {groups.Count:N0} groups of {set}: {Spelling.List(groups.Keys)}.");
    }

    /// <summary>A country is often listed among its own regions.</summary>
    private static void WarnOfTotal(Table table, OrderedDictionary<string, Entry> groups)
    {
        (string largest, Entry most) = groups.MaxBy(group => SumOf(group.Value));
        if (groups.Count > 2 && Math.Abs(2 * SumOf(most) / groups.Values.Sum(SumOf) - 1) < 1e-3)
        {
            table.Notes.Add($"Warning: {largest} has as many people as the other groups together. If it is their total, leave it out with "
                + $"select = \"COLUMN!={largest}\".");
        }
    }

    private static Entry Scaled(Entry entry, Func<string, double> totalOf, string ages = "") => entry switch
    {
        NumberEntry number => new NumberEntry(number.Value / totalOf(ages), entry.Place),
        TableEntry table => table.Map((band, value) => Scaled(value, totalOf, band)),
        _ => entry,
    };

    private TableEntry Nested(Table table, string[] sets, string[] selects, Place place, Func<Table, string[], Entry> read)
    {
        string set = sets[0];
        string column = section.Section(set)["column"]?.AsText() ?? set;
        column = table.TryFind(column) is null && table.TryFind(set) is not null ? set : column;
        List<GroupPart> parts = GroupTable.Split(table, column, $"Name it with column = \"NAME\" under [groups.{set}].");
        if (parts.Count is 0 or > GroupSets.MaxGroups)
        {
            throw table.Error($"there are {parts.Count:N0} groups of {set}; allowed: 1 to {GroupSets.MaxGroups:N0}.");
        }
        GroupNames? known = Axes is null ? null : NamesOf(set);
        var values = new TableEntry(place, (GroupSets.By, new TextEntry(set, place)));
        foreach ((string name, Table part, string select) in parts)
        {
            string label = known?.Names[known.Required(new TableCell(name), part.At(part.Rows[0].Line))] ?? GroupSets.Unreserved(name);
            Entry value = sets.Length > 1 ? Nested(part, sets[1..], [.. selects, select], place, read) : read(part, [.. selects, select]);
            if (!values.Items.TryAdd(label, value))
            {
                throw part.Error($"the {set} '{name}' is given twice.", part.Rows[0].Line);
            }
        }
        return values;
    }

    private GroupNames NamesOf(string set) => new(set, Axes!.Set(new TextEntry(set, section.Place)).Labels);

    private Entry People(Table part, Place place)
    {
        if (GroupTable.HasAges(part))
        {
            return TableValues.ByAge(
                PopulationTable.Whole(part, AgeTable.Read(part, people: true), mayBeEmpty: true), files.Ages?.Bands, "sum", place);
        }
        (AgeBand, double) everyone = (new AgeBand(0, AgeBand.Open), GroupTable.OneValue(part, counts: true));
        return new NumberEntry(PopulationTable.Whole(part, [everyone], mayBeEmpty: true)[0].Value, place);
    }

    private Entry Rates(Table part, Place place) => GroupTable.HasAges(part)
        ? TableValues.ByAge(AgeTable.Read(part, people: false), files.Ages?.Bands, "average", place)
        : new NumberEntry(GroupTable.OneValue(part, counts: false), place);

    /// <summary>People or percentages become shares, at each age. Shares that fall short of 1 are left to be refused.</summary>
    private Entry SharesFrom(string set, TableEntry reference)
    {
        reference.Allow(TableFiles.ReadingKeys);
        if (files.RequestFor(reference) is not { } request)
        {
            return files.Inline(reference.Required("otherwise"), TableFiles.ByAge);
        }
        Table whole = Table.Read(request);
        TableEntry groups = Nested(whole, [set], [], reference.Place, (part, _) => Rates(part, reference.Place)).Without(GroupSets.By);
        bool areShares = groups.Items.Values.All(group => group is NumberEntry) && Math.Abs(SumOf(groups) - 1) <= Rounding;
        if (!areShares)
        {
            WarnOfTotal(whole, groups.Items);
        }
        files.Note(request, whole.Notes.Distinct());
        double TotalOf(string ages)
        {
            double total = groups.Items.Values.Sum(group => SumOf(group is TableEntry bands ? bands.Required(ages) : group));
            bool isWhole = total >= 2 || Math.Abs(total - 1) <= Rounding;
            return isWhole ? total : 1;
        }
        return groups.Map((_, group) => Scaled(group, TotalOf));
    }

    private Entry MixingFrom(string set, TableEntry reference)
    {
        reference.Allow([.. TableFiles.ReadingKeys, MobilityTable.FromKey, MobilityTable.ToKey]);
        if (files.RequestFor(reference) is not { } request)
        {
            return reference.Required("otherwise");
        }
        GroupNames groups = NamesOf(set);
        Reading<double[][]> reading =
            MobilityTable.Read(request, groups, reference[MobilityTable.FromKey]?.AsText(), reference[MobilityTable.ToKey]?.AsText());
        files.Note(request, reading.Notes);
        Place place = reference.Place;
        Entry Row(double[] row) => row.Count(amount => amount > 0) > row.Length / 2
            ? ListEntry.Of(row, place)
            : new TableEntry(place, groups.Names.Zip(ListEntry.Of(row, place).Items).Where(entry => entry.Second.AsNumber() > 0));
        return new TableEntry(place, groups.Names.Zip(reading.Value.Select(Row)));
    }
}
