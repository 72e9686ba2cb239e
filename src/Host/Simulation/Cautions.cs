using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Simulation;

/// <summary>What a user should know of a valid scenario: notes on its policies, then what the runs so far have shown.</summary>
internal sealed class Cautions(Simulator simulator)
{
    private readonly OrderedDictionary<object, string> fromRuns = [];
    private readonly HashSet<string> settingsSeen = [];
    private List<string>? notes;

    public IReadOnlyList<string> All => [.. notes ??= ReadNotes(), .. fromRuns.Values];

    /// <summary>Each guard is reported once, where it was first seen.</summary>
    public void Warn(Alarm alarm, Point point)
    {
        if (!fromRuns.ContainsKey(alarm.Guard))
        {
            string policy = simulator.Scenario.Policies.Count > 1 ? $" (Seen under {point.Policy}.)" : "";
            fromRuns[alarm.Guard] = $"Warning: {alarm.Message(simulator.Scenario, alarm.Guard.Remedy)}{policy}";
        }
    }

    /// <summary>Notes a varied value that transmission is scaled on, and that therefore does not act as an intervention would.</summary>
    public void SeeSettings(Point point)
    {
        foreach (Setting setting in point.Settings.Where(setting => !settingsSeen.Contains(setting.Name)))
        {
            settingsSeen.Add(setting.Name);
            string name = simulator.Scenario.ParameterOf(setting.Name, setting.Value.Place).Name;
            if (name != Parameter.Population && simulator.Model(new Point(simulator.Policies[0])).BaselineParameters.Contains(name))
            {
                fromRuns[name] =
                    $"Note: a varied {name} counts as the scenario's own, and baseline() reads it, so its value on the first " +
                    "day does not change the reproduction number. For an intervention, vary a parameter that only a policy's value uses.";
            }
        }
    }

    private static string Rescaled(Place place, string how) =>
        $"{place}: this divides by a measure of a matrix that changes by {how}, so a change in contacts or susceptibility is scaled " +
        "away. To let it act, put the divisor inside baseline(), as in rt / baseline(spectral_radius(contacts)).";

    private List<string> ReadNotes()
    {
        OrderedDictionary<string, List<string>> policiesOf = [];
        Dictionary<Place, double[]> firstMatrices = [];
        foreach (string policy in simulator.Policies)
        {
            var point = new Point(policy);
            PointNotes found = simulator.Model(point).NotesAt(simulator.Scenario.OverridesOf(point));
            List<string> texts = [.. found.Texts];
            foreach (Rescaling rescaling in found.Rescalings)
            {
                firstMatrices.TryAdd(rescaling.Place, rescaling.OnFirstDay);
                if (rescaling.ChangesByDay || !firstMatrices[rescaling.Place].SequenceEqual(rescaling.OnFirstDay))
                {
                    texts.Add(Rescaled(rescaling.Place, rescaling.ChangesByDay ? "date" : "policy"));
                }
            }
            foreach (string text in texts.Distinct())
            {
                policiesOf.TryAdd(text, []);
                policiesOf[text].Add(policy);
            }
        }
        string Under(List<string> policies) => policies.Count == simulator.Policies.Count ? "" : $" (Under {Spelling.List(policies)}.)";
        return [.. policiesOf.Select(note => $"Note: {note.Key}{Under(note.Value)}"), .. UnusedDoubts()];
    }

    private IEnumerable<string> UnusedDoubts()
    {
        TableEntry run = simulator.Scenario.Document.Section("run");
        if (simulator.Draws is null && (run["uncertain"] ?? run["draws"]) is { } stated)
        {
            yield return $"Note: {stated.Place}: only `sveir run` takes the uncertain inputs and draws under [run]. Here they keep " +
                "the scenario's values, and runs start from the first day, so these results leave out that doubt.";
        }
    }
}
