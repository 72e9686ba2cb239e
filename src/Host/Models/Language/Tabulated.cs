using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Language;

/// <summary>Values written as a list or a table: by age, by group, by pair of ages, over time, or as deliveries.</summary>
internal sealed class Tabulated(Compiler compiler, Evaluator evaluator)
{
    /// <summary>The population in the bands that it was given in, which may be finer than the scenario's.</summary>
    private (AgeBand[] Bands, Node[] People)? finePopulation;

    private Graph Graph => compiler.Graph;

    private AgeGroups Ages => compiler.Scenario.Ages;

    private PopulationAxes Axes => compiler.Scenario.Axes;

    public Node Value(Entry entry, Scope scope) => entry switch
    {
        ListEntry { Items: [TableEntry first, ..] } list when first["doses"] is not null => OverTime.Deliveries(list, compiler),
        ListEntry { Items: [ListEntry, ..] } list => Matrix([.. Ages.Bands], OnePerAge(list, "rows")),
        ListEntry list => ByAge([.. OnePerAge(list, "values").Select(item => evaluator.Value(item, scope))]),
        TableEntry table when table["file"] is not null || table["data"] is not null =>
            throw table.Error("a file can be read only into a parameter, the population, the contacts or the supply."),
        TableEntry table when table[GroupSets.By] is not null => ByGroup(table, item => evaluator.Value(item, scope)),
        TableEntry table when table.Items.Keys.Any(Calendar.IsTime) => OverTime.Steps(table, compiler),
        TableEntry table when table.Items.Values.Any(row => row is ListEntry) => Matrix(BandsOf(table), [.. table.Items.Values]),
        TableEntry table when table["regroup"] is { } how =>
            Regrouped(table.Without("regroup"), how.AsOneOf("regrouping", "sum", "average")),
        _ => ByRange(entry.AsTable(), scope),
    };

    /// <summary>People add up, so a population in other bands is regrouped without being asked to be.</summary>
    public Node Population(Entry entry)
    {
        List<(AgeBand[] Bands, Node[] People)?> parts = [];
        Node population = People(entry, parts);
        if (parts is [{ } first, ..] && parts.TrueForAll(part => part?.Bands.SequenceEqual(first.Bands) == true))
        {
            Node Everyone(int band) => SumOf([.. parts.Select(part => part!.Value.People[band])]);
            finePopulation = (first.Bands, [.. Enumerable.Range(0, first.Bands.Length).Select(Everyone)]);
        }
        return population;
    }

    /// <param name="parts">Gains each group's people in their own bands, or null where those are not known.</param>
    private Node People(Entry entry, List<(AgeBand[] Bands, Node[] People)?> parts)
    {
        if (GroupSets.AsByGroup(entry) is { } byGroup)
        {
            if (byGroup[GroupSets.Other] is { } other)
            {
                throw other.Error("a population by group must name each of its groups.");
            }
            return ByGroup(byGroup, group => People(group, parts));
        }
        if (entry is NumberEntry && Ages.Count > 1)
        {
            throw entry.Error($"the population needs a number for each age group: {Spelling.List(Ages.Labels)}.");
        }
        if (entry is not TableEntry table || table["other"] is not null)
        {
            parts.Add(null);
            return evaluator.Value(entry, default);
        }
        table = table.Without("regroup");
        parts.Add((BandsOf(table), [.. table.Items.Select(item =>
            compiler.Checks.Within(Single(item.Value), Allowed.NotNegative, $"the population of {item.Key}", item.Value.Place))]));
        return Regrouped(table, "sum");
    }

    private Node SumOf(Node[] terms) =>
        terms is [var only] ? only : Graph.Host(null, Shape.Single, Varies.Never, terms, x => [x.Sum(term => term[0])]);

    private Node ByGroup(TableEntry table, Func<Entry, Node> valueOf)
    {
        PopulationAxis set = Axes.Set(table.Required(GroupSets.By));
        var values = new Node?[set.Count];
        foreach ((string group, Entry entry) in table.Without(GroupSets.By, GroupSets.Other).Items)
        {
            values[set.Required(group, entry.Place)] = valueOf(entry);
        }
        Node? other = table[GroupSets.Other] is { } rest ? valueOf(rest) : null;
        int missing = Array.IndexOf(values, null);
        if (missing >= 0 && other is null)
        {
            throw table.Error(
                $"there is no value for the {set.Name} '{set.Labels[missing]}'; give one, or other = VALUE for all that are not listed.");
        }
        return compiler.Groups.ByGroup(set, [.. values.Select(value => value ?? other!)]);
    }

    private Entry[] OnePerAge(ListEntry list, string what)
    {
        if (list.Items.Count != Ages.Count)
        {
            throw list.Error($"there are {list.Items.Count} {what} for the {Ages.Count} age groups {Spelling.List(Ages.Labels)}.");
        }
        return [.. list.Items];
    }

    private Node ByRange(TableEntry table, Scope scope)
    {
        var values = new Node?[Ages.Count];
        foreach ((string range, Entry entry) in table.Without("other").Items)
        {
            if (!AgeBand.TryParse(range, out _) && Axes.Sets.FirstOrDefault(set => set.Find(range) >= 0) is { } named)
            {
                throw entry.Error($"'{range}' is a group, not an age; add by = \"{named.Name}\" to this table.");
            }
            Node value = evaluator.Value(entry, scope);
            foreach (int age in Ages.Within(range, entry.Place))
            {
                if (values[age] is not null)
                {
                    throw entry.Error($"the ages {Ages.Labels[age]} are given twice.");
                }
                values[age] = value;
            }
        }
        Node? other = table["other"] is { } rest ? evaluator.Value(rest, scope) : null;
        int missing = Array.IndexOf(values, null);
        if (missing >= 0 && other is null)
        {
            throw table.Error(
                $"there is no value for the ages {Ages.Labels[missing]}; give one, or other = VALUE for all that are not listed.");
        }
        return ByAge([.. values.Select(value => value ?? other!)]);
    }

    private Node ByAge(Node[] values)
    {
        if (values.Any(value => value.Shape >= Shape.Matrix))
        {
            throw evaluator.Error("the value for an age group cannot be a matrix.");
        }
        return compiler.Groups.ByGroup(Axes.Each[^1], values);
    }

    private Node Regrouped(TableEntry table, string how)
    {
        AgeBand[] bands = BandsOf(table);
        Node[] values = [.. table.Items.Values.Select(Single)];
        if (how == "sum")
        {
            return Graph.ByAgeAlone(Graph.Host(
                null, Shape.ByAge, Varies.Never, values,
                x => Axes.InEveryGroup(Located(table, () => Regrouping.Population(Sorted(bands, x), Ages.Bands)))));
        }
        return Weighted(
            table, Shape.ByAge, values, (x, people) => Axes.InEveryGroup(Regrouping.Average(Sorted(bands, x), people, Ages.Bands)));
    }

    /// <summary>Rows may stand in any order; the values in a row go from youngest to oldest.</summary>
    private Node Matrix(AgeBand[] bands, Entry[] rows)
    {
        if (rows.FirstOrDefault(row => row is not ListEntry list || list.Items.Count != rows.Length) is { } ragged)
        {
            throw ragged.Error($"this row has {ragged.AsList().Count} values, but the matrix has {rows.Length} rows; it must be square.");
        }
        Array.Sort([.. bands.Select(band => band.From)], rows);
        bands = [.. bands.OrderBy(band => band.From)];
        Node[] values = [.. rows.SelectMany(row => row.AsList()).Select(Single)];
        return bands.SequenceEqual(Ages.Bands)
            ? Graph.ByAgeAlone(Graph.Host(null, Shape.Matrix, Varies.Never, values, x => [.. x.Select(value => value[0])]))
            : Weighted(rows[0], Shape.Matrix, values, (x, people) =>
                Regrouping.Contacts(new ContactMatrix(bands, [.. x.Select(value => value[0])]), people, Ages.Bands));
    }

    private HostNode Weighted(Entry entry, Shape shape, Node[] values, Func<double[][], (AgeBand, double)[], double[]> regroup)
    {
        Node population = evaluator.PeopleByAge;
        (AgeBand[] bands, Node[] people) = finePopulation ?? ([.. Ages.Bands], [population]);
        return Graph.ByAgeAlone(Graph.Host(null, shape, Varies.Never, [.. values, .. people], x =>
            Located(entry, () => regroup(x[..values.Length], Sorted(bands, x[values.Length..])))));
    }

    private static double[] Located(Entry entry, Func<double[]> regroup)
    {
        try
        {
            return regroup();
        }
        catch (InputException error)
        {
            throw entry.Error(error.Message);
        }
    }

    private static (AgeBand, double)[] Sorted(AgeBand[] bands, double[][] values) =>
        [.. bands.Zip(values.SelectMany(value => value)).OrderBy(row => row.First.From)];

    private Node Single(Entry entry)
    {
        Node value = evaluator.Value(entry, default);
        if (value.Shape != Shape.Single || value.Varies == Varies.ByDay)
        {
            throw entry.Expected("one number, the same on all days");
        }
        return value;
    }

    private static AgeBand[] BandsOf(TableEntry table)
    {
        AgeBand[] bands = [.. table.Items.Select(item => AgeGroups.Parse(item.Key, item.Value.Place))];
        if (bands.Length == 0)
        {
            throw table.Error("this table is empty.");
        }
        AgeBand[] sorted = [.. bands.OrderBy(band => band.From)];
        foreach ((AgeBand younger, AgeBand older) in sorted.Zip(sorted.Skip(1)))
        {
            if (younger.Until != older.From)
            {
                throw table.Error($"the ages {older} must start where {younger} end, with no gap or overlap.");
            }
        }
        return bands;
    }
}
