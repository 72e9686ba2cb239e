using SvEir.Host.Models;
using SvEir.Host.Models.Stepping;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation;

/// <summary>The first failure of a guard at one point, over all its replicates.</summary>
internal readonly record struct Alarm(Guard Guard, int Day, int Age)
{
    /// <summary>On one day, an impossible amount is the cause and a step that then fails is its effect.</summary>
    public (int, bool, int, string) Order => (Day, Guard.IsStepLength, Age, Guard.Problem);

    public string Message(Scenario scenario, string remedy)
    {
        string ages = scenario.Axes.Count > 1 ? $" for {scenario.Axes.Describe(Age)}" : "";
        return $"{Guard.Place}: {Guard.Problem}{ages} on {scenario.Calendar.NameOf(Day)}. {remedy}";
    }
}
