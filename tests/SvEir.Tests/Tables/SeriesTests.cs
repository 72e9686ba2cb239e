using SvEir.Host.Inputs.Tables;

namespace SvEir.Tests.Tables;

public sealed class SeriesTests : TableTest
{
    private const string Fitted = "amplitude,parameter,first_day,value|0.0,beta,,0.15|0.20,beta,,0.12|0.20,level,80,0.6|0.20,level,75,0.7";

    [Fact]
    public void Rows_come_in_time_order_with_blanks_missing_and_negatives_kept() => Assert.Equal(
        "2021-01-01=4 2021-01-02= 2021-01-03=-5", Shown(Csv("date,cases|2021-01-03,-5|2021-01-01,4|,9|2021-01-02,")));

    [Fact]
    public void Selects_compare_numbers_as_numbers_and_the_scale_leaves_the_times_alone() => Assert.Equal(
        "75=7 80=6", Shown(Csv(Fitted, "amplitude=0.2", "level") with { TimeColumn = "first_day", Column = "value", Scale = 10 }));

    [Fact]
    public void One_chosen_row_needs_no_time() =>
        Assert.Equal("=0.12", Shown(Csv(Fitted, "amplitude=0.2", "beta") with { Column = "value" }));

    [Fact]
    public void Headers_that_are_ages_give_a_value_for_each()
    {
        TableRequest request = Csv("month,10+,0-9|0,0,0|1,0.5,0.25");
        Assert.Equal(Ages("0-9 10+"), SeriesTable.Read(request).Value.Ages);
        Assert.Equal("0=0,0 1=0.25,0.5", Shown(request));
    }

    [Fact]
    public void Cumulative_values_are_differenced_on_request() =>
        Assert.Equal("1=10 2= 3=15 4=-1", Shown(Csv("day,deaths|1,10|2,|3,25|4,24") with { Cumulative = true }));

    [Fact]
    public void Dates_across_the_header_read_when_transposed() =>
        Assert.Equal("2021-01-01=3 2021-01-02=4", Shown(Csv("date,2021-01-01,2021-01-02|cases,3,4") with { Transpose = true }));

    [Theory]
    [InlineData("date,cases,deaths|2021-01-01,5,1", "cases, deaths")]
    [InlineData("onset,report,n|2021-01-01,2021-01-03,1|2021-01-02,2021-01-04,1", "--time-column onset")]
    [InlineData("date,n|2021-01-01,1|2021/01/01,2", "same time as on line 2")]
    [InlineData("a,b|1,5|2,6", "time_column")]
    public void A_doubtful_series_is_refused_with_the_choices(string text, string message) => Refuses(() => Shown(Csv(text)), message);

    private static string Shown(TableRequest request) =>
        string.Join(' ', SeriesTable.Read(request).Value.Rows.Select(row => $"{row.Date:O}{row.Number}={string.Join(',', row.Values)}"));
}
