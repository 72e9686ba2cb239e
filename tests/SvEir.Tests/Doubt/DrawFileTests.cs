using SvEir.Host.Analyses.Designs.Draws;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Storage;
using SvEir.Host.Text;

namespace SvEir.Tests.Doubt;

public sealed class DrawFileTests : IDisposable
{
    private const string StanTop = """
        # stan_version_major = 2
        # model = sir_model
        # start_datetime = 2024-05-01 10:00:00 UTC
        # method = sample (Default)
        #   sample
        #     num_samples = 2
        #     num_warmup = 3
        #     save_warmup = true
        #     thin = 2
        # output
        #   file = output.csv (Default)
        # stancflags = --name="sir, v2"
        lp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__,gamma,y_rep.1,y_rep.2,log_lik.1
        -90.5,0.1,1,2,3,0,95,0.9,1,2,-3
        -inf,0.2,1,2,3,1,nan,0.8,1,2,-3

        """;

    private const string StanAdapted = """
        # Adaptation terminated
        # Step size = 0.81
        # Diagonal elements of inverse mass matrix:
        # 0.5, 0.25

        """;

    private const string StanDraws = """
        -7.1,0.9,0.81,2,3,0,8,0.1,1,2,-3
        -7.3,1,0.81,2,3,0,8,2e-01,1,2,-3
        #
        #  Elapsed Time: 0.01 seconds (Warm-up)
        #                0.02 seconds (Sampling)
        #

        """;

    private static readonly Scenario ByAge = Runs.FromText(Gamble.ByAge);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(StanTop + StanAdapted + StanDraws, "gamma: 0.1 0.2")]
    [InlineData(StanTop + StanDraws, "gamma: 0.1 0.2")]
    [InlineData(StanTop + StanAdapted + StanDraws + StanTop + StanDraws, "gamma: 0.1 0.2 0.1 0.2")]
    [InlineData("# method = variational\nlp__,log_p__,gamma\n# Stepsize adaptation complete.\n0,0,0.15\n0,-1,0.1\n", "gamma: 0.1")]
    [InlineData("\"\",\"gamma\",\".chain\",\".iteration\",\".draw\"\n\"1\",0.1,1,1,1\n\"2\",0.2,2,1,2\n", "gamma: 0.1 0.2")]
    [InlineData("\"beta\" \"gamma\"\n\"1\" 3 0.1\n\"2\" 4 0.2\n", "beta: 3 4; gamma: 0.1 0.2")]
    [InlineData("\"\";\"beta\";\"gamma\"\r\n\"1\";1,234;0,1\r\n\"2\";4;0,2\r\n", "beta: 1.234 4; gamma: 0.1 0.2")]
    [InlineData("X,Gamma,density\n1,0.1,-5\n\n2,0.2,-6", "gamma: 0.1 0.2")]
    [InlineData(".chain,gamma,size(deaths),lp__\n1,0.1,30,-5\n", "gamma: 0.1")]
    [InlineData("\"\",\"1.1\",\"2.1\",\"1.2\"\n\"beta\",3,4,5\n\"gamma\",0.1,0.2,0.3\n", "beta: 3 4 5; gamma: 0.1 0.2 0.3")]
    [InlineData("beta.1,beta.3,beta.2\n1,3,2\n", "beta.0-17: 1; beta.65+: 3; beta.18-64: 2")]
    [InlineData("beta[1],beta[2],beta[3]\n1,2,3\n", "beta.0-17: 1; beta.18-64: 2; beta.65+: 3")]
    [InlineData("beta[0],beta[1],beta[2]\n1,2,3\n", "beta.0-17: 1; beta.18-64: 2; beta.65+: 3")]
    [InlineData("beta.1.,beta.2.,beta.3.\n1,2,3\n", "beta.0-17: 1; beta.18-64: 2; beta.65+: 3")]
    [InlineData("beta.65.,beta[0-17],rt.day.2\n1,2,3\n", "beta.65+: 1; beta.0-17: 2; rt.day 2: 3")]
    public void A_samplers_file_is_read_as_it_is(string text, string expected) =>
        Assert.Equal(expected, Read(scratch.Write("draws.csv", text)));

    [Fact]
    public void Numbered_columns_count_through_a_set_of_groups_unless_they_could_be_ages_too()
    {
        const string Regions = "[groups.region]\nshares = { north = 0.5, east = 0.3, west = \"rest\" }\n";
        string toml = Gamble.ByAge.Replace("factor = 1", "factor = { by = \"region\", other = 1 }", StringComparison.Ordinal) + Regions;
        Finished run = scratch.Compare(toml, "--draws", scratch.Write("draws.csv", "factor.1,factor.2,factor.3,beta[west]\n1,2,3,4\n"));

        Assert.Contains("factor.2 as factor.east, factor.3 as factor.west, beta[west] as beta.west", run.Errors, StringComparison.Ordinal);
        scratch.Compare(toml, "--draws", scratch.Write("draws.csv", "beta.1,beta.2,beta.3\n1,2,3\n")).Refused("not clear which entry");
    }

    [Fact]
    public void Thousands_of_generated_quantities_are_passed_over()
    {
        string Line(Func<int, string> cell, string last) => $"{string.Join(',', Enumerable.Range(1, 6000).Select(cell))},{last}\n";

        Assert.Equal("gamma: 0.25", Read(scratch.Write("draws.csv", Line(day => $"y.{day}", "gamma") + Line(day => $"{day}", "0.25"))));
    }

    [Fact]
    public void Chains_come_from_several_files_a_pattern_or_Parquet()
    {
        string first = scratch.Write("chain-1.csv", StanTop + StanAdapted + StanDraws);
        string second = scratch.Write("chain-2.csv", "gamma,lp__\n0.6,1\n");
        using (FileStream stream = File.Create(scratch.PathOf("draws.parquet")))
        {
            ParquetOutput.Write(stream, new Column(".draw", (int[])[1, 2]), new Column("gamma", (double[])[0.25, 1.0 / 3]));
        }
        Finished run = scratch.Compare(Gamble.ByAge, "--draws", first, "--draws", second, "--deterministic");

        Runs.Near(0.3, run.MeanOf("dose"), 1e-12);
        Assert.Contains("2 rows of warm-up", run.Errors, StringComparison.Ordinal);
        Assert.Contains("were left out: y_rep.", run.Errors, StringComparison.Ordinal);
        Assert.Equal("gamma: 0.1 0.2 0.6", Read(scratch.PathOf("chain-*.csv")));
        Assert.Equal("gamma: 0.25 0.3333333333333333", Read(scratch.PathOf("draws.parquet")));
        scratch.Compare(Gamble.ByAge, "--draws", first, "--draws", scratch.Write("other.csv", "beta\n1\n")).Refused("the same parameters");
    }

    [Theory]
    [InlineData("gamma,.log_weight\n0.1,-1000\n0.9,-Inf\n0.5,-998.9013877113319\n")]
    [InlineData("gamma,weight\n0.1,2\n0.9,0\n0.5,6\n")]
    public void Weights_count(string text) =>
        Runs.Near(0.4, scratch.Compare(Gamble.ByAge, "--draws", scratch.Write("draws.csv", text), "--deterministic").MeanOf("dose"), 1e-9);

    [Fact]
    public void A_scenario_names_its_draws_beside_itself_and_says_how_to_read_them_as_the_options_do()
    {
        string draws = scratch.Write("fit/draws.csv", "b[1],b[2],b[3],gama\n2,3,4,0.1\n");
        string file = scratch.Write(
            "fit/s.toml", Gamble.ByAge + "[run]\ndraws = { file = \"draws.csv\", rename = { b = \"beta\" }, ignore = [\"gama\"] }");

        Assert.Equal(432, scratch.Analyse("stated", "run", file).MeanOf("exposure"));
        Assert.Equal(432, scratch.Compare(Gamble.ByAge, "--draws", draws, "--rename", "b=beta", "--ignore", "gama").MeanOf("exposure"));
        scratch.Compare(Gamble.ByAge, "--draws", draws, "--ignore", "gamme").Refused("Did you mean 'gama'?");
    }

    [Theory]
    [InlineData("beta,gama\n1,0.1\n", "--rename gama=gamma")]
    [InlineData("beta,gamam\n1,0.1\n", "looks like gamma")]
    [InlineData("log_beta,gamma\n1,0.1\n", "looks like beta")]
    [InlineData("mu,sigma\n1,0.1\n", "0 of the columns")]
    [InlineData("# note\ngamma\n0.1\n1.5\n", "draws.csv:4: gamma = 1.5 is not allowed; it must be at most 1")]
    [InlineData("gamma,beta\n0.1,1\nNA,1\n", "draws.csv:3: gamma is 'NA'")]
    [InlineData("gamma,beta,lp__\n0.1,1,-3\n0.2,1", "draws.csv:3: this row has 2 cells")]
    [InlineData("gamma,Gamma\n0.1,0.2\n", "both gamma and Gamma")]
    [InlineData("beta[1],beta[2]\n1,2\n", "not clear which entry of beta")]
    [InlineData("rt.1,rt.2,rt.3\n1,2,3\n", "not clear which entry of rt")]
    [InlineData("gamma,weight\n0.1,-1\n", "draws.csv:2: weight is '-1'")]
    [InlineData("gamma,weight\n0.1,0\n", "every draw has a weight of 0")]
    [InlineData(StanTop, "only warm-up")]
    [InlineData("", "no rows")]
    public void A_doubtful_file_is_refused(string text, string message) =>
        scratch.Compare(Gamble.ByAge, "--draws", scratch.Write("draws.csv", text)).Refused(message);

    private static string Read(string path)
    {
        DrawTable table = new DrawFiles(ByAge, new TextEntry(path, new Place("--draws"))).Read();
        return string.Join("; ", table.Columns.Select(one => $"{one.Name}: {string.Join(' ', one.Values.Select(TomlWriter.Word))}"));
    }
}
