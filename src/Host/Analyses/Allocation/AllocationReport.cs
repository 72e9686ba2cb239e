using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using static SvEir.Host.Text.Figures;

namespace SvEir.Host.Analyses.Allocation;

/// <summary>An allocation in words, tables and charts.</summary>
internal sealed class AllocationReport(AllocationResult result)
{
    /// <summary>Frontiers are drawn for this many settings; the files hold them all.</summary>
    private const int MostDrawn = 8;

    private readonly AllocationPlan plan = result.Plan;
    private readonly Solution best = result.Best;
    private readonly string label = result.Best.Outcome.Label;

    private (string Name, Total Total)[] Compared =>
    [
        .. result.Optima.Select(optimum => ($"best for {optimum.Outcome.Label}", optimum.Total)),
        .. result.Strategies.Select(row => (NameOf(row.Strategy), row.Total)),
    ];

    public Report Build()
    {
        Dictionary<string, string> varied = [];
        foreach (Setting given in plan.Settings.SelectMany(setting => setting.Settings))
        {
            varied[given.Name] = "given by each setting";
        }
        varied[plan.Parameter.Name] = "searched, by age";
        return new Report(plan.Simulator.Scenario.Title, Answer(), [Choices(), Comparison()], [.. Charts()], [.. Notes()], varied);
    }

    private static string NameOf(Strategy strategy) => strategy.About == "" ? strategy.Name : $"{strategy.Name}: {strategy.About}";

    private string Answer()
    {
        Total total = best.Total;
        if (total.Courses == 0 && total.Averted[0] == 0)
        {
            return WhyNothingIsAllocated();
        }
        string budget = plan.Doses is null ? "courses; no budget was given (--doses)" : $"of the {Readable(plan.Budget)} courses";
        string what = best.Choices is [Choice only] ? $"Vaccinating ages {only.Option.Label}" : "The best division found";
        return $"{what} averts {Readable(total.PerMillion(total.Averted[0]))} {label} per million "
            + $"people, {Readable(total.Averted[0])} in all, with {Readable(total.Courses)} {budget}.";
    }

    private string WhyNothingIsAllocated()
    {
        // A frontier starts with no vaccine, so its second option is the cheapest that averts anything.
        List<double> leastCourses = [];
        foreach (Population population in best.Choices.Select(choice => choice.Population))
        {
            if (population.People > 0 && result.FrontierOf(population.Setting) is [_, int cheapest, ..])
            {
                leastCourses.Add(population.People * result.Effects[population.Setting][cheapest].Courses);
            }
        }
        if (leastCourses.Count == 0)
        {
            return $"No option averts any {label}, so there is nothing to allocate.";
        }
        return $"The budget of {Readable(plan.Budget)} courses buys no option that averts {label}: the cheapest takes "
            + $"{Readable(leastCourses.Min())}.";
    }

    private ReportTable Choices()
    {
        IEnumerable<string[]> rows =
            from choice in best.Choices
            group (choice.Population, choice.Effect) by (choice.Population.Setting, choice.Option) into same
            let total = Total.Of([.. same])
            orderby same.Key.Setting, total.People descending
            select (string[])
            [
                plan.Settings[same.Key.Setting].Name, same.Key.Option.Label,
                Readable(same.Count()), Readable(total.People), Readable(total.Courses),
                Readable(total.PerMillion(total.Averted[0])), Readable(total.Per100Courses(0)),
            ];
        return new ReportTable(
            $"Who is vaccinated, and the {label} averted",
            ["setting", "ages", "populations", "people", "courses", "per million", "per 100 courses"],
            [.. rows]);
    }

    private ReportTable Comparison()
    {
        static string[] Row(string name, Total total)
        {
            IEnumerable<string> averted = total.Averted.Select(count => Readable(total.PerMillion(count)));
            return [name, Readable(total.Courses), .. averted, Readable(total.Per100Courses(0))];
        }
        return new ReportTable(
            "What each strategy averts per million people",
            ["strategy", "courses", .. plan.Outcomes.Select(outcome => outcome.Label), $"{label} per 100 courses"],
            [.. Compared.Select(row => Row(row.Name, row.Total))]);
    }

    private HeatMap CoverageMap(ILookup<int, Choice> choices)
    {
        IReadOnlyList<string> ages = plan.Simulator.Scenario.Ages.Labels;
        double PercentCovered(int setting, int age)
        {
            double everyone = choices[setting].Sum(choice => choice.Population.People);
            double targeted = choices[setting].Where(choice => choice.Option.Chosen[age]).Sum(choice => choice.Population.People);
            return 100 * plan.Settings[setting].LevelAt(age, plan.Simulator.Scenario.Axes) * targeted / everyone;
        }

        int[] settings = [.. choices.Select(same => same.Key).OrderDescending()];
        string[] names = [.. settings.Select(setting => plan.Settings[setting].Name)];
        double[][] cells = [.. settings.Select(setting => ages.Select((_, age) => PercentCovered(setting, age)).ToArray())];
        return new HeatMap("Who is vaccinated", new GridAxis("age group", ages), new GridAxis("setting", names), cells, "coverage (%)");
    }

    private IEnumerable<Chart> Charts()
    {
        var courses = new ChartAxis("courses per 100 people", FromZero: true);
        var averted = new ChartAxis($"{label} averted per million people", FromZero: true);
        XySeries Drawn(string name, int setting, IEnumerable<Effect> effects, SeriesStyle style) => new(
            name, [.. effects.Select(effect => 100 * effect.Courses)],
            [.. effects.Select(effect => 1e6 * effect.Averted[0])], Style: style, Colour: setting);
        XySeries Frontier(string name, int setting, SeriesStyle style) =>
            Drawn(name, setting, result.FrontierOf(setting).Select(option => result.Effects[setting][option]), style);

        ILookup<int, Choice> choices = best.Choices.ToLookup(choice => choice.Population.Setting);
        int[] drawn = [.. Enumerable.Range(0, Math.Min(plan.Settings.Count, MostDrawn))];
        if (plan.Settings.Count > 1)
        {
            yield return CoverageMap(choices);
            yield return new XyChart("Efficiency frontiers", courses, averted,
                [.. drawn.Select(row => Frontier(plan.Settings[row].Name, row, SeriesStyle.Line))])
            {
                Caption = "In each setting, the options that avert more than every cheaper one.",
            };
        }
        if (result.Strategies.Count > 0)
        {
            yield return new BarChart(
                "The optimum and the fixed strategies", averted, [.. Compared.Select(row => row.Name)],
                [new Bars("", [.. Compared.Select(row => row.Total.PerMillion(row.Total.Averted[0]))])])
            {
                Caption = "A fixed strategy need not keep to the budget; the table gives the courses that each takes.",
            };
        }
        foreach (int row in drawn)
        {
            yield return new XyChart(
                $"Options in {plan.Settings[row].Name}", courses, averted,
                [Drawn("every option", row, result.Effects[row], SeriesStyle.Cloud), Frontier("frontier", row, SeriesStyle.LineAndPoints)],
                [.. choices[row].DistinctBy(choice => choice.Option)
                    .Select(choice => new Mark(choice.Option.Label, 100 * choice.Effect.Courses, 1e6 * choice.Effect.Averted[0]))])
            {
                Caption = "The ages that were chosen are marked.",
            };
        }
    }

    private string BoundsNote()
    {
        Packing packing = best.Packing;
        string proof = packing.Exact
            ? "No other choice of options does better."
            : $"No other choice of options averts more than {Readable(packing.Bound - packing.Gain)} more.";
        string bound = Readable(best.Total.PerMillion(packing.FractionalBound));
        string gap = best.Gap is > 0 and < 1e-5 ? "under 0.001" : Readable(100 * best.Gap);
        return $"{proof} The upper bound, if populations could mix options, is {bound} per million: a gap of {gap}%.";
    }

    /// <summary>Says so if the plan gives a tenth more or fewer courses than are charged.</summary>
    public string[] Cautions()
    {
        double charged = result.Best.Total.Courses;
        if (result.CoursesPlanned is not { } planned || Math.Abs(planned - charged) <= 0.1 * charged)
        {
            return [];
        }
        return
        [
            $"Note: the chosen ages are charged {Readable(charged)} courses by their coverage, but the run gives {Readable(planned)}. " +
            "See the supply, the days, and any tier with its own uptake or people.",
        ];
    }

    private IEnumerable<string> Notes()
    {
        string inEach = plan.Settings.Count > 1 ? $" in each of {plan.Settings.Count:N0} settings" : "";
        yield return $"{plan.Targeting.Options.Count:N0} options for {plan.Parameter.Name} were run{inEach}, under the policy "
            + $"{plan.Policy}, and compared with no vaccine from {plan.Simulator.Scenario.Calendar.DaysOf(plan.Period)}.";
        foreach (string note in Wording.OtherPeriod(plan.Simulator, AllocationPlan.Section))
        {
            yield return note;
        }
        if (plan.Targeting.Note is { } narrowing)
        {
            yield return narrowing;
        }
        if (result.CoursesAnyway > 0)
        {
            yield return $"The plan gives {Readable(result.CoursesAnyway * plan.DosesPerCourse)} doses even if no age is chosen. They are "
                + "part of the comparison, and are not counted in the courses or against the budget.";
        }
        if (plan.Doses is { } doses)
        {
            yield return $"The budget is {Readable(doses)} doses, less {Readable(100 * plan.Wastage)}% "
                + $"wastage, at {Readable(plan.DosesPerCourse)} a course.";
            yield return BoundsNote();
        }
        if (best.Choices.Count < plan.Populations.Count)
        {
            yield return $"The search covers {best.Choices.Count:N0} of {plan.Populations.Count:N0} "
                + $"populations, and its figures are per million of their {Readable(best.Total.People)} people."
                + (result.Strategies.Count > 0 ? " Those of the fixed strategies are per million of all." : "");
        }
        if (result.Fresh is var (mean, low, high))
        {
            yield return $"Figures are means of {plan.Simulator.Settings.Replicates:N0} replicates. On as many fresh ones, the same "
                + $"choice averts {Readable(mean)} in all (95% interval of the mean: {Readable(low)} to {Readable(high)}).";
        }
    }
}
