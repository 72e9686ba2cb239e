using SvEir.Host.Models;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Starters;

/// <summary>For `check`: each set's groups, with their people, where their contacts are made, and the doses that they get.</summary>
internal sealed class GroupSummary(PopulationAxes axes, InputValues inputs, string policy, IReadOnlyList<Outcome> outcomes)
{
    /// <summary>A longer table shows only its first rows, which are enough to see which way round a mixing is.</summary>
    private const int MostRows = 30;

    public IEnumerable<ReportTable> Tables() => axes.Sets.Select(TableOf);

    private static string Percent(double share) => $"{Figures.Readable(100 * share)}%";

    private static string[] Contacts(PopulationAxis set, double[] mixing, int group)
    {
        double[] row = mixing[(group * set.Count)..((group + 1) * set.Count)];
        int[] others = [.. Enumerable.Range(0, set.Count).Where(other => other != group && row[other] > 0)];
        if (others.Length == 0)
        {
            return [Percent(row[group]), ""];
        }
        int most = others.MaxBy(other => row[other]);
        return [Percent(row[group]), $"{set.Labels[most]}, {Percent(row[most])}"];
    }

    private ReportTable TableOf(PopulationAxis set)
    {
        double[] people = PopulationAxes.SumBy(set, inputs.Population);
        double[]? mixing = inputs.Mixing().GetValueOrDefault(set);
        double[]? doses = inputs.FirstDoses().Count > 0 ? PopulationAxes.SumBy(set, inputs.DosesGiven()) : null;
        List<string> columns = [set.Name, "people", "share"];
        columns.AddRange(mixing is null ? [] : ["contacts within", "most others in"]);
        columns.AddRange(doses is null ? [] : [$"doses under {policy}"]);

        List<string[]> rows = [];
        for (int group = 0; group < Math.Min(set.Count, MostRows); group++)
        {
            List<string> row = [set.Labels[group], Figures.Readable(people[group]), Percent(people[group] / people.Sum())];
            row.AddRange(mixing is null ? [] : Contacts(set, mixing, group));
            row.AddRange(doses is null ? [] : [Figures.Readable(doses[group])]);
            rows.Add([.. row]);
        }
        string some = set.Count > MostRows ? $", the first {MostRows} of {set.Count:N0}" : "";
        string pooled = mixing is null ? ", which mix by their shares" : "";
        string[] reported = [.. outcomes.Where(outcome => outcome.Sets.HasFlag(set.Along)).Select(outcome => outcome.Name)];
        string results = reported.Length > 0 ? $"By {set.Name}: {Spelling.List(reported)}" : $"No outcome is by {set.Name}";
        return new ReportTable($"Groups of {set.Name}{some}{pooled}. {results}", columns, rows);
    }
}
