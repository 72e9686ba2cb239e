namespace SvEir.Tests.Tables;

public sealed class InspectCommandTests : TableTest
{
    [Theory]
    [InlineData("population --select B --scale 1000", "land,0-4,5+|A,1,2|B,1.5,2.25", "age_group,people|0-4,1500|5+,2250|")]
    [InlineData("contacts --transpose", "0-4,5+|8,3|1,0.5", "age_group,contact_age_group,contacts|0-4,0-4,8|0-4,5+,1|5+,0-4,3|5+,5+,0.5|")]
    [InlineData("supply --cumulative --day-first false", "date,n|1/2/2021,5|1/3/2021,7", "date,doses|2021-01-02,5|2021-01-03,2|")]
    [InlineData("series --time-column k --column y --decimal ,", "k;x;y|1;2;1,250|2;3;", "time,age_group,value|1,all,1.25|2,all,|")]
    public void The_table_goes_to_standard_output_and_the_notes_to_standard_error(string command, string text, string expected)
    {
        string[] words = command.Split(' ');
        Finished run = Scratch.Sveir(["inspect", words[0], Csv(text).Path, .. words[1..], "--format", "csv"]);
        Assert.Equal(expected, run.Succeeded().Replace('\n', '|'));
        Assert.NotEmpty(run.Errors);
    }

    [Fact]
    public void Bad_options_are_refused()
    {
        string path = Csv("age,n|0+,5").Path;
        Scratch.Sveir("inspect", "population", path, "--scale", "0").Refused("scale is 0");
        Scratch.Sveir("inspect", "population", path, "--decimal", "comma").Refused("--decimal", "'comma'");
        Scratch.Sveir("inspect", "population", path, "--column", "m").Refused("unknown column 'm'", "age, n");
    }
}
