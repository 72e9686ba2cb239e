using SvEir.Host.Simulation;
using SvEir.Tests.Reference.Generation;
using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;
using Tomlyn.Model;

namespace SvEir.Tests.Reference;

/// <summary>The engine's books must balance on every day. The reference simulator is asked only what the scenario delivers.</summary>
public class ConservationTests
{
    private const int Models = 6;

    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    public void People_come_and_go_only_by_births_and_deaths_and_never_change_group(int replicates) =>
        Sample.Check(Models, scenario => AssertPeopleAreConserved(scenario, replicates));

    [Fact]
    public void Every_dose_of_every_stock_is_given_wasted_expired_or_unused() =>
        Sample.Check(Models, AssertDosesAreConserved, wanted: scenario => scenario.File.ContainsKey("schedules"));

    private static void AddOutcome(RandomScenario scenario, string name, string value) =>
        scenario.File.Section("outcomes")[name] = new Table { ["value"] = value };

    private static void AssertPeopleAreConserved(RandomScenario scenario, int replicates)
    {
        Table compartments = scenario.File.Section("compartments"), flows = scenario.File.Section("flows");
        string Flows(Func<Table, bool> wanted) =>
            string.Join(" + ", flows.Keys.Where(flow => wanted(flows.Section(flow))).Append("0 * population"));
        string Shortage(string name) => compartments.Section(name).TryGetValue("across", out object? stratum)
            ? $"sum_over({stratum}, max(0, -{name}))"
            : $"max(0, -{name})";

        string everyone = string.Join(" + ", compartments.Keys);
        AddOutcome(scenario, "at_dawn", everyone);
        AddOutcome(scenario, "at_night", $"at_end({everyone})");
        AddOutcome(scenario, "born", Flows(flow => !flow.ContainsKey("from")));
        AddOutcome(scenario, "gone", Flows(flow => !flow.Keys.Any(key => key is "to" or "to_age" or "to_level")));
        AddOutcome(scenario, "below_zero", $"at_end({string.Join(" + ", compartments.Keys.Select(Shortage))})");

        Written written = scenario.Write();
        string policy = scenario.Policies[^1];
        var setup = new Setup(written.Toml, policy, stochastic: replicates > 0, written.Settings);
        Simulator engine = replicates > 0 ? Engine.Load(written).Stochastic(replicates) : Engine.Load(written).Deterministic();
        Axes axes = setup.Axes;
        (int Subgroup, Reading Reading)[] daily =
        [
            .. from subgroup in axes.Subgroups.Where(axes.IsOldest)
               from day in Enumerable.Range(setup.FirstDay, setup.LastDay - setup.FirstDay + 1)
               select (subgroup, new Reading("", null, day, day, string.Join('/', axes.Sets.Select(set => set.LabelOf(subgroup))))),
        ];
        string[] names = ["at_dawn", "at_night", "born", "gone", "below_zero"];
        double[][] values = engine.Read(policy, [.. daily.SelectMany(each => names.Select(name => each.Reading with { Outcome = name }))]);

        double[] lastNight = [];
        foreach (((int subgroup, Reading reading), double[][] today) in daily.Zip(values.Chunk(names.Length)))
        {
            // A stochastic run may round each age group of the first day by a person or so.
            double atFirst = axes.Alike(subgroup, ~By.Age).Sum(each => setup.Population[each]);
            double noise = replicates > 0 ? 0 : Sample.Tolerance * atFirst;
            for (int replicate = 0; replicate < today[0].Length; replicate++)
            {
                double dawn = today[0][replicate], night = today[1][replicate], change = today[2][replicate] - today[3][replicate];
                bool isFirstDay = reading.From == setup.FirstDay;
                double rounding = isFirstDay && replicates > 0 ? 1.5 * axes.Ages : noise;
                Runs.Near(isFirstDay ? atFirst : lastNight[replicate], dawn, 0, rounding, $"At dawn, {reading}");
                Runs.Near(dawn + change, night, 0, noise, $"At night, {reading}");
                Runs.Near(0, today[4][replicate], 0, noise, $"Below zero, {reading}");
            }
            lastNight = today[1];
        }
    }

    private static void AssertDosesAreConserved(RandomScenario scenario)
    {
        string[] stocks = scenario.File.GetValueOrDefault("stocks") is Table named ? ["", .. named.Keys] : [""];
        foreach (string stock in stocks)
        {
            string of = stock.Length > 0 ? $".{stock}" : "";
            string spent = $"cumulative(total(doses_given{of}) + doses_wasted{of} + doses_expired{of})";
            AddOutcome(scenario, $"accounted_{stock}", $"{spent} + doses_unused{of}");
            string counts = $"-largest(-doses_given{of}), doses_wasted{of}, doses_expired{of}, doses_unused{of}";
            AddOutcome(scenario, $"least_{stock}", $"min({counts})");
        }

        Written written = scenario.Write();
        string policy = scenario.Policies[^1];
        var setup = new Setup(written.Toml, policy, stochastic: false, written.Settings);
        Simulator engine = Engine.Load(written).Deterministic();
        foreach (string stock in stocks)
        {
            TomlTable[] sources = stock.Length > 0
                ? [setup.File.Table("stocks").Table(stock)]
                : [setup.File.Table("rollout"), .. setup.File.Members("stocks").Select(each => each.Keys)];
            double[] accounted = engine.Series($"accounted_{stock}", policy);
            double delivered = 0;
            for (int day = setup.EarliestDay; day <= setup.LastDay; day++)
            {
                delivered += sources.Sum(keys => new Scope(setup, day).Number(keys, "supply", 0));
                if (day >= setup.FirstDay)
                {
                    // The manual promises a millionth of a dose. The share is the precision of a double, for the largest supplies.
                    Runs.Near(delivered, accounted[day - setup.FirstDay], 1e-14, 1e-6 * sources.Length, $"Stock '{stock}' on day {day}");
                }
            }
            Assert.All(engine.Series($"least_{stock}", policy), least => Assert.True(least >= 0, $"A count of doses is {least}."));
        }
    }
}
