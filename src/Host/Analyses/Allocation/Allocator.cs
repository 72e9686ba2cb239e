using System.Numerics.Tensors;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Numerics;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Statistics;

namespace SvEir.Host.Analyses.Allocation;

/// <summary>Runs every option in every setting, and divides the budget.</summary>
internal sealed class Allocator(AllocationPlan plan)
{
    private readonly Simulator simulator = plan.Simulator;

    private readonly Measure[] measures =
        [.. plan.Outcomes.Append(plan.CoursesGiven).OfType<Outcome>().Select(outcome => new Measure(outcome.Name, null, plan.Period))];

    /// <summary>How many replicates the search and the strategies take.</summary>
    public double Work =>
        (double)plan.Settings.Count * (plan.Targeting.Options.Count + plan.Strategies.Count) * simulator.Settings.Replicates;

    public AllocationResult Run()
    {
        // Worked out first, so that a mistake in a strategy is refused before the long search.
        double[][] nominalCourses = [.. Enumerable.Range(0, plan.Settings.Count).Select(NominalCourses)];

        double[][] givenAnyway = [.. plan.Settings.Select(GivenAnyway)];
        List<Effect[]> optionEffects = [];
        List<Effect[]> strategyEffects = [];
        for (int setting = 0; setting < plan.Settings.Count; setting++)
        {
            (Effect[] ofOptions, Effect[] ofStrategies) = Simulate(setting, nominalCourses[setting], givenAnyway[setting]);
            optionEffects.Add(ofOptions);
            strategyEffects.Add(ofStrategies);
        }
        if (optionEffects.All(effects => effects.All(effect => effect.Averted[0] == 0)))
        {
            throw plan.Parameter.Value.Error($"{plan.Outcomes[0].Name} in the period {plan.Period.Name} is the same whichever ages have "
                + $"{plan.Parameter.Name} above 0, so there is no best option. Choose a --parameter, --policy and --period in which "
                + "doses are given.");
        }
        if (plan.CostsByPlan && optionEffects.Exists(AvertsWithNoDoses))
        {
            throw plan.Parameter.Value.Error($"{plan.Parameter.Name} changes {plan.Outcomes[0].Name} but adds no dose to the plan, and "
                + "with groups or campaigns an option costs the doses that its plan gives. Vaccinate by [schedules], and choose a "
                + "--parameter that sets their uptake.");
        }

        Total TotalOf(int strategy) =>
            Total.Of([.. plan.Populations.Select(population => (population, strategyEffects[population.Setting][strategy]))]);

        Solution[] optima = [.. plan.Outcomes.Select((_, outcome) => Divide(optionEffects, outcome))];
        (Strategy, Total)[] strategies = [.. plan.Strategies.Select((strategy, index) => (strategy, TotalOf(index)))];
        (double Mean, double Low, double High)? fresh = simulator.Settings.Replicates > 1 ? Rescore(optima[0]) : null;
        double outsideBudget = optima[0].Choices.Sum(choice => choice.Population.People * givenAnyway[choice.Population.Setting].Sum());
        return new AllocationResult(plan, optionEffects, optima, strategies, fresh, outsideBudget)
        {
            CoursesPlanned = PlannedFor(optima[0]),
        };
    }

    private double? PlannedFor(Solution optimum)
    {
        if (plan.CostsByPlan || simulator.Scenario.Document.Section("schedules").Items.Count == 0)
        {
            return null;
        }
        double courses = 0;
        foreach (var alike in optimum.Choices.GroupBy(choice => (Setting: plan.Settings[choice.Population.Setting], choice.Option)))
        {
            (PopulationSetting setting, AgeOption option) = alike.Key;
            courses += alike.Sum(choice => choice.Population.People) * plan.PlannedCourses(setting, PointOf(setting, option)).Sum();
        }
        return courses;
    }

    private static bool AvertsWithNoDoses(Effect[] options) =>
        options.All(effect => effect.Courses == 0) && options.Any(effect => effect.Averted[0] != 0);

    /// <summary>By fixed strategy: the courses per person that its coverage would take in a setting.</summary>
    private double[] NominalCourses(int index)
    {
        PopulationSetting setting = plan.Settings[index];
        return [.. plan.Strategies.Select(strategy => setting.CostOf(plan.CoverageAt(setting, strategy.Coverage[index])))];
    }

    /// <summary>By subgroup: the courses per person that a campaign gives when no age is chosen.</summary>
    private double[] GivenAnyway(PopulationSetting setting) =>
        plan.CostsByPlan ? plan.PlannedCourses(setting, PointOf(setting, plan.Targeting.Options[0])) : [];

    private (Effect[] Options, Effect[] Strategies) Simulate(int index, double[] nominalCourses, double[] givenAnyway)
    {
        PopulationSetting setting = plan.Settings[index];
        IReadOnlyList<AgeOption> options = plan.Targeting.Options;
        Point[] points =
        [
            .. options.Select(option => PointOf(setting, option)),
            .. plan.Strategies.Select(strategy => plan.PointOf(setting, strategy.Coverage[index])),
        ];
        double[][] means = MeansPerPerson(points, setting.People);
        double[] unvaccinated = means[0];
        double[] Averted(double[] vaccinated) => [.. plan.Outcomes.Select((_, outcome) => unvaccinated[outcome] - vaccinated[outcome])];

        // Doses that a short stock takes from other people earn no refund, or an option that diverts them would seem free.
        double Extra(Point point) => plan.PlannedCourses(setting, point).Zip(givenAnyway, (own, anyway) => Math.Max(0, own - anyway)).Sum();
        double Cost(int point, double nominal) => plan.CostsByPlan ? Extra(points[point]) : nominal;

        Effect OfOption(AgeOption option, int point) => new(Cost(point, setting.CostOf(setting.CoverageOf(option))), Averted(means[point]));
        Effect OfStrategy(double nominal, int strategy)
        {
            double[] own = means[options.Count + strategy];
            double courses = plan.CoursesGiven is null ? Cost(options.Count + strategy, nominal) : own[^1];
            return new Effect(courses, Averted(own));
        }
        return ([.. options.Select(OfOption)], [.. nominalCourses.Select(OfStrategy)]);
    }

    /// <summary>By point and measure.</summary>
    private double[][] MeansPerPerson(Point[] points, double people)
    {
        int replicates = simulator.Settings.Replicates;
        double[][] means = [.. points.Select(_ => new double[measures.Length])];
        foreach ((Slice slice, Evaluation values) in simulator.Stream(points.Chunk(1), replicates, measures))
        {
            values.ThrowIfAnyFailed();
            for (int point = 0; point < values.Points; point++)
            {
                for (int measure = 0; measure < measures.Length; measure++)
                {
                    foreach (double value in values[point, measure])
                    {
                        means[slice.FirstPoint + point][measure] += value / replicates / people;
                    }
                }
            }
        }
        return means;
    }

    /// <summary>Each population offers the options on its setting's frontier, and a knapsack takes one from each.</summary>
    private Solution Divide(List<Effect[]> effects, int outcome)
    {
        Population[] included = [.. plan.Populations.Where(population => population.Included)];
        int[][] frontiers = [.. effects.Select(options => Effect.Frontier(options, outcome))];
        Offer[] OffersOf(Population population) => [.. frontiers[population.Setting]
            .Select(option => effects[population.Setting][option])
            .Select(effect => new Offer(effect.Courses * population.People, effect.Averted[outcome] * population.People))];

        Packing packing = Knapsack.Solve([.. included.Select(OffersOf)], plan.Budget);
        List<Choice> choices = [];
        foreach ((Population population, int offer) in included.Zip(packing.Choices))
        {
            int option = frontiers[population.Setting][offer];
            choices.Add(new Choice(population, plan.Targeting.Options[option], effects[population.Setting][option]));
        }
        return new Solution(plan.Outcomes[outcome], choices, packing);
    }

    /// <summary>The best of many noisy options looks better than it is, so it is run again on the next replicates.</summary>
    private (double Mean, double Low, double High) Rescore(Solution optimum)
    {
        (Point Point, double Weight)[] terms = TermsOfAverted(optimum);
        int replicates = simulator.Settings.Replicates;
        var averted = new RunningSummary();
        var fresh = new RandomStream(1, replicates);
        Point[] points = [.. terms.Select(term => fresh.Assign(term.Point))];
        foreach ((_, Evaluation values) in simulator.Stream([points], replicates, measures))
        {
            values.ThrowIfAnyFailed();
            double[] sums = new double[values.Replicates];
            for (int point = 0; point < values.Points; point++)
            {
                TensorPrimitives.MultiplyAdd(values[point, 0], terms[point].Weight, sums, sums);
            }
            averted.Add(sums);
        }
        Summary summary = averted.Result();
        double reach = Special.StudentQuantile(Math.Min(replicates - 1, 10_000), 0.975) * summary.Sd / Math.Sqrt(replicates);
        return (summary.Mean, summary.Mean - reach, summary.Mean + reach);
    }

    /// <summary>What a solution averts, as a weighted sum of runs: those without a vaccine, less those of the chosen options.</summary>
    private (Point Point, double Weight)[] TermsOfAverted(Solution optimum)
    {
        AgeOption nobody = plan.Targeting.Options[0];
        OrderedDictionary<(int Setting, AgeOption Option), double> people = [];
        void Add(int setting, AgeOption option, double count) =>
            people[(setting, option)] = people.GetValueOrDefault((setting, option)) + count;

        foreach ((Population population, AgeOption chosen, _) in optimum.Choices)
        {
            Add(population.Setting, nobody, population.People);
            Add(population.Setting, chosen, -population.People);
        }

        List<(Point Point, double Weight)> terms = [];
        foreach (((int index, AgeOption option), double count) in people)
        {
            PopulationSetting setting = plan.Settings[index];
            terms.Add((PointOf(setting, option), count / setting.People));
        }
        return [.. terms];
    }

    private Point PointOf(PopulationSetting setting, AgeOption option) =>
        plan.PointOf(setting, simulator.Scenario.Axes.EntryOf(setting.CoverageOf(option), plan.Parameter.Value.Place));
}
