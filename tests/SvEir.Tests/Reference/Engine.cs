using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Text;
using SvEir.Tests.Reference.Generation;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference;

/// <summary>The engine's side of a comparison.</summary>
internal static class Engine
{
    public static Scenario Load(Written written)
    {
        using var scratch = new Scratch();
        foreach ((string name, string text) in written.OtherFiles)
        {
            scratch.Write(name, text);
        }
        return Scenario.Load(scratch.Write("scenario.toml", written.Toml)).Set(written.Settings);
    }

    /// <summary>Every outcome and series, in each row that the engine reports.</summary>
    public static Reading[] Readings(this Simulator simulator, Setup setup) =>
    [
        .. from reading in Outcomes.ForAllAges(setup)
           from people in simulator.PeopleOf(simulator.Outcomes.Single(outcome => outcome.Name == reading.Outcome))
           let groups = simulator.Scenario.Axes.LabelsOf(people.Group).Where(label => label != "all")
           select reading with { Age = people.Age, Groups = string.Join('/', groups) },
    ];

    /// <summary>By reading, then by replicate.</summary>
    public static double[][] Read(this Simulator simulator, string policy, Reading[] readings)
    {
        int first = simulator.Scenario.Calendar.FirstNumber;
        GroupChoice Named(string groups) =>
            groups.Length == 0 ? default : Subpopulation.Parse(groups, simulator.Scenario.Axes, new Place("test")).Group;
        Period Days(Reading reading) => new("", reading.From - first, reading.To - first);
        Measure[] measures = Array.ConvertAll(
            readings, reading => new Measure(reading.Outcome, reading.Age, Days(reading)) { Group = Named(reading.Groups) });
        Evaluation values = simulator.Evaluate([new Point(policy)], simulator.Settings.Replicates, measures).ThrowIfAnyFailed();
        return [.. readings.Select((_, index) => values[0, index].ToArray())];
    }
}
