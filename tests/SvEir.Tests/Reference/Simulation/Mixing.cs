using SvEir.Tests.Reference.Language;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>How contacts fall on the groups.</summary>
internal sealed class Mixing(Setup setup)
{
    private readonly Dictionary<int, double[][]> days = [];
    private readonly Axis[] mixed = Array.FindAll(setup.Axes.Sets, set => KeysOf(setup, set).ContainsKey("mixing"));

    /// <summary>Those that have a mixing of their own.</summary>
    public By Sets => mixed.Aggregate(By.Nothing, (all, set) => all | set.By);

    /// <summary>Of the contacts that one subgroup makes with the age of another, the share that falls on that other.</summary>
    public double[][] On(int day)
    {
        if (!days.TryGetValue(day, out double[][]? between))
        {
            between = days[day] = Array.ConvertAll(setup.Axes.Subgroups, subgroup => From(subgroup, new Scope(setup, day)));
        }
        return between;
    }

    private static TomlTable KeysOf(Setup setup, Axis set) => setup.File.Table("groups").Table(set.Name);

    private double[] From(int subgroup, Scope today)
    {
        double[] shares = setup.Axes.Each(other => setup.ShareOf(other, Sets));
        foreach (Axis set in mixed)
        {
            double[] row = Row(set, subgroup, today);
            shares = setup.Axes.Each(other => shares[other] * row[set.IndexOf(other)]);
        }
        return shares;
    }

    private double[] Row(Axis set, int subgroup, Scope today)
    {
        TomlTable keys = KeysOf(setup, set);
        object written = keys.Table("mixing")[set.LabelOf(subgroup)];
        double[] entries = written is TomlTable byName
            ? Array.ConvertAll(set.Labels, label => today.Number(byName, label, 0))
            : Array.ConvertAll(Documents.Items(written), entry => today.Read(entry).Number);
        if (keys.Find("mixing_as") is not "commuters")
        {
            return Array.ConvertAll(entries, entry => entry / entries.Sum());
        }

        double people = setup.Axes.Alike(subgroup, set.By).Sum(other => setup.Population[other]);
        double[] row = Array.ConvertAll(entries, commuters => today.Number(keys, "time_away") * commuters / people);
        int home = set.IndexOf(subgroup);
        row[home] = 0;
        row[home] = 1 - row.Sum();
        return row;
    }
}
