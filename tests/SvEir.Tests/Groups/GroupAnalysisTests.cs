using Parquet;
using SvEir.Host;
using SvEir.Host.Simulation;
using SvEir.Tests.Faults;
using static SvEir.Tests.Groups.GroupModels;

namespace SvEir.Tests.Groups;

/// <summary>Every analysis runs with groups, and takes a group wherever it takes an age.</summary>
public sealed class GroupAnalysisTests : IDisposable
{
    private const string Campaign = TwoAges + RegionsAndRisk + """
        time.days = 100
        run.deterministic = true
        parameters.beta = { by = "region", north = 0.03, south = 0.04 }
        parameters.fatality = { by = "risk", high = 0.03, other = 0.001 }
        parameters.uptake = { by = "risk", high = 0.9, low = 0.5 }
        parameters.doses = 0
        strata.vaccine = { doses_move = ["S"], properties = { protection = 0 } }
        compartments = { S = { initial = "rest", across = "vaccine" }, I = { initial = 500 }, R = {} }
        flows.infection = { from = "S", to = "I", rate = "beta * (1 - protection) * mix(contacts, I / population)" }
        flows.recovery = { from = "I", to = "R", mean_days = 5 }
        outcomes.infections = { value = "infection" }
        outcomes.deaths = { value = "fatality * infection", headline = true }
        rollout = { supply = "doses", uptake = "uptake" }
        schedules.only.first_dose = [{ after_days = 0, protection = 0.9 }]
        policies = { none = {}, campaign = { doses = 20_000 } }

        """;

    private readonly Scratch scratch = new();
    private readonly string file;

    public GroupAnalysisTests() => file = scratch.Write("campaign.toml", Campaign);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_run_has_a_column_for_each_set_and_its_totals_add_up()
    {
        Dictionary<string, string>[] rows = Analyse("run", "--keep", "replicates,daily");
        Dictionary<string, string>[] deaths = [.. rows.Where(row => row["outcome"] == "deaths" && row["versus"] == "none")];
        double Sum(Func<Dictionary<string, string>, bool> which) => deaths.Where(which).Sum(row => row.Number("mean"));
        bool IsSubgroup(Dictionary<string, string> row) => row["age_group"] != "all" && row["region"] != "all" && row["risk"] != "all";

        Assert.Equal(["age_group", "region", "risk", "period"], rows[0].Keys.Skip(3).Take(4));
        Assert.Equal(27, deaths.Length);
        Runs.Near(
            Sum(row => IsSubgroup(row) && row["region"] == "south"),
            Sum(row => (row["age_group"], row["region"], row["risk"]) == ("all", "south", "all")), 1e-12);
        foreach (string table in (string[])["summary", "replicates", "daily"])
        {
            var schema = await ParquetReader.ReadSchemaAsync(scratch.PathOf($"out/{table}.parquet"));
            string.Join(' ', schema.DataFields.Select(field => field.Name)).Says("age_group region risk");
        }
        File.ReadAllText(scratch.PathOf("out/report.html")).Says("Deaths by region", "Deaths averted by risk", "Deaths a day by region");
    }

    [Fact]
    public void The_library_names_each_rows_groups()
    {
        Result row = Study.Load(file).Run().Single(row => row is { Policy: "none", Outcome: "deaths", AgeGroup: "65+" }
            && row.Groups["region"] == "south" && row.Groups["risk"] == "all");
        Assert.Equal(Simulator().Values("deaths", age: "south/65+")[0], row.Mean);
    }

    [Fact]
    public void A_long_summary_keeps_the_rows_by_fewest_axes_and_says_so()
    {
        string Set(string name) =>
            $"groups.{name}.shares = {{ {string.Join(", ", Enumerable.Range(0, 40).Select(group => $"{name}{group} = 0.025"))} }}\n";
        string toml = TwoAges + Still + Set("a") + Set("b") + "policies = { p = {}, q = {}, r = {}, s = {}, t = {}, u = {} }\n";
        Simulator usual = Runs.FromText(toml).Deterministic(), full = Runs.FromText(toml + "run.detail = 3").Deterministic();

        Assert.Equal(41 * 41 * 3 - 40 * 40 * 2, Comparison.AllMeasures(usual).Length);
        Assert.Single(Detail.Notes(usual)).Says("detail = 3");
        Assert.Equal(41 * 41 * 3, Comparison.AllMeasures(full).Length);
    }

    [Fact]
    public void A_sweep_varies_one_group_and_keeps_those_that_are_named()
    {
        Dictionary<string, string>[] rows =
            Analyse("sweep", "--vary", "beta.south=0.02,0.05", "--age", "region,high/65+", "--outcome", "deaths", "--policy", "none");

        Assert.Equal(
            ["all north all", "all south all", "65+ all high"],
            rows[..3].Select(row => $"{row["age_group"]} {row["region"]} {row["risk"]}"));
        Assert.Equal(Simulator("beta.south=0.05").Values("deaths", age: "south")[0], rows[4].Number("mean"));
    }

    [Fact]
    public void Sensitivity_is_that_of_the_group_that_is_named()
    {
        Dictionary<string, string>[] rows = Analyse(
            "sensitivity", "--vary", "fatality.high=0.01:0.05", "--vary", "fatality.other=0.001:0.002", "--age", "low",
            "--method", "tornado", "--outcome", "deaths", "--policy", "none");

        Assert.Equal(0, rows.Single(row => row.ContainsValue("fatality.high")).Number("swing"));
        Runs.Near(
            Simulator().Values("deaths", age: "low")[0], rows.Single(row => row.ContainsValue("fatality.other")).Number("swing"), 1e-9);
    }

    [Fact]
    public void The_optimum_for_one_region_is_not_that_for_the_other()
    {
        scratch.Write("campaign.toml", Campaign + """
            parameters.to_north = 0.5
            tiers.everyone.weights = { by = "region", north = "to_north", south = "1 - to_north" }
            """);
        double Best(string target) =>
            Named("optimize", "--vary", "to_north=0.1,0.5,0.9", "--minimize", target, "--policy", "campaign")["to_north"];

        Assert.Equal((0.9, 0.1), (Best("deaths:north"), Best("deaths:south:65+")));
    }

    [Fact]
    public void Allocate_gives_each_group_its_own_coverage()
    {
        Dictionary<string, double> found = Named("allocate", "--policy", "campaign");
        double averted = Simulator().Values("deaths", "none")[0] - Simulator().Values("deaths", "campaign")[0];

        Runs.Near(0.9 * 160_000 + 0.5 * 840_000, found["courses"], 1e-9);
        Runs.Near(averted, found["deaths_averted"], 1e-9);
    }

    [Fact]
    public void Calibrate_recovers_each_regions_transmission_from_its_own_cases()
    {
        Simulator truth = Simulator("beta.north=0.035", "beta.south=0.028");
        string Series(string name, string who) => $"calibrate.series.{name} = {{ outcome = 'infections', ages = '{who}', observed = {{ "
            + string.Join(", ", truth.Series("infections", age: who).Select((cases, day) => $"'day {day + 1}' = {cases}")) + " } }\n";
        scratch.Write("campaign.toml", Campaign + Series("n", "north") + Series("s", "south/65+"));

        Dictionary<string, double> found = Named("calibrate", "--vary", "beta.*=0.02:0.05", "--policy", "none", "--starts", "1");
        Runs.Near(0.035, found["beta.north"], 1e-4);
        Runs.Near(0.028, found["beta.south"], 1e-4);
    }

    [Fact]
    public void Check_shows_each_groups_people_and_mixing() =>
        scratch.Sveir("check", file).Succeeded().Says("Groups of region", "600,000", "north, 15%", "By risk: infections, deaths");

    private static Simulator Simulator(params string[] settings) => Runs.FromText(Campaign).Set(settings).Deterministic();

    private Dictionary<string, double> Named(string command, params string[] options) =>
        Analyse(command, options).Where(row => row["value"] != "").ToDictionary(row => row["name"], row => row.Number("value"));

    private Dictionary<string, string>[] Analyse(string command, params string[] options) =>
        Runs.Rows(scratch.Analyse("out", [command, file, .. options]).Succeeded());
}
