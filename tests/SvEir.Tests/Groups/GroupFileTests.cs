using SvEir.Host;
using SvEir.Host.Analyses;
using SvEir.Host.Scenarios;
using static SvEir.Tests.Groups.GroupModels;

namespace SvEir.Tests.Groups;

/// <summary>Groups, their values and their mixing, from tables as people save them. A bar stands for a line break.</summary>
public sealed class GroupFileTests : IDisposable
{
    private const string FromFile = "population = { file = 'table.csv' }\n";

    private const string TwoRegions = """
        population = { by = "region", North = 1000, "Côte Sud" = 500 }
        contacts = [[1]]
        parameters.in_north = { by = "region", North = 1, other = 0 }
        outcomes.x = { value = "mix(contacts, in_north)", reduce = "last" }

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("region,age,people|North,0-64,500|North,65+,100|South,0-64,300|South,65+,40", "groups.region = {}")]
    [InlineData(
        "Age;Land;Einwohner|65+;South;40|0-64;South;300|65+;North;100|0-64;North;500|0-64;Total;800|65+;Total;140", "groups.region = {}")]
    [InlineData("age,North,South,Total|0-64,500,300,800|65+,100,40,140", "groups.region = {}")]
    [InlineData("region,0-64,65+|North,500,100|South,300,40", "groups.region = {}")]
    [InlineData(
        "country,nuts,age,people|X,North,0-64,500|X,North,65+,100|X,South,0-64,300|X,South,65+,40", "groups.region.column = 'nuts'")]
    [InlineData(
        "region,sex,age,n|North,F,0-64,200|North,M,0-64,300|North,F,65+,60|North,M,65+,40|South,F,0-64,100|South,M,0-64,200|"
        + "South,F,65+,30|South,M,65+,10", "groups.region = {}")]
    [InlineData(
        "region,risk,age,n|North,high,0-64,200|North,low,0-64,300|North,high,65+,60|North,low,65+,40|South,high,0-64,100|"
        + "South,low,0-64,200|South,high,65+,30|South,low,65+,10", "groups = { risk = {}, region = {} }")]
    [InlineData(
        "region,age,n|North,0-39,200|North,40-64,300|North,65+,100|South,0-39,100|South,40-64,200|South,65+,40",
        "groups.region = {}\nages = ['0-64', '65+']")]
    public void A_population_names_its_regions(string table, string keys)
    {
        Scenario scenario = Load(table, FromFile + keys);
        Assert.Equal([940, 500, 40], Values(scenario, "people", "all", "North/0-64", "South/65+"));
    }

    [Theory]
    [InlineData("region,population|North,600|South,400")]
    [InlineData("name,percent|North,60|South,40")]
    [InlineData("region,age,people|North,0-64,48|North,65+,12|South,0-64,32|South,65+,8")]
    public void Shares_come_from_people_or_percentages(string table)
    {
        Scenario scenario = Load(table, TwoAges + "groups.region.shares = { file = 'table.csv' }");
        Assert.Equal([480_000, 80_000], Values(scenario, "people", "North/0-64", "South/65+"));
    }

    [Theory]
    [InlineData("region,beds|SOUTH,20|North,30")]
    [InlineData("region,age,beds|north,0-64,10|north,65+,20|south,0-64,15|south,65+,5")]
    [InlineData("region,date,beds|north,2025-01-01,1|north,2025-01-02,30|south,2025-01-01,2|south,2025-01-02,20")]
    public void A_parameter_is_read_by_group(string table)
    {
        Scenario scenario = Load(table, TwoAges + RegionsAndRisk + """
            time.start = 2025-01-01
            parameters.beds = { file = "table.csv", by = "region" }
            outcomes.x = { value = "beds", reduce = "last" }
            """);
        Assert.Equal([30, 20], Values(scenario, "x", "north", "south"));
    }

    [Theory]
    [InlineData(",North,Côte Sud|North,0.9,0.1|Côte Sud,0.2,0.8", "", "")]
    [InlineData("Trips in 2021|from;cote sud;NORTH;Total|COTE SUD;0,8;0,2;1|north;0,1;0,9;1", "", "")]
    [InlineData("to,North,Côte Sud|North,0.9,0.2|Côte Sud,0.1,0.8", ", transpose = true", "")]
    [InlineData("to,from,trips|North,North,90|Côte Sud,North,10|North,Côte Sud,4|Côte Sud,Côte Sud,16", "", "mixing_as = 'counts'")]
    [InlineData("ori,dest,amount|North,Côte Sud,200|Côte Sud,North,200", "", "mixing_as = 'commuters'\ntime_away = 0.5")]
    [InlineData(",North,Côte Sud|North,,200|Côte Sud,200,", "", "mixing_as = 'commuters'\ntime_away = 0.5")]
    [InlineData(
        "year,a,b,n|2020,North,Côte Sud,7|2021,North,Côte Sud,200|2021,Côte Sud,North,200",
        ", select = 2021, from_column = 'a', to_column = 'b'", "mixing_as = 'commuters'\ntime_away = 0.5")]
    public void Mobility_is_read_by_name_and_the_right_way_round(string table, string options, string meaning)
    {
        Scenario scenario = Load(table, TwoRegions + $"[groups.region]\nmixing = {{ file = 'table.csv'{options} }}\n{meaning}");
        Assert.Equal([0.9, 0.2], Values(scenario, "x", "North", "Côte Sud"));
    }

    [Theory]
    [InlineData("from,to,n|North,West,5", "table.csv:2: unknown region 'West'")]
    [InlineData("a,b,n|North,Côte Sud,5", "from_column")]
    [InlineData("North,Côte Sud,5|Côte Sud,North,7", "table.csv")]
    [InlineData("from,to,n|North,Côte Sud,5|North,Côte Sud,6", "repeats")]
    [InlineData("from,to,n|North,Côte Sud,-5", "negative")]
    [InlineData("from,to,n|North,Côte Sud,5000", "5,000 commuters, but only 1,000")]
    [InlineData(",North,Côte Sud|North,1,2", "'Côte Sud' has 0 rows")]
    [InlineData(",North,Côte Sud,West|North,1,2,3|Côte Sud,1,2,3", "'West'")]
    public void Doubtful_mobility_is_refused(string table, string cause)
    {
        const string Keys = "groups.region = { mixing = { file = 'table.csv' }, mixing_as = 'commuters', time_away = 0.5 }";
        var error = Assert.Throws<InputException>(() => Load(table, TwoRegions + Keys).Deterministic());
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_country_among_its_regions_gets_a_warning()
    {
        Scenario scenario = Load("region,people|England,900|North,500|South,400", FromFile + "groups.region = {}");
        Assert.Contains(scenario.Tables.Notes, note => note.Contains("Warning: England has as many people", StringComparison.Ordinal));
    }

    /// <summary>From the stored form of the scenario, which must need no file.</summary>
    private static double[] Values(Scenario scenario, string outcome, params string[] people)
    {
        var simulator = Runs.FromText(scenario.ToToml()).Deterministic();
        return [.. people.Select(who => Math.Round(simulator.Values(outcome, age: who)[0], 8))];
    }

    private Scenario Load(string table, string toml)
    {
        scratch.Write("table.csv", table.Replace('|', '\n') + "\n");
        return AnalysisTable.Load(scratch.Write("scenario.toml", Still + toml));
    }
}
