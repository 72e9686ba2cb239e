using System.Text.RegularExpressions;
using SvEir.Host.Analyses;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Tests.Faults;

namespace SvEir.Tests.Cli;

/// <summary>Runs each recipe as the manual prints it, against arithmetic, theory, or its equations written out here.</summary>
public partial class RecipeTests
{
    private const double InfectiousDays = 5, R0 = 1.5, Seeds = 10;

    private static readonly double[] People = [800_000, 200_000];
    private static readonly double[][] Contacts = [[10, 1], [4, 2]];

    /// <summary>A day's transmission for each contact. The larger eigenvalue of the contacts is 6 + sqrt(20).</summary>
    private static readonly double Beta = R0 / InfectiousDays / (6 + Math.Sqrt(20));

    [Fact]
    public void A_booster()
    {
        Simulator run = Recipe("booster");
        double[] given = run.Series("given"), protection = run.Series("protected");
        Assert.All(given, (doses, day) => Assert.Equal(day is < 20 or (>= 150 and < 170) ? 1 : 0, Math.Sign(doses)));
        Assert.Equal((200_000, 320_000), (given[..140].Sum(), given.Sum()));
        Assert.Equal(200_000 * 0.3, protection[139], 1e-4);
        Assert.Equal(120_000 * 0.9 + 80_000 * 0.3, protection[299], 1e-4);
    }

    [Fact]
    public void A_yearly_campaign()
    {
        Simulator run = Recipe("yearly");
        DateOnly DateOf(int day) => new DateOnly(2025, 1, 1).AddDays(day);
        Assert.All(run.Series("given"), (doses, day) => Assert.Equal(DateOf(day) is { Month: 10, Day: <= 25 } ? 6000 : 0, doses));
        double[] protection = run.Series("protected");
        Assert.Equal([150_000 * 0.6, 150_000 * 0.2, 150_000 * 0.6], [protection[364], protection[550], protection[729]], Close);
    }

    [Fact]
    public void Two_products()
    {
        Simulator run = Recipe("products");
        Assert.Equal([200_000, 270_000], [run.Value("given", age: "65+"), run.Value("given", age: "0-64")], Close);
        Assert.Equal([50_000, 30_000], [run.Series("expired")[29], run.Value("wasted")], Close);
        Assert.Equal(200_000 * 0.9 + 270_000 * 0.6, run.Value("protected"), 1e-4);
    }

    [Fact]
    public void Prior_coverage_gives_the_final_size_of_theory()
    {
        double[] immune = [0.2 * 0.7, 0.8 * 0.7];
        double[] infected = [1000, 1000];
        for (int round = 0; round < 1000; round++)
        {
            double[] ever = [.. infected.Zip(People, (count, people) => (count + Seeds) / people)];
            double Escapes(int age) => Math.Exp(-InfectiousDays * Force(age, ever));
            infected = [.. People.Select((people, age) => (people - Seeds) * (1 - immune[age]) * (1 - Escapes(age)))];
        }
        Simulator run = Recipe("prior");
        Runs.Near(infected.Sum(), run.Value("infections"), 1e-5);
        Assert.Equal([0, 0.7 * (160_000 + 160_000)], [run.Value("given"), run.Value("protected")], Close);
    }

    [Fact]
    public void Risk_groups()
    {
        // High and low risk among the young, and then the old. Each has susceptibles with and without a dose, and deaths.
        double[] sizes = [80_000, 720_000, 80_000, 120_000], fatality = [5 * 0.0005, 0.0005, 5 * 0.01, 0.01];
        const int Dosed = 4, Infectious = 8, Deaths = 10;
        double[] state = [.. sizes.Select((size, group) => size * (1 - Seeds / People[group / 2])), 0, 0, 0, 0, Seeds, Seeds, 0];
        double[] waiting = [.. sizes];
        for (int day = 1; day <= 730; day++)
        {
            state = Day(state, (x, change) =>
            {
                for (int group = 0; group < 4; group++)
                {
                    double force = Force(group / 2, [x[Infectious] / People[0], x[Infectious + 1] / People[1]]);
                    Move(change, group, Infectious + group / 2, force * x[group]);
                    Move(change, Dosed + group, Infectious + group / 2, 0.1 * force * x[Dosed + group]);
                    change[Deaths] += fatality[group] * force * (x[group] + 0.1 * x[Dosed + group]);
                }
                change[Infectious] -= x[Infectious] / InfectiousDays;
                change[Infectious + 1] -= x[Infectious + 1] / InfectiousDays;
            });
            double[] doses = day switch { <= 16 => [5000, 0, 5000, 0], <= 20 => [0, 0, 0, 10_000], _ => [] };
            foreach ((int group, double count) in doses.Index().Where(dose => dose.Item > 0))
            {
                Move(state, group, Dosed + group, state[group] * count / waiting[group]);
                waiting[group] -= count;
            }
        }
        Simulator run = Recipe("risk");
        Assert.Equal([160_000, 40_000], [run.Value("given", age: "high"), run.Value("given", age: "low/65+")], Close);
        Runs.Near(state[Deaths], run.Value("deaths"), 1e-5);
    }

    [Fact]
    public void Regions()
    {
        string[] names = ["city", "towns", "country"];
        double[] shares = [0.5, 0.3, 0.2];
        double[][] mixing = [[0.94, 0.04, 0.02], [0.07, 0.9, 0.03], [0.05, 0.05, 0.9]];

        // By region and then age: the susceptible, the infectious, and the infections so far.
        const int Infectious = 6, Infections = 12;
        double[] sizes = [.. shares.SelectMany(share => People.Select(people => share * people))];
        double[] state = [sizes[0] - Seeds, sizes[1] - Seeds, .. sizes[2..], Seeds, Seeds, .. new double[10]];
        for (int day = 1; day <= 730; day++)
        {
            state = Day(state, (x, change) =>
            {
                for (int i = 0; i < 6; i++)
                {
                    double Prevalence(int subgroup) => x[Infectious + subgroup] / sizes[subgroup];
                    double Met(int age) => mixing[i / 2].Select((time, region) => time * Prevalence(2 * region + age)).Sum();
                    double infections = Force(i % 2, [Met(0), Met(1)]) * x[i];
                    Move(change, i, Infectious + i, infections);
                    change[Infectious + i] -= x[Infectious + i] / InfectiousDays;
                    change[Infections + i] = infections;
                }
            });
            for (int young = 0; young < 6 && day == 1; young += 2)
            {
                state[young] *= 1 - 50_000 / sizes[young];
            }
        }
        Simulator run = Recipe("regions");
        Assert.All(names, (name, region) =>
        {
            Assert.Equal(50_000, run.Value("given", age: name));
            Runs.Near(state[Infections + 2 * region] + state[Infections + 2 * region + 1], run.Value("infections", age: name), 1e-5);
        });
    }

    [Fact]
    public void Infants_and_an_outbreak_response()
    {
        // The willing four fifths pass through 6, 3 and 3 months of age, and are dosed in the last.
        double[] willing = [0.8 * 7305, 0.8 * 3652.5, 0.8 * 3652.5];
        double[] months = [6, 3, 3];
        double doses = 0;
        for (int day = 0; day < 730; day++)
        {
            double[] ageing = [.. willing.Zip(months, (count, width) => count * (1 - Math.Exp(-12 / (365.25 * width))))];
            willing = [willing[0] - ageing[0] + 0.8 * 40, willing[1] - ageing[1] + ageing[0], willing[2] - ageing[2] + ageing[1]];
            double today = Math.Min(100, Math.Floor(willing[2]));
            willing[2] -= today;
            doses += today;
        }
        Simulator run = Recipe("infants");
        Runs.Near(doses, run.Value("given", age: "9-11m"), 0, margin: 2);
        Assert.Equal(run.Value("given"), run.Value("given", age: "9-11m"));

        double[] cases = run.Series("infections");
        bool Alarms(int day) => day > 0 && cases[Math.Max(0, day - 7)..day].Sum() > 100;
        bool[] responds = [.. cases.Select((_, day) => Enumerable.Range(day - 30, 30).Any(Alarms))];
        Assert.InRange(responds.Count(today => today), 31, 700);
        Assert.Equal(responds, run.Series("reached").Select(people => people > 0));
        Assert.Equal((0, 0), (run.Value("reached", age: "0-5m"), run.Value("reached", age: "5+")));
    }

    [Fact]
    public void Two_variants()
    {
        const int Susceptible = 0, First = 2, Recovered = 4, Second = 6, Count = 8;
        double[] state = [People[0] - Seeds, People[1] - Seeds, Seeds, Seeds, 0, 0, 0, 0, 0];
        for (int day = 1; day <= 730; day++)
        {
            state = Day(state, (x, change) =>
            {
                for (int age = 0; age < 2; age++)
                {
                    double first = Force(age, [x[First] / People[0], x[First + 1] / People[1]]);
                    double second = 1.4 * Force(age, [x[Second] / People[0], x[Second + 1] / People[1]]);
                    Move(change, Susceptible + age, First + age, first * x[Susceptible + age]);
                    Move(change, First + age, Recovered + age, x[First + age] / InfectiousDays);
                    Move(change, Susceptible + age, Second + age, second * x[Susceptible + age]);
                    Move(change, Recovered + age, Second + age, 0.5 * second * x[Recovered + age]);
                    change[Second + age] -= x[Second + age] / InfectiousDays;
                    change[Count] += second * (x[Susceptible + age] + 0.5 * x[Recovered + age]);
                }
            });
            state[Second] += day == 200 ? 10 : 0;
            state[Second + 1] += day == 200 ? 10 : 0;
        }
        Runs.Near(state[Count], Recipe("variants").Value("variant_infections"), 1e-5);
    }

    [Fact]
    public void The_built_in_is_short_and_illustrative_and_accounts_for_its_doses()
    {
        Assert.InRange(BuiltIns.Scenarios.Text("autumn-booster").Count(letter => letter == '\n'), 1, 99);
        var scenario = Scenario.Load("autumn-booster");
        Assert.NotEmpty(scenario.StandIns);
        Simulator run = scenario.Deterministic();
        Assert.Equal(900_000 * 0.95 + 600_000 * 0.9, run.Value("doses_given", "booster"), tolerance: 2);
        Assert.All(["0-17", "low/18-64"], people => Assert.Equal(0, run.Value("doses_given", "booster", age: people)));

        // What was delivered from 15 September to 2 October has expired before 1 November.
        Assert.Equal(900_000 * 18 / 47.0, run.Value("doses_expired", "late-start"), tolerance: 1);
    }

    private static bool Close(double expected, double actual) => Math.Abs(expected - actual) < 1e-4;

    private static double Force(int age, double[] prevalence) => Beta * Contacts[age].Zip(prevalence, (met, share) => met * share).Sum();

    private static void Move(double[] counts, int from, int to, double amount)
    {
        counts[from] -= amount;
        counts[to] += amount;
    }

    /// <summary>The midpoint rule in short steps, which is not the recipes' scheme.</summary>
    private static double[] Day(double[] state, Action<double[], double[]> addChanges)
    {
        const int Steps = 32;
        double[] Moved(double[] slopeAt, double days)
        {
            double[] change = new double[state.Length];
            addChanges(slopeAt, change);
            return [.. state.Zip(change, (count, rate) => count + days * rate)];
        }
        for (int step = 0; step < Steps; step++)
        {
            state = Moved(Moved(state, 0.5 / Steps), 1.0 / Steps);
        }
        return state;
    }

    private static Simulator Recipe(string name)
    {
        using var scratch = new Scratch();
        foreach (Match block in TitledBlock().Matches(File.ReadAllText(Path.Combine(Needs.Repository, "docs", "recipes.md"))))
        {
            scratch.Write(block.Groups[1].Value, block.Groups[2].Value);
        }
        Simulator simulator = AnalysisTable.Load(scratch.PathOf($"{name}.toml")).Deterministic();
        Assert.Empty(simulator.Cautions());
        return simulator;
    }

    [GeneratedRegex("^```toml title=\"([^\"]+)\"\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex TitledBlock();
}
