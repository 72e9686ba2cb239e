using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;
using SvEir.Host.Models.Stepping;
using SvEir.Host.Models.Structures;
using SvEir.Host.Rollout;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Vaccination;

/// <summary>The births, ageing and deaths that the planner follows: those of a model's flows that do not depend on the epidemic.</summary>
internal sealed class Demography
{
    /// <summary>A rate that takes everyone. A chance of 1 stands for an infinite one, which has no share of a total.</summary>
    private const double Certain = 1e12;

    private readonly Compiler compiler;
    private readonly Node births, staying, older;

    private Demography(Compiler compiler, Flow[] born, Flow[] ageing, Flow[] dying)
    {
        (this.compiler, Flows) = (compiler, [.. born, .. ageing, .. dying]);
        Node ageingRate = Graph.Multiply(Graph.Sum(ageing.Select(RateOf)), compiler.AllButOldest);
        Node totalRate = Graph.Add(ageingRate, Graph.Sum(dying.Select(RateOf)));
        Node leaving = ShareLeaving(totalRate);
        births = ByAge(Graph.Sum(born.Select(flow => compiler.Groups.SharedOut(compiler.ByAge(flow.Amount)))));
        staying = ByAge(Graph.Subtract(Graph.One, leaving));
        older = ByAge(Graph.Multiply(leaving, Graph.Divide(ageingRate, totalRate)));
    }

    public IReadOnlyList<Flow> Flows { get; }

    /// <summary>What <see cref="At"/> reads.</summary>
    public Node[] Inputs => [births, staying, older];

    private Graph Graph => compiler.Graph;

    private bool IsEuler => compiler.Scheme.Name == Scheme.Euler;

    /// <summary>Null if the planner can follow no births and no ageing.</summary>
    public static Demography? Of(Compiler compiler)
    {
        Structure structure = compiler.Structure;
        if (structure.Compartments.Count == 0)
        {
            new StructureReader(compiler).ReadCompartmentsAndFlows();
        }
        if (structure.Dosed is not [var dosed, ..])
        {
            return null;
        }
        var definitions = new Definitions(compiler.Document, compiler.Scenario);
        bool IsFollowed(Flow flow) => flow is { Stages: 1, SetsLevel: false, To.Length: <= 1 } && flow.Entry["from_level"] is null
            && definitions.IsKnownBeforePlan(flow.Amount);

        Flow[] leaving = [.. structure.Flows.Values.Where(flow => flow.HasRate && flow.Sources.Contains(dosed))];
        Flow[] born = [.. structure.Flows.Values.Where(flow => BringsNewborns(flow, structure) && IsFollowed(flow))];
        Flow[] ageing = [.. leaving.Where(flow => flow.Ages && flow.DestinationsFrom(dosed)[0].Compartment == dosed && IsFollowed(flow))];
        if (born.Length + ageing.Length == 0)
        {
            return null;
        }
        Flow[] dying = [.. leaving.Where(flow => flow.DestinationsFrom(dosed).Length == 0 && IsFollowed(flow))];
        return new Demography(compiler, born, ageing, dying);
    }

    /// <summary>Whether a flow brings people to where doses are given, or to a stage before that. Imported cases do not.</summary>
    public static bool BringsNewborns(Flow flow, Structure structure)
    {
        if (flow.Sources.Length > 0)
        {
            return false;
        }
        ILookup<Compartment, Compartment> next = Routes.Of(structure).ToLookup(route => route.From, route => route.To);
        HashSet<Compartment> afterwards = Routes.Reach(structure.Dosed, next);
        bool LeadsThere(Compartment start) => !afterwards.Contains(start) && Routes.Reach([start], next).Overlaps(structure.Dosed);
        return flow.Destinations.Any(target => structure.Dosed.Contains(target) || LeadsThere(target));
    }

    public Turnover At(HostValues values) =>
        new(Graph.Subgroups, Graph.Axes.Ages.Count, Graph.LeadInDays, values[births], values[staying], values[older]);

    /// <summary>By day, before its doses: what has become of some people, with newborns, and without those who were dosed.</summary>
    public HostNode Undosed(Node atStart, Node dosed) =>
        Graph.HostInPlace("undosed", Shape.ByAge, Varies.ByDay, [ByAge(atStart), dosed, .. Inputs], (values, x, result) =>
        {
            Turnover turnover = At(values);
            var ages = Columns.ByAge(Graph.Subgroups, turnover.LifeCourse);
            double[] people = [.. x[0]];
            for (int day = 0; day < Graph.Steps; day++)
            {
                bool isRunning = day >= turnover.FirstDay;
                if (isRunning)
                {
                    ages.Age(people, turnover, day);
                }
                people.CopyTo(result, day * Graph.Subgroups);
                for (int age = 0; age < people.Length; age++)
                {
                    double born = isRunning ? turnover.BirthsOn(day)[age] : 0;
                    people[age] = Math.Max(people[age] - x[1][day * Graph.Subgroups + age], 0) + born;
                }
            }
        });

    private Node ByAge(Node value) => HostMaths.Widen(Graph, value, Shape.ByAge);

    private Node RateOf(Flow flow)
    {
        Node amount = compiler.ByAge(flow.Amount);
        Node rate = flow.Kind switch
        {
            FlowKind.Rate => amount,
            FlowKind.MeanDays => Graph.Divide(Graph.One, amount),
            _ => Step.RateForChance(amount, linear: IsEuler, compiler),
        };
        return Graph.Apply(Op.Min, rate, Graph.Literal(Certain));
    }

    private Node ShareLeaving(Node rate)
    {
        if (!IsEuler)
        {
            return Graph.Risk(rate);
        }
        Node inStep = Graph.Apply(Op.Min, Graph.One, Graph.Multiply(rate, Graph.Literal(compiler.Scheme.StepDays)));
        Node stayingInStep = Graph.Subtract(Graph.One, inStep);
        return Graph.Subtract(Graph.One, Enumerable.Repeat(stayingInStep, compiler.Scheme.StepsPerDay).Aggregate(Graph.Multiply));
    }
}
