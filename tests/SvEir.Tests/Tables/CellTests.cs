using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Tests.Tables;

public sealed class CellTests
{
    [Theory]
    [InlineData("0-4", "0-4|0 to 4|[0,5)|[00,05)|[0,4]|0\u20134|under 5|<5|Y_LT5|Y0-4|Aged 0 - 4 years|age_0_4|X0.4|4 and under|0 à 4 ans")]
    [InlineData("10-12", "10-12|(9,12]|10 to under 13")]
    [InlineData("75+", "75+|75 +|[75,Inf)|Y_GE75|>=75|\u226575|>74|75 and over|75 years or over|75plus|over 75|X75.|75-999")]
    [InlineData("0-4", ".Under 5 years|de 0 a 4 años|0 bis unter 5 Jahre|0- bis 4-Jährige|moins de 5 ans|0 tot 4 jaar|0-4 lata|A00-A04")]
    [InlineData("0-4", "0-4-vuotiaat|0-4 år|fino a 4 anni|meno di 5 anni|jonger dan 5 jaar|0\u20134 éves|0-4 ετών|bis 4 Jahre")]
    [InlineData("75+", "75 ans ou plus (1)|75 y más años|75 Jahre und älter|75 u. mehr|75 e oltre|75 jaar of ouder|75 lat i więcej|ab 75")]
    [InlineData("75+", "75 e mais anos|75 år eller äldre|75 a více|75 år og over|75 -|75 και άνω|A75+")]
    [InlineData("7", "7-Jährige|7-year-olds|7 ans|7 años|7 anni|7 jaar|7 år")]
    [InlineData("0", "0|Y_LT1|Less than 1 year|age0")]
    [InlineData("7", "7|7 years|Y7|7.0|07")]
    public void Age_labels_read_as_their_bands(string expected, string labels) => Assert.All(labels.Split('|'), label =>
        Assert.Equal(expected, AgeBand.TryParse(label, out AgeBand band) ? band.ToString() : "not an age"));

    [Fact]
    public void Other_text_is_not_an_age() => Assert.All(
        ["", "Total", "2020", "-4", "2.5", "9-5", "X1", "151", "0-4-9", "under 0", "5 weeks", "I2", "A7", "V1",
            "#", "1,234", "99999999999999999999"],
        label => Assert.False(AgeBand.TryParse(label, out _), label));

    [Theory]
    [InlineData('.', 1234.5, "1234.5|1,234.5|1 234.5|1'234.5|1.2345e3|+1234.5|123450%")]
    [InlineData(',', 1234.5, "1234,5|1.234,5|1 234,5|1,2345E+03")]
    [InlineData('.', 1234567, "1,234,567|12,34,567")]
    [InlineData('.', -5000, "-5,000|(5000)")]
    public void Numbers_read_in_their_usual_spellings(char mark, double expected, string texts) => Assert.All(texts.Split('|'), text =>
        Assert.Equal(expected, NumberText.TryParse(text, mark, out double value) ? value : double.NaN));

    [Fact]
    public void A_separator_that_is_not_between_thousands_spoils_a_number() => Assert.All(
        ["1,23", "1,2345", "0,123", "1234,567", ",123", "1,234,56", "1.234,567", "1 2", "1,23.4", "NaN", "Infinity", "1e999", "%"],
        text => Assert.False(NumberText.TryParse(text, '.', out _), text));

    [Theory]
    [InlineData("2021-01-31", 1, "2021-01-31|2021/1/31|31/01/2021|31.1.21|31 Jan 2021|31-JAN-21|31jan2021|January 31st, 2021|2021-W04-7")]
    [InlineData("2021-01-31", 1, "Sunday, 31 January 2021|2021-01-31T23:30:00-05:00|2021-01-31 0:00|2021年1月31日")]
    [InlineData("2021-02-08", 7, "2021-W06|2021W6")]
    [InlineData("2020-12-28", 7, "2020-W53|2020-53")]
    [InlineData("2021-02-01", 28, "2021-02|Feb 2021|2021M02")]
    public void Dates_weeks_and_months_read_in_their_usual_spellings(string first, int days, string texts) =>
        Assert.All(texts.Split('|'), text => Assert.Equal((first, days),
            DateText.TryParse(text, dayFirst: true, out DateSpan span) ? (DateText.Iso(span.First), span.Days) : ("not a date", 0)));

    [Fact]
    public void A_day_that_does_not_exist_is_not_a_date() => Assert.All(
        ["2021-02-29", "2021-13-01", "2021-W53", "31/04/2021", "0000-01-01", "100-104", "12345678"],
        text => Assert.False(DateText.TryParse(text, dayFirst: true, out _), text));
}
