using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference.Planning;

/// <summary>The births, ageing and deaths that the planner follows.</summary>
internal sealed class Demography
{
    private readonly Setup setup;
    private readonly Flow[] births, ageing, deaths;
    private readonly string[] dosesMove;

    public Demography(Setup setup)
    {
        this.setup = setup;
        dosesMove = [.. setup.File.Members("strata").SelectMany(stratum => stratum.Keys.Words("doses_move"))];
        Flow[] known = Array.FindAll(setup.Flows, flow =>
            flow is { Stages: 1, FromLevel: null, ToLevel: null, Branches: [_] } && setup.IsKnownToThePlanner(flow.Amount));
        string first = dosesMove[0];
        Flow[] outOfFirst = Array.FindAll(known, flow => flow.IsStepped && flow.Sources.Contains(first));
        births = Array.FindAll(known, flow => flow.Sources.Length == 0 && IsOnTheWayIn(flow.Branches[0].Compartment!));
        ageing = Array.FindAll(outOfFirst, flow => flow.Ages && flow.Destination(first, flow.Branches[0].Compartment) == first);
        deaths = Array.FindAll(outOfFirst, flow => flow.Destination(first, flow.Branches[0].Compartment) is null);
    }

    public bool IsFollowed => births.Length + ageing.Length > 0;

    public double[] BirthsOn(int day)
    {
        var today = new Scope(setup, day);
        IEnumerable<Flow> flows = day < setup.FirstDay ? [] : births;
        return setup.Axes.Each(Value.Sum(flows.Select(flow => setup.SharedOut(today.Read(flow.Amount)))));
    }

    /// <summary>Takes each of some counts by subgroup through one day's ageing and deaths.</summary>
    public void AgeAndDie(int day, IEnumerable<double[]> counts)
    {
        if (!IsFollowed || day < setup.FirstDay)
        {
            return;
        }
        var today = new Scope(setup, day);
        Value ageingRate = Value.Sum(ageing.Select(flow => flow.Rate(today)));
        Value deathRate = Value.Sum(deaths.Select(flow => flow.Rate(today)));
        double[] up = setup.Axes.Each(subgroup => setup.Axes.IsOldest(subgroup) ? 0 : ageingRate[subgroup]);
        double[] total = setup.Axes.Each(subgroup => up[subgroup] + deathRate[subgroup]);
        double[] leaving = Array.ConvertAll(total, ShareLeaving);
        foreach (double[] people in counts)
        {
            for (int subgroup = people.Length - 1; subgroup >= 0; subgroup--)
            {
                double gone = people[subgroup] * leaving[subgroup];
                people[subgroup] -= gone;
                if (up[subgroup] > 0)
                {
                    people[subgroup + 1] += gone * up[subgroup] / total[subgroup];
                }
            }
        }
    }

    private double ShareLeaving(double rate) =>
        setup.Scheme == "euler" ? 1 - Math.Pow(1 - rate * setup.StepDays, setup.StepsPerDay) : Functions.Risk(rate);

    private bool IsOnTheWayIn(string compartment) =>
        dosesMove.Contains(compartment)
        || (ReachedFrom([compartment]).Overlaps(dosesMove) && !ReachedFrom(dosesMove).Contains(compartment));

    private HashSet<string> ReachedFrom(string[] compartments)
    {
        HashSet<string> reached = [.. compartments];
        for (int round = 0; round < setup.Flows.Length; round++)
        {
            Flow[] onward = Array.FindAll(setup.Flows, flow => reached.Overlaps(flow.Sources));
            reached.UnionWith(onward.SelectMany(flow => flow.Branches.Select(branch => branch.Compartment)).OfType<string>());
        }
        return reached;
    }
}
