using SvEir.Tests.Reference.Language;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>
/// The moves that the flows with a rate or chance make in one step from a state; under rk4, the slopes times the step's length.
/// A rate or share can read other flows of the same step, so each flow is worked out when it is first asked for.
/// </summary>
internal sealed class Step
{
    private readonly Setup setup;
    private readonly Scope scope;
    private readonly ILookup<string, (Cohort Cohort, double People)> people;
    private readonly Draws draws;
    private readonly HashSet<string> drawn = [];
    private readonly HashSet<Flow> branched = [];
    private readonly Dictionary<Flow, List<(Cohort Cohort, double People)>> leaving;

    public Step(Scope today, Population people, Tally start, Draws draws)
    {
        setup = today.Setup;
        this.people = people.Where(_ => true).ToLookup(each => each.Cohort.Compartment!);
        this.draws = draws;
        Moved = new Tally(today.Axes.Count);
        Tally now = people.Count();
        scope = today with { Moment = new Moment(now, start, now, PerDay, today.Moment!.Past) };
        leaving = setup.Model.Flows.Where(flow => flow.IsStepped).ToDictionary(flow => flow, _ => new List<(Cohort, double)>());
        foreach (Flow flow in leaving.Keys)
        {
            Branch(flow);
        }
    }

    public List<Move> Moves { get; } = [];

    /// <summary>By flow and by branch.</summary>
    public Tally Moved { get; }

    private Tally PerDay(string name)
    {
        Flow flow = leaving.Keys.Single(other => other.Name == name.Split('.')[0]);
        if (name == flow.Name)
        {
            Array.ForEach(flow.Sources, Draw);
        }
        else
        {
            Branch(flow);
        }
        var perDay = new Tally(scope.Axes.Count);
        perDay.Add(Moved, setup.StepsPerDay);
        return perDay;
    }

    private void Branch(Flow flow)
    {
        if (branched.Add(flow))
        {
            Array.ForEach(flow.Sources, Draw);
            Moves.AddRange(flow.Branch(leaving[flow], scope, draws, Moved));
        }
    }

    /// <summary>The flows out of a compartment compete for each of its cohorts.</summary>
    private void Draw(string compartment)
    {
        if (!drawn.Add(compartment))
        {
            return;
        }
        Flow[] flows = [.. leaving.Keys.Where(flow => flow.Sources.Contains(compartment))];
        foreach (var sameLevel in people[compartment].GroupBy(entry => entry.Cohort.Level))
        {
            Value[] rates = Array.ConvertAll(flows, flow => flow.Rate(scope.WithPropertiesOf(sameLevel.Key)));
            foreach (var alike in sameLevel.GroupBy(entry => entry.Cohort.Subgroup))
            {
                Cohort any = alike.First().Cohort;
                double[] chances = Chances([.. flows.Select((flow, index) => flow.AppliesTo(any, setup) ? rates[index][alike.Key] : 0)]);
                foreach ((Cohort cohort, double count) in alike)
                {
                    Leave(cohort, flows, draws.Split(count, chances));
                }
            }
        }
    }

    private void Leave(Cohort cohort, Flow[] flows, double[] counts)
    {
        foreach ((Flow flow, double count) in flows.Zip(counts))
        {
            if (count == 0)
            {
                continue;
            }
            if (flow.IsStay && cohort.Progress < flow.Stages - 1)
            {
                Moves.Add(new Move(cohort, cohort with { Progress = cohort.Progress + 1 }, count));
            }
            else
            {
                leaving[flow].Add((cohort, count));
                Moved.Add(flow.Name, cohort.Level, cohort.Subgroup, count);
            }
        }
    }

    private double[] Chances(double[] rates)
    {
        double total = rates.Sum();
        double ofLeaving = setup.Scheme == "exponential" ? Functions.Risk(total * setup.StepDays) : total * setup.StepDays;
        return Array.ConvertAll(rates, rate => ofLeaving * Functions.Divide(rate, total));
    }
}
