using System.Runtime.CompilerServices;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Rollout;

namespace SvEir.Host.Models.Vaccination;

/// <summary>The one node that runs the planner, and the nodes that are parts of its plan.</summary>
internal sealed class DosePlan
{
    private readonly Compiler compiler;
    private readonly Tiers tiers;
    private readonly Node eligible, plan;
    private readonly Node? willing;
    private readonly Node[] sizes;
    private readonly Dictionary<PlanPart, Node> parts = [];

    /// <summary>A thread has values of its own, and so a planner of its own.</summary>
    private readonly ConditionalWeakTable<HostValues, Planner> planners = [];

    public DosePlan(Compiler compiler, TableEntry rollout, StockInput[] stocks, Schedule[] schedules)
    {
        (this.compiler, Stocks, Schedules) = (compiler, stocks, schedules);
        (tiers, eligible) = (compiler.Campaign.Tiers, compiler.Campaign.Eligible());
        int firstDay = Graph.LeadInDays + (rollout["from"] is { } from ? compiler.DayOf(from) : 0);
        bool keepsUnused = rollout["keep_unused"]?.AsFlag() ?? true;
        Demography = Demography.Of(compiler);
        Outline = new OutlineBuilder(compiler, schedules, hasTurnover: Demography is not null).Build(stocks, tiers, firstDay, keepsUnused);
        Doses = [.. schedules.SelectMany(schedule => schedule.Doses)];
        sizes = Array.ConvertAll(Doses, dose => dose.Size);

        willing = Outline.NeedsRegister ? null : tiers.Willing(eligible);
        Node[] people = willing is null ? [compiler.Population, eligible, .. Demography?.Inputs ?? []] : [willing];
        Node[] inputs =
            [.. people, .. tiers.Inputs, .. stocks.SelectMany(stock => stock.Inputs), .. schedules.SelectMany(schedule => schedule.Inputs)];
        plan = Graph.HostVarying(null, Shape.Single, Varies.ByDay, inputs, Run, Outline.Length);

        foreach ((ScheduledDose dose, DoseOutline outline) in Doses.Zip(Outline.Doses))
        {
            dose.People = ByAge(outline.People);
        }
        foreach ((Schedule schedule, ScheduleOutline outline) in schedules.Zip(Outline.Schedules))
        {
            schedule.Newcomers = outline.Newcomers is { } newcomers ? ByAge(newcomers) : Graph.Zero;
        }
    }

    public StockInput[] Stocks { get; }

    public Schedule[] Schedules { get; }

    /// <summary>Those of all the schedules, as the outline lists them.</summary>
    public ScheduledDose[] Doses { get; }

    public PlanOutline Outline { get; }

    public Demography? Demography { get; }

    private Graph Graph => compiler.Graph;

    public Node ByAge(PlanPart part) => Part(part, Shape.ByAge);

    /// <summary>One number a day; zero where the plan has no such part.</summary>
    public Node Daily(PlanPart? part) => part is { } present ? Part(present, Shape.Single) : Graph.Zero;

    private Node Part(PlanPart part, Shape shape)
    {
        if (!parts.TryGetValue(part, out Node? node))
        {
            node = Graph.HostInPlace(
                null, shape, Varies.ByDay, [plan], (_, x, result) => x[0].AsSpan(part.Start, result.Length).CopyTo(result));
            parts[part] = node;
        }
        return node;
    }

    private void Run(HostValues values, double[][] operands, double[] result)
    {
        if (!planners.TryGetValue(values, out Planner? planner))
        {
            planner = new Planner(Outline);
            planners.Add(values, planner);
        }
        PlanRules rules = planner.Rules;
        for (int stock = 0; stock < Stocks.Length; stock++)
        {
            rules.Stocks[stock] = Stocks[stock].Rule(values);
        }
        for (int schedule = 0; schedule < Schedules.Length; schedule++)
        {
            rules.Schedules[schedule] = Schedules[schedule].Rule(values);
        }
        for (int dose = 0; dose < sizes.Length; dose++)
        {
            rules.Sizes[dose] = values[sizes[dose]][0];
            rules.GapDays[dose] = (int)values[Doses[dose].Gap][0];
        }
        tiers.ReadWeights(values, rules.Weights);
        if (willing is null)
        {
            rules.Register = RegisterRulesAt(values, population: operands[0]);
        }
        else
        {
            rules.Willing = values[willing];
        }
        planner.Plan(result);
    }

    private RegisterRules RegisterRulesAt(HostValues values, double[] population)
    {
        PriorDose[] prior = [..
            from schedule in Schedules.Index()
            from entry in schedule.Item.Already
            let dose = Outline.Schedules[schedule.Index].FirstDose + entry.Dose
            select new PriorDose(dose, -1 - entry.MostDays, -1 - entry.FewestDays, values[entry.Share])];
        TierStretches[] stretches = tiers.Stretches(values, population, values[eligible], rounds: Demography is null);
        return new RegisterRules(population, stretches, prior, Demography?.At(values));
    }
}
