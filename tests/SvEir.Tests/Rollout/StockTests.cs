using SvEir.Host.Analyses;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Tests.Faults;

namespace SvEir.Tests.Rollout;

public class StockTests
{
    private const string TwoProducts = """
        stocks.short = { supply = [{ from = 1, to = 1, doses = 100_000 }], shelf_life_days = 30 }
        stocks.other = { supply = [{ from = 1, to = 1, doses = 50_000 }], wastage = 0.1 }
        tiers = { old = { ages = "65+", when = "day > 40" }, young = { ages = "0-64" } }
        schedules.a = { stock = "short", tiers = ["old"], first_dose = [{ after_days = 0, protection = 0.9 }] }
        schedules.b = { stock = "other", tiers = ["young"], first_dose = [{ after_days = 0, protection = 0.6 }] }

        """;

    private const string Dose = "first_dose = [{ after_days = 0, protection = 1 }]";

    [Fact]
    public void One_product_expires_before_its_tier_opens_and_the_other_is_partly_wasted()
    {
        Scenario scenario = Campaigns.Of(TwoProducts + "outcomes.own.value = 'doses_expired.short + 2 * doses_wasted.other'");
        scenario.Has((730, 45_000, 27_000));
        Simulator simulator = scenario.Deterministic();
        Assert.Equal([0, 100_000, 0], simulator.Series("expired")[28..31]);
        Runs.Near(5000, simulator.Total("wasted"), 1e-12);
        Runs.Near(110_000, simulator.Total("own"), 1e-12);
        Assert.Equal(0, simulator.Total("unused"));
    }

    [Fact]
    public void The_oldest_doses_go_first()
    {
        Simulator simulator = Campaigns.Of($$"""
            stocks.only = { supply = [{ from = 1, doses = 1000 }, { from = 6, doses = 1000 }], shelf_life_days = 10 }
            tiers.few = { people = 700, when = "day >= 8" }
            schedules.a = { stock = "only", {{Dose}} }
            """, days: 20).Deterministic();
        double[] expired = simulator.Series("expired");
        Assert.Equal((300, 1000, 1300), (expired[9], expired[14], expired.Sum()));
    }

    [Fact]
    public void A_second_dose_waits_for_its_own_stock_and_holds_up_no_other() => Campaigns.Of("""
        stocks.a.supply = [{ from = 1, doses = 1000 }, { from = 30, doses = 1000 }]
        stocks.b.supply = 10
        schedules.b = { stock = "b", first_dose = [{ after_days = 0, protection = 0.1 }] }
        [schedules.a]
        stock = "a"
        gap_days = 10
        first_dose = [{ after_days = 0, protection = 0.5 }]
        second_dose = [{ after_days = 0, protection = 1 }]
        """, days: 30).Has((29, 1290, 529), (30, 2300, 1030));

    [Fact]
    public void Shares_are_within_a_stock() => Campaigns.Of($$"""
        stocks = { a.supply = 1000, b.supply = 100 }
        schedules.a1 = { stock = "a", share = 0.7, {{Dose}} }
        schedules.b1 = { stock = "b", share = 0.8, first_dose = [{ after_days = 0, protection = 0.5 }] }
        schedules.a2 = { stock = "a", first_dose = [{ after_days = 0, protection = 0.1 }] }
        schedules.b2 = { stock = "b", first_dose = [{ after_days = 0, protection = 0 }] }
        """, days: 10).Has((10, 11_000, 7000 + 400 + 300));

    [Fact]
    public void A_schedule_that_only_describes_the_past_needs_no_stock() => Campaigns.Of($$"""
        stocks.new.supply = 1000
        schedules.past = { when = false, already = [{ days_ago = 300, share = 0.5 }], first_dose = [{ after_days = 0, protection = 0.2 }] }
        schedules.now = { stock = "new", follows = "past", {{Dose}} }
        """, days: 10).Has((10, 10_000, 108_000));

    [Fact]
    public void A_files_own_names_win_and_an_outcome_can_report_its_namesake()
    {
        Simulator simulator = Campaigns.Of(TwoProducts + """
            parameters.doses_wasted = 7
            outcomes.doses_expired.value = "2 * doses_expired"
            """, days: 40).Deterministic();
        Assert.Equal((280, 200_000), (simulator.Total("wasted"), simulator.Total("doses_expired")));
    }

    [Fact]
    public void A_delivery_file_feeds_each_stock_its_own_product()
    {
        using var scratch = new Scratch();
        string file = scratch.Write(
            "deliveries.csv", "date,product,doses\n2025-01-02,Alpha,500\n2025-01-03,Beta B,70\n2025-01-09,Alpha,100\n");
        Scenario With(string select) => Campaigns.Of($$"""
            stocks.alpha.supply = { file = '{{file}}' }
            stocks.second.supply = { file = '{{file}}'{{select}} }
            schedules.a = { stock = "alpha", {{Dose}} }
            schedules.b = { stock = "second", first_dose = [{ after_days = 0, protection = 0 }] }
            """, days: 10);
        With(", select = 'Beta B'").Has((10, 670, 600));
        With(", select = 'product=*'").Has((10, 1270, 600));
        Faulty.Refusal(() => With("")).Says("deliveries.csv", "is called 'second'", "select = \"product=Alpha\"");
    }

    [Fact]
    public void Check_and_the_report_show_doses_by_product_and_dose_and_what_expired()
    {
        using var scratch = new Scratch();
        Scenario scenario = Campaigns.Of(TwoProducts, days: 60);
        string[] rows = [.. new Host.Starters.ScenarioSummary(scenario.Deterministic()).Tables()
            .SelectMany(table => table.Rows).Select(row => string.Join('|', row))];
        Assert.Contains("baseline|short|100,000|0|0|100,000|0", rows);
        Assert.Contains("baseline|other|50,000|45,000|5,000|0|0", rows);
        Assert.Contains("baseline|other|b|1|45,000|45,000|45,000", rows);

        scratch.Analyse("out", "run", scratch.Write("two.toml", scenario.ToToml()), "--deterministic").Succeeded();
        File.ReadAllText(scratch.PathOf("out/report.html")).Says("Doses by product", "People given each dose", "Doses expired", "45,000");
        AnalysisTable.Load(scratch.PathOf("out/manifest.json")).Deterministic().Has(60, 45_000, 27_000);
    }
}
