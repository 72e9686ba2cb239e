using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Models;

/// <summary>Where each group's contacts are made.</summary>
/// <param name="Pooled">The sets in which contacts fall on groups by their people.</param>
/// <param name="Weights">Each subgroup's share of the people along those sets.</param>
/// <param name="Matrices">For each other set, its matrix by row and column. Each row adds up to 1.</param>
internal sealed record GroupMixing(Along Pooled, Node Weights, (PopulationAxis Set, HostNode Matrix)[] Matrices)
{
    private const string AsShares = "shares", AsCounts = "counts", AsCommuters = "commuters";

    /// <summary>Published shares are often rounded to two places.</summary>
    private const double RowSlack = 0.01 + Allowed.Noise;

    public static GroupMixing Read(Compiler compiler)
    {
        List<(PopulationAxis, HostNode)> matrices = [];
        Along pooled = Along.None;
        foreach (PopulationAxis set in compiler.Scenario.Axes.Sets)
        {
            TableEntry keys = compiler.Document.Section(GroupSets.Section).Section(set.Name);
            if (keys[GroupSets.Mixing] is not null)
            {
                matrices.Add((set, MatrixOf(set, keys, compiler)));
                continue;
            }
            if ((keys["mixing_as"] ?? keys["time_away"]) is { } stray)
            {
                throw stray.Error($"this describes a 'mixing', but the set '{set.Name}' has none.");
            }
            pooled |= set.Along;
        }
        return new GroupMixing(pooled, compiler.Groups.SharesAlong(pooled), [.. matrices]);
    }

    private static HostNode MatrixOf(PopulationAxis set, TableEntry keys, Compiler compiler)
    {
        Graph graph = compiler.Graph;
        string meaning = keys["mixing_as"]?.AsOneOf("meaning of mixing", AsShares, AsCounts, AsCommuters) ?? AsShares;
        Entry[] rows = RowsOf(set, keys.Required(GroupSets.Mixing));
        (int At, Node Value)[] entries = [.. rows.SelectMany((row, from) =>
            EntriesOf(set, row).Select(entry => (from * set.Count + entry.To, Number(entry.Value, "an entry of mixing", compiler))))];
        Node[] arguments = [TimeAway(keys, meaning, compiler), compiler.Population, .. entries.Select(entry => entry.Value)];
        Varies varies = arguments.Max(argument => argument.Varies);
        int size = set.Count * set.Count;
        long length = (long)size * (varies == Varies.ByDay ? graph.Steps : 1);
        if (length > Graph.MaxValues)
        {
            throw keys.Error($"a mixing for each of {graph.Steps:N0} days is over the limit of {Graph.MaxValues:N0} numbers.");
        }
        HostNode matrix = graph.HostVarying(null, Shape.ByAge, varies, arguments, Fill, (int)length);

        // It is tested at every point, whether or not the model mixes.
        return (HostNode)compiler.Checks.Within(matrix, Allowed.NotNegative, $"the mixing of {set.Name}", keys.Place);

        void Fill(HostValues values, double[][] x, double[] result)
        {
            double[] people = PopulationAxes.SumBy(set, x[1]);
            Array.Clear(result);
            for (int step = 0; step * size < result.Length; step++)
            {
                double Today(int argument) => x[argument][x[argument].Length == 1 ? 0 : step];
                for (int k = 0; k < entries.Length; k++)
                {
                    result[step * size + entries[k].At] = Today(2 + k);
                }
                for (int from = 0; from < set.Count; from++)
                {
                    Span<double> row = result.AsSpan(step * size + from * set.Count, set.Count);
                    string? fault = meaning == AsCommuters
                        ? FromCommuters(row, from, people[from], Today(0))
                        : Normalise(row, from, meaning);
                    if (fault is not null)
                    {
                        string day = varies == Varies.ByDay ? $"on {compiler.Calendar.NameOf(step - graph.LeadInDays)}, " : "";
                        throw rows[from].Error($"{day}the mixing of {set.Labels[from]} {fault}");
                    }
                }
            }
        }
    }

    /// <summary>What is wrong with the row, if anything.</summary>
    private static string? Normalise(Span<double> row, int own, string meaning)
    {
        double sum = SumOf(row);
        if (meaning == AsShares && Math.Abs(sum - 1) > RowSlack)
        {
            return $"adds up to {Figures.Readable(sum)}, but a row of shares adds up to 1. For counts that include those who stay, give "
                + $"mixing_as = \"{AsCounts}\"; for people who travel, \"{AsCommuters}\".";
        }
        if (meaning == AsCounts && row[own] == 0)
        {
            return $"counts nothing within that group. If the rows hold only those who travel, give mixing_as = \"{AsCommuters}\".";
        }
        foreach (ref double entry in row)
        {
            entry /= sum;
        }
        return null;
    }

    private static string? FromCommuters(Span<double> row, int own, double people, double timeAway)
    {
        row[own] = 0;
        double commuters = SumOf(row);
        if (commuters > people * (1 + Allowed.Noise))
        {
            return $"has {Figures.Readable(commuters)} commuters, but only {Figures.Readable(people)} people live there.";
        }
        foreach (ref double entry in row)
        {
            entry = commuters > 0 ? timeAway * entry / people : 0;
        }
        row[own] = Math.Max(1 - SumOf(row), 0);
        return null;
    }

    private static double SumOf(ReadOnlySpan<double> row)
    {
        double sum = 0;
        foreach (double entry in row)
        {
            sum += entry;
        }
        return sum;
    }

    private static Node TimeAway(TableEntry keys, string meaning, Compiler compiler)
    {
        Entry? given = keys["time_away"];
        if (meaning != AsCommuters && given is not null)
        {
            throw given.Error($"'time_away' needs mixing_as = \"{AsCommuters}\".");
        }
        if (meaning != AsCommuters)
        {
            return compiler.Graph.Zero;
        }
        if (given is null)
        {
            throw keys.Error("commuters need 'time_away': the share of their contacts that they make where they go, such as 0.33.");
        }
        return compiler.Checks.Within(Number(given, "time_away", compiler), Allowed.Share, "time_away", given.Place);
    }

    private static Node Number(Entry entry, string what, Compiler compiler)
    {
        Node value = compiler.Input(entry);
        if (value.Shape != Shape.Single)
        {
            throw entry.Error($"{what} must be one number, the same for all ages and groups.");
        }
        return compiler.Checks.Within(value, Allowed.NotNegative, what, entry.Place);
    }

    /// <summary>In the order of the groups.</summary>
    private static Entry[] RowsOf(PopulationAxis set, Entry mixing)
    {
        var rows = new Entry?[set.Count];
        foreach ((int from, Entry row) in EntriesOf(set, mixing))
        {
            rows[from] = row;
        }
        if (Array.IndexOf(rows, null) is >= 0 and int missing)
        {
            throw mixing.Error($"the mixing has no row for the {set.Name} '{set.Labels[missing]}'.");
        }
        return rows!;
    }

    private static IEnumerable<(int To, Entry Value)> EntriesOf(PopulationAxis set, Entry row)
    {
        if (row is TableEntry named)
        {
            return named.Items.Select(item => (set.Required(item.Key, item.Value.Place), item.Value));
        }
        if (row is not ListEntry list || list.Items.Count != set.Count)
        {
            throw row.Error($"this needs a table by name, or a list of {set.Count}: one for each {set.Name}, {Spelling.List(set.Labels)}.");
        }
        return list.Items.Index();
    }
}
