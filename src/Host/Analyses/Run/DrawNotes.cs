using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Designs.Draws;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Run;

/// <summary>What a reader must be told of a run's uncertain inputs.</summary>
internal sealed class DrawNotes(Simulator simulator, RunDraws draws)
{
    /// <summary>With fewer, under five draws lie beyond each end of a 90% interval.</summary>
    private const int FewestDraws = 100;

    /// <summary>Also refuses an input that no policy would ever use.</summary>
    public List<string> Cautions()
    {
        List<string> cautions = [];
        foreach (string name in draws.Names)
        {
            string[] setters = [.. simulator.Policies.Where(policy => Sets(policy, name))];
            if (setters.Length == simulator.Policies.Count)
            {
                throw new InputException(
                    $"{name} is uncertain, but every policy that is run sets it, so no draw would be used. Make what the policies " +
                    $"set an expression of another parameter, as in {TomlWriter.Key(name)} = \"0.5 * effect\", and make that uncertain.");
            }
            if (setters.Length > 0)
            {
                cautions.Add($"Warning: under {Spelling.List(setters)}, {name} is the policy's own value and not the drawn one. For a " +
                    "policy's value to follow the draw, write it with baseline(), as in \"0.5 * baseline(NAME)\".");
            }
        }
        if (draws.Table is { EffectiveCount: < FewestDraws } few)
        {
            string worth = few.IsWeighted ? $", which by their weights are worth {Figures.Readable(few.EffectiveCount)}," : "";
            cautions.Add($"Warning: the draws{worth} are too few to place the ends of an interval well: there are {few.Count:N0}.");
        }
        return cautions;
    }

    public IEnumerable<string> CautionsOn(EarlyPolicy[] early) => early.GroupBy(policy => policy.Day, policy => policy.Name).Select(alike =>
        $"Warning: under {Spelling.List([.. alike])}, the run differs from the fitted {draws.States!.Policy} from " +
        $"{simulator.Scenario.Calendar.NameOf(alike.Key)}, but the data go on to {draws.LastObserved}. That is not a choice that can " +
        "still be made: it is what would have happened with the fitted values and the same luck, and no data check it.");

    /// <summary>The report's paragraph on what the intervals hold, and how the replicates were drawn.</summary>
    public string Method()
    {
        string chance = draws.IsDeterministic
            ? "The runs are deterministic, so chance in the epidemic is left out."
            : "Each also has its own chance in the epidemic.";
        string past = draws.States is null
            ? ""
            : $" Up to {draws.LastObserved} a replicate follows one course that fits the data, and its own chance begins after that.";
        return $"Each replicate has its own draw of {draws.Subject}, which all policies share. {chance} An interval or band holds " +
            "the middle 90% of the replicates: it is the range of what may happen, not the error of a mean. It leaves out doubt " +
            $"about every other input, and about the model itself.{UseOfTable()}{past}";
    }

    /// <summary>What the assumptions show in place of each uncertain value.</summary>
    public Dictionary<string, string> Shown()
    {
        Dictionary<string, string> shown = draws.Ranges.ToDictionary(range => range.Name, range => $"uncertain: {Wording.Range(range)}");
        foreach (DrawColumn column in draws.Table?.Columns ?? [])
        {
            shown[column.Name] = $"drawn from {draws.Table!.Source}{Spread(column)}";
        }
        return shown;
    }

    /// <summary>A policy's value that rests on baseline() of the parameter follows the draw.</summary>
    private bool Sets(string policy, string name)
    {
        string drawn = $"baseline({simulator.Scenario.ParameterOf(name, default).Name})";
        bool Follows(Entry value) => value.Walk().OfType<TextEntry>().Any(text => text.Value.Contains(drawn, StringComparison.Ordinal));
        return simulator.Scenario.SettingsOf(policy).Any(own => RunDraws.Covers(own.Name, name) && !Follows(own.Value));
    }

    private string Spread(DrawColumn column)
    {
        if (!column.Values.All(value => value is NumberEntry))
        {
            return "";
        }
        DrawTable table = draws.Table!;
        IEnumerable<int> byWeight = Enumerable.Range(0, table.Count).Select(i => table.DrawAt((i + 0.5) / table.Count));
        var summary = Summary.Of([.. byWeight.Select(draw => column.Values[draw].AsNumber())]);
        string interval = $"{Figures.Readable(summary.Q05)} to {Figures.Readable(summary.Q95)}";
        return $": median {Figures.Readable(summary.Median)}, 90% within {interval}";
    }

    private string UseOfTable()
    {
        if (draws.Table is not { } table)
        {
            return "";
        }
        string all = $"the {table.Count:N0} draws from {table.Source}";
        if (table.IsWeighted)
        {
            return $" The replicates take {all} as often as their weights say; they are worth {table.EffectiveCount:N0} equal draws.";
        }
        return draws.Replicates.CompareTo(table.Count) switch
        {
            < 0 => $" The replicates take {draws.Replicates:N0} of {all}, spread evenly through them.",
            0 => $" Each of {all} is run once.",
            _ => $" Each of {all} serves about {Figures.Readable((double)draws.Replicates / table.Count)} replicates.",
        };
    }
}
