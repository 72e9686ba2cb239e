using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Tests.Faults;

namespace SvEir.Tests.Groups;

/// <summary>Files and budgets of campaigns that are easy to count wrongly. There is no epidemic, so each value is arithmetic.</summary>
public sealed class CampaignFaultTests : IDisposable
{
    private const string Dose = "first_dose = [{ after_days = 0, protection = 1 }]";

    private const string Second = "gap_days = 28, second_dose = [{ after_days = 0 }]";

    private const string Protected = "outcomes.protected = { value = 'at_end(sum_over(vaccine, S * protection))', reduce = 'last' }\n";

    private const string Start = """
        population = { "0-64" = 800_000, "65+" = 200_000 }
        time = { start = 2025-01-01, days = 100 }
        strata.vaccine = { doses_move = ["S"], properties = { protection = 0 } }
        compartments.S = { initial = "rest", across = "vaccine" }
        outcomes.people = { value = "S", reduce = "last" }

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("date,Alpha,Beta,Total\n2025-01-05,100,50,150\n2025-02-01,150,,150\n2025-02-25,,80,80\n")]
    [InlineData("date,beta doses,alpha doses\n2025-01-05,50,100\n2025-02-01,80,150\n")]
    [InlineData("date,item,doses\n2025-01-05,ALPHA,250\n2025-02-01,Beta,130\n")]
    public void Stocks_that_share_a_file_each_get_their_own_doses(string deliveries)
    {
        Simulator simulator = TwoStocks(deliveries).Deterministic();
        Assert.Equal((250, 130), (simulator.Value("alpha"), simulator.Value("beta")));
    }

    [Theory]
    [InlineData("date,item,doses\n2025-01-05,One,250\n2025-02-01,Two,130\n", "select = \"item=One\"")]
    [InlineData("date,product,doses\n2025-01-05,Alpha,250\n", "is called 'beta'")]
    [InlineData("date,doses\n2025-01-05,250\n", "both read this file")]
    public void Two_stocks_are_never_given_the_same_doses_unasked(string deliveries, string message) =>
        Faulty.Refusal(() => TwoStocks(deliveries)).Says(message);

    [Theory]
    [InlineData("{ data = 'absent.csv', otherwise = { file = FILE } }")]
    [InlineData("{ choose = 'plan', early = { file = FILE }, late = 0 }")]
    public void A_file_is_shared_out_wherever_a_supply_names_it(string supply)
    {
        Simulator simulator = TwoStocks("date,item,doses\n2025-01-05,Alpha,250\n2025-02-01,Beta,130\n", supply).Deterministic();
        Assert.Equal((250, 130), (simulator.Value("alpha"), simulator.Value("beta")));
        Faulty.Refusal(() => TwoStocks("date,doses\n2025-01-05,250\n", supply)).Says("both read this file");
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData(", select = 'item=Gamma'", 0)]
    public void A_rollout_that_takes_all_of_a_stocks_file_gets_a_warning(string keys, int warnings)
    {
        string file = scratch.Write("deliveries.csv", "date,item,doses\n2025-01-05,Alpha,250\n2025-02-01,Gamma,130\n");
        Scenario scenario = Runs.FromText(Start + $$"""
            rollout.supply = { file = '{{file}}'{{keys}} }
            stocks.alpha.supply.file = '{{file}}'
            schedules = { a = { stock = "alpha", {{Dose}} }, b = { {{Dose}} } }
            """);
        Assert.Equal(warnings, scenario.Tables.Notes.Count(note => note.Contains("delivered twice", StringComparison.Ordinal)));
    }

    /// <summary>
    /// The stock has 100,000 doses. As many people of `late` fell due 72 days ago, and of `recent` 22 days ago, so all go to `late`. Its
    /// other people had their second dose yesterday, and it is their cohort that is served, not the oldest.
    /// </summary>
    [Fact]
    public void A_prior_dose_that_has_yet_to_take_effect_leaves_older_cohorts_waiting()
    {
        Simulator simulator = Runs.FromText(Start + Protected + """
            rollout.supply = [{ from = 1, to = 1, doses = 100_000 }]

            [schedules.late]
            when = false
            share = 0
            already = [{ doses = 1, days_ago = 100, share = 0.1 }, { doses = 2, days_ago = 1, share = 0.1 }]
            first_dose = [{ after_days = 0 }]
            gap_days = 28
            second_dose = [{ after_days = 7, protection = 1 }]

            [schedules.recent]
            when = false
            already = [{ doses = 1, days_ago = 50, share = 0.1 }]
            first_dose = [{ after_days = 0 }]
            gap_days = 28
            second_dose = [{ after_days = 7, protection = 0.5 }]
            """).Deterministic();
        Runs.Near(200_000, simulator.Value("protected"), 1e-12);
    }

    /// <summary>Half have waned to 0.1 and wait in vain; the other half reach 0.9 on day 5.</summary>
    [Fact]
    public void A_prior_dose_takes_effect_in_those_who_had_it() => Runs.Near(500_000, Runs.FromText(Start + Protected + """
        rollout.supply = 0
        [schedules.p]
        first_dose = [{ after_days = 0, protection = 0.6 }, { after_days = 60, protection = 0.1 }]
        gap_days = 21
        second_dose = [{ after_days = 7, protection = 0.9 }]
        already = [{ doses = 1, days_ago = 100, share = 0.5 }, { doses = 2, days_ago = 3, share = 0.5 }]
        """).Deterministic().Value("protected"), 1e-12);

    /// <summary>The waned half get a booster that has yet to act when the run ends; the other half one that acts at once.</summary>
    [Fact]
    public void A_quick_booster_leaves_out_those_who_had_a_slow_one() => Runs.Near(500_000, Runs.FromText(Start + Protected + """
        rollout.supply = [{ from = 1, doses = 1e6 }]
        schedules.slow = { follows = ["p"], wait_days = 180, first_dose = [{ after_days = 120, protection = 0.9 }] }
        schedules.fast = { follows = ["p"], wait_days = 30, first_dose = [{ after_days = 3, protection = 0.9 }] }
        [schedules.p]
        when = false
        first_dose = [{ after_days = 0, protection = 0.8 }, { after_days = 150, protection = 0.1 }]
        already = [{ days_ago = 200, share = 0.5 }, { days_ago = 40, share = 0.5 }]
        """).Deterministic().Value("protected"), 1e-12);

    /// <summary>All are dosed on day 1, fall overdue on day 11, and pass to the next phase at the end of day 16.</summary>
    [Fact]
    public void The_overdue_wane_on_time_at_the_end_of_a_day() => Runs.Near(15 * 400_000 + 85 * 100_000, Runs.FromText(Start + """
        rollout.supply = [{ from = 1, doses = 1e6 }]
        outcomes.protected.value = "at_end(sum_over(vaccine, S * protection))"
        [schedules.p]
        first_dose = [{ after_days = 0, protection = 0.4 }, { after_days = 15, protection = 0.1 }]
        gap_days = 10
        second_dose = [{ after_days = 0, protection = 0.7 }]
        """).Deterministic().Value("protected"), 1e-12);

    [Fact]
    public void A_parameter_that_feeds_a_stock_takes_its_part_of_a_file()
    {
        string usual = scratch.Write("usual.csv", "date,product,doses\n2025-01-05,Alpha,250\n2025-01-05,Beta,130\n");
        string low = scratch.Write("low.csv", "date,product,doses\n2025-01-05,Alpha,25\n2025-01-05,Beta,13\n");
        string Text(string second) => Start + $$"""
            parameters = { first.file = '{{usual}}', second.file = '{{usual}}' }
            stocks = { alpha.supply = "first", beta.supply = "{{second}}" }
            schedules = { a = { stock = "alpha", {{Dose}} }, b = { stock = "beta", {{Dose}} } }
            outcomes.given.value = "doses_given"
            policies = { usual = {}, low = { first.file = '{{low}}' } }
            """;
        Scenario scenario = Runs.FromText(Text("second"));
        Assert.Equal(380, scenario.Deterministic().Value("given", "usual"));
        Assert.Equal(155, scenario.Deterministic().Value("given", "low"));
        Assert.Equal(263, scenario.Set($"second={low}").Deterministic().Value("given", "usual"));
        Faulty.Refusal(() => Runs.FromText(Text("first"))).Says("each would get all of this file's doses");
    }

    [Fact]
    public void A_stock_that_takes_the_rows_of_another_gets_a_warning() => Assert.Single(
        TwoStocks("date,product,doses\n2025-01-05,Alpha,250\n2025-01-06,Beta,50\n", "{ file = FILE, select = 'Alpha' }").Tables.Notes,
        note => note.Contains("Warning", StringComparison.Ordinal)).Says("the stock 'beta' takes rows where 'product' is 'Alpha'");

    [Fact]
    public void Doses_that_are_dated_before_the_start_and_do_not_keep_get_a_note() => Runs.FromText(Start + $$"""
        stocks.old = { supply = [{ from = 2024-10-01, doses = 5000 }], shelf_life_days = 30 }
        schedules.a = { stock = "old", {{Dose}} }
        """).Deterministic().Cautions().Says("arrive on it with their whole shelf life");

    /// <summary>The young are 800,000, and 1,000 are born a day, of whom the last day's are too late.</summary>
    [Fact]
    public void Allocate_charges_for_newborns() => Runs.Near(0.8 * (800_000 + 99 * 1000), CoursesChosen($$"""
        rollout = { uptake = "coverage", supply = 50_000 }
        flows.birth = { people = [1000, 0], to = "S" }
        schedules.a = { {{Dose}} }
        """), 1e-5);

    /// <summary>The old are owed all 100,000 doses, but the young get them before those fall due.</summary>
    [Fact]
    public void Allocate_charges_for_doses_that_it_diverts() => Runs.Near(100_000, CoursesChosen($$"""
        allocate.doses_per_course = 1
        rollout = { uptake = "coverage", supply = [{ from = 1, doses = 100_000 }] }
        schedules.a = { already = [{ doses = 1, days_ago = 9, share = [0, 0.5] }], {{Dose}}, {{Second}} }
        """), 1e-9);

    [Fact]
    public void Allocate_charges_a_fractional_dose_at_its_size() => Runs.Near(0.25 * 0.8 * 800_000, CoursesChosen($$"""
        rollout = { uptake = "coverage", supply = 50_000 }
        schedules.a = { dose_size = 0.25, {{Dose}} }
        """), 1e-9);

    [Fact]
    public void Allocate_says_if_the_plan_gives_far_fewer_courses_than_it_charges()
    {
        CoursesChosen($$"""
            rollout = { uptake = "coverage", supply = 1000 }
            schedules.a = { {{Dose}} }
            """);
        scratch.Sveir("allocate", "s.toml", "--deterministic").Errors.Says("charged 640,000 courses by their coverage, but the run gives");
    }

    [Theory]
    [InlineData("date,Alpha,Beta,Gamma,Total\n2025-01-05,100,50,7,157\n", "no stock takes the doses in Gamma.")]
    [InlineData("date,Alpha,Beta,Total\n2025-01-05,100,50,150\n", null)]
    public void A_column_of_deliveries_that_no_stock_takes_gets_a_warning(string deliveries, string? warning) => Assert.Equal(
        warning is null ? [] : [warning],
        TwoStocks(deliveries).Tables.Notes.SelectMany(note => note.Split("Warning: ").Skip(1)));

    [Theory]
    [InlineData("wait_days = 400", 1)]
    [InlineData("wait_days = 400, uptake = 0", 0)]
    [InlineData("wait_days = 40", 0)]
    public void A_booster_that_is_on_and_reaches_nobody_gets_a_note(string keys, int notes) => Assert.Equal(
        notes,
        Runs.FromText(Start + $$"""
            rollout.supply = 50_000
            schedules = { a = { {{Dose}} }, b = { follows = ["a"], {{keys}}, {{Dose}} } }
            """).Deterministic().Cautions.All.Count(note => note.Contains("'b' reaches nobody", StringComparison.Ordinal)));

    [Fact]
    public void A_date_is_no_number_of_days_ago() => Faulty.Refusal(() => Runs.FromText(Start + $$"""
        rollout.supply = 0
        schedules.a = { already = [{ days_ago = 2025-03-01, share = 0.5 }], {{Dose}} }
        """).Deterministic()).Says("a number of days");

    [Fact]
    public void Deliveries_that_no_stock_takes_get_a_warning()
    {
        Scenario scenario = TwoStocks("date,product,doses\n2025-01-05,Alpha,250\n2025-01-06,Beta,50\n2025-01-07,Btea,80\n");
        Assert.Single(scenario.Tables.Notes, note => note.Contains("Warning: no stock takes", StringComparison.Ordinal)).Says("Btea");
    }

    [Theory]
    [InlineData("All regions")]
    [InlineData("National")]
    public void A_total_among_the_shares_is_no_region(string total)
    {
        string file = scratch.Write("shares.csv", $"region,people\nAllier,300\nNorth,700\n{total},1000\n");
        Simulator simulator = Runs.FromText(Start + $"groups.region.shares = {{ file = '{file}' }}").Deterministic();
        Runs.Near(700_000, simulator.Value("people", age: "North"), 1e-12);
    }

    [Theory]
    [InlineData("home \\ work", "", 0.1)]
    [InlineData("destination \\ origin", "", 0.6)]
    [InlineData("place of work \\ place of residence", "", 0.6)]
    [InlineData("Rows are origins and columns are destinations\nregion", "", 0.1)]
    [InlineData("work", ", transpose = true", 0.6)]
    [InlineData("work", ", transpose = false", 0.1)]
    public void The_corner_of_a_mixing_file_says_which_way_it_goes(string corner, string keys, double northToSouth) =>
        Runs.Near(northToSouth, Mixed(corner, keys).Deterministic().Value("met", age: "north/65+"), 1e-12);

    [Theory]
    [InlineData("work")]
    [InlineData("Rows are destinations and columns are origins\nregion")]
    public void A_hint_that_it_goes_the_other_way_is_asked_about(string corner) =>
        Faulty.Refusal(() => Mixed(corner, "")).Says("transpose");

    [Fact]
    public void Neither_another_spelling_of_the_path_nor_the_same_column_tells_stocks_apart()
    {
        string file = scratch.Write("d.csv", "date,doses\n2025-01-05,250\n");
        string same = Path.Combine(Path.GetDirectoryName(file)!, ".", "d.csv");
        Faulty.Refusal(() => Runs.FromText(Start + $$"""
            stocks = { a.supply = { file = '{{file}}', column = "doses" }, b.supply = { file = '{{same}}', column = "doses" } }
            """)).Says("both read this file");
    }

    [Theory]
    [InlineData($"schedules.a = {{ {Dose} }}\nschedules.b = {{ follows = ['a'], wait_days = 60, {Dose} }}", 320_000)]
    [InlineData($"schedules.a = {{ already = [{{ days_ago = 9, share = [0, 0.5] }}], {Dose} }}", 60_000)]
    [InlineData($"groups.risk.shares = {{ high = 0.2, low = 'rest' }}\ntiers.h.risk = 'high'\nschedules.a = {{ {Dose} }}", 32_000)]
    [InlineData($"schedules.a = {{ uptake = 0.5, {Dose} }}", 80_000)]
    [InlineData($"tiers.old.ages = '65+'\nschedules.a = {{ when = 'day <= 2', {Dose} }}", 100_000)]
    [InlineData($"tiers.old.ages = '65+'\nstocks.few.supply = 100\nschedules.a = {{ stock = 'few', {Dose} }}", 10_000)]
    [InlineData($"schedules.a = {{ {Dose}, {Second}, later_doses = [{{ gap_days = 200, phases = [{{ after_days = 0 }}] }}] }}", 320_000)]
    public void Allocate_charges_a_campaign_the_doses_that_it_gives(string keys, double doses)
    {
        scratch.Write("s.toml", Start + $$"""
            parameters = { coverage = 0.8, old = [0, 1] }
            rollout = { uptake = "coverage", supply = 50_000 }
            outcomes.deaths.value = "1e-4 * old * sum_over(vaccine, S * (1 - protection))"
            allocate.doses_per_course = 1
            {{keys}}
            """);
        string printed = scratch.Sveir("allocate", "s.toml", "--doses", $"{doses + 1}", "--deterministic", "--format", "csv").Succeeded();
        Runs.Near(doses, Runs.Rows(printed).Single(row => row["name"] == "courses").Number("value"), 1e-9);
    }

    [Fact]
    public void Allocate_counts_the_doses_that_are_outside_its_budget()
    {
        scratch.Write("s.toml", Start + $$"""
            parameters.coverage = 0.8
            rollout = { uptake = "coverage", supply = 50_000 }
            outcomes.deaths.value = "1e-4 * sum_over(vaccine, S * (1 - protection))"
            schedules.a = { already = [{ doses = 1, days_ago = 9, share = [0, 0.5] }], {{Dose}}, {{Second}} }
            """);
        scratch.Sveir("allocate", "s.toml", "--deterministic").Succeeded().Says("gives 100,000 doses even if no age is chosen");
    }

    [Fact]
    public void Allocate_refuses_a_campaign_whose_coverage_costs_no_dose()
    {
        scratch.Write("s.toml", Start + """
            parameters.coverage = 0.8
            groups.risk.shares = { high = 0.2, low = "rest" }
            tiers.h = { risk = "high", uptake = "coverage" }
            outcomes.deaths.value = "1e-4 * (1 - coverage) * sum_over(vaccine, S)"
            """);
        scratch.Sveir("allocate", "s.toml", "--parameter", "coverage", "--deterministic").Refused("adds no dose to the plan");
    }

    [Theory]
    [InlineData("later_doses = [{ gap_days = 40, phases = [{ after_days = 0 }] }]", 2000, "1,000 people fall due for dose 3")]
    [InlineData("already = [{ doses = 1, days_ago = [1, 10], share = [0, 0.5] }]", 0, "100,000 people fall due for the second dose")]
    public void Missed_third_doses_and_those_owed_at_the_start_get_a_note(string keys, int doses, string note) =>
        Runs.FromText(Start + $$"""
            stocks.short.supply = [{ from = 1, doses = {{doses}} }]
            tiers.few.people = 1000
            schedules.a = { stock = "short", {{Dose}}, {{Second}}, {{keys}} }
            """).Deterministic().Cautions().Says(note);

    [Fact]
    public void Second_doses_that_a_stock_never_gives_get_a_note() => Runs.FromText(Start + $$"""
        stocks.short = { supply = [{ from = 1, doses = 1000 }], shelf_life_days = 10 }
        schedules.a = { stock = "short", gap_days = 28, {{Dose}}, second_dose = [{ after_days = 0 }] }
        """).Deterministic().Cautions().Says("1,000 people fall due for the second dose of 'a'");

    [Fact]
    public void A_sum_of_shares_is_shown_without_its_noise() => Faulty.Refusal(() => Runs.FromText(Start + $$"""
        rollout.supply = 10
        schedules = { a = { share = 0.7, {{Dose}} }, b = { share = 0.6, {{Dose}} } }
        """).Deterministic()).Says("is 1.3");

    [Fact]
    public void So_is_a_sum_of_those_already_vaccinated() => Faulty.Refusal(() => Runs.FromText(Start + $$"""
        rollout.supply = 10
        schedules.a = { already = [{ days_ago = 10, share = 0.7 }, { days_ago = 50, share = 0.6 }], {{Dose}} }
        """).Deterministic()).Says("is 1.3");

    [Fact]
    public void Weights_hold_within_each_age_of_an_ordered_tier()
    {
        // The old are 100,000 in each region and take all; the other 20,000 doses go 1 to 3.
        Simulator simulator = Runs.FromText(Start + $$"""
            groups.region.shares = { north = 0.5, south = 0.5 }
            rollout.supply = 2200
            tiers.all = { order = "oldest-first", weights = { by = "region", north = 1, south = 3 } }
            schedules.a = { {{Dose}} }
            outcomes.given.value = "doses_given"
            """).Deterministic();
        Runs.Near(105_000, simulator.Values("given", age: "north")[0], 1e-9);
    }

    /// <summary>Where only the young die, and the budget has no limit.</summary>
    private double CoursesChosen(string keys)
    {
        scratch.Write("s.toml", Start + $$"""
            parameters = { coverage = 0.8, young = [1, 0] }
            outcomes.deaths.value = "1e-4 * young * sum_over(vaccine, S * (1 - protection))"
            {{keys}}
            """);
        string printed = scratch.Sveir("allocate", "s.toml", "--deterministic", "--format", "csv").Succeeded();
        return Runs.Rows(printed).Single(row => row["name"] == "courses").Number("value");
    }

    private Scenario TwoStocks(string deliveries, string supply = "{ file = FILE }")
    {
        supply = supply.Replace("FILE", $"'{scratch.Write("deliveries.csv", deliveries)}'", StringComparison.Ordinal);
        return Runs.FromText(Start + $$"""
            parameters.plan = { value = "early", choices = ["early", "late"] }
            stocks = { alpha.supply = {{supply}}, beta.supply = {{supply}} }
            schedules = { a = { stock = "alpha", {{Dose}} }, b = { stock = "beta", {{Dose}} } }
            outcomes.alpha.value = "doses_given.alpha"
            outcomes.beta.value = "doses_given.beta"
            """);
    }

    /// <summary>Read by rows, north sends 10 of its 100 to the south; read by columns, 135 of its 225.</summary>
    private Scenario Mixed(string corner, string keys)
    {
        string file = scratch.Write("mixing.csv", $"{corner},north,south\nnorth,90,10\nsouth,135,65\n");
        return Runs.FromText(Start + $$"""
            contacts = { "0-64" = [1, 0], "65+" = [0, 1] }
            parameters.is_south = { by = "region", north = 0, south = 1 }
            outcomes.met = { value = "mix(contacts, is_south)", reduce = "last" }
            groups.region = { shares = { north = 0.5, south = 0.5 }, mixing_as = "counts", mixing = { file = '{{file}}'{{keys}} } }
            """);
    }
}
