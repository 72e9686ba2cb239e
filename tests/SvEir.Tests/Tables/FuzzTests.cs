using System.Text.RegularExpressions;
using SvEir.Host;
using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Tests.Tables;

/// <summary>Damaged input either reads as something sound or is refused as bad input.</summary>
public sealed partial class FuzzTests : TableTest
{
    private const int Trials = 3000;

    private static readonly string[] Pieces =
    [
        "", "", ",", ",", ";", "\t", " ", "|", "|", "\"", "-", "+", ".", "[", ")", "(", "<", ">", "=", "%", "\\", "#", ":", "é", "\u2013",
        "0", "1", "5", "-7", "1.5", "1,234", "1e308", "150", "2020", "99999999999", "0-4", "5+", "Y_OPEN", "Y_LT1", "to", "Inf", "X1", "V2",
        "Total", "all", "UNK", "NA", "M", "F", "age", "date", "day", "sex", "country", "vaccine", "cum", "value", "Source",
        "2021-01-01", "2021-W53", "01/02/03", "2021-02", "Jan", "٣", "44226", "2300-12-31",
    ];

    private static readonly string[] Selects = ["A", "2020", "M", "sex=*", "age=*", "date=*", "1", "Total", "", "="];

    private static readonly string[] Samples =
    [
        "age,people|0-4,10|5-9,20|10+,30|Total,60",
        "country,sex,0,5,10|A,M,1,2,3|A,F,4,5,6",
        "sex,age,geo\\time\t2019\t2020|T,Y_LT1,A\t1 p\t2|T,Y1,A\t:\t3|T,Y_OPEN,A\t4\t5",
        "age_from,age_to,M,F|0,4,1,2|5,9,3,4",
        "age,0-19,20+|0-19,8,3|20+,1,4",
        "8,3|1,4",
        ",V1,V2|1,8,3|2,1,4",
        "layer,age_from,age_to,contacts|all,0-4,0-4,1|all,0-4,5+,2|all,5+,0-4,3|all,5+,5+,4|home,5+,5+,1",
        "date,vaccine,doses|2021-01-01,X,10|2021-01-01,Y,-5|2021-01-09,X,7",
        "week;cum|2021-W01;1.000|2021-W03;|2021-W04;900",
        "day,0-9,10+|1,0.5,0.25|2,,1",
    ];

    [Fact]
    public void Any_text_is_a_sound_age_number_or_date_or_none()
    {
        var random = new Random(1);
        int ages = 0;
        for (int trial = 0; trial < 20 * Trials; trial++)
        {
            string text = string.Concat(random.GetItems(Pieces, random.Next(1, 6)));
            if (AgeBand.TryParse(text, out AgeBand band))
            {
                ages++;
                Assert.True(band.From >= 0 && band.From < band.Until, text);
                Assert.True(AgeBand.TryParse(band.ToString(), out AgeBand again) && again == band, text);
            }
            Assert.True(!NumberText.TryParse(text, ',', out double number) || double.IsFinite(number), text);
            Assert.True(!DateText.TryParse(text, trial % 2 == 0, out DateSpan span) || span.First <= span.Last, text);
        }
        Assert.True(ages > Trials / 3, $"only {ages} labels were ages");
    }

    [Fact]
    public void A_damaged_table_is_sound_or_refused()
    {
        var random = new Random(2);
        int read = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            string[] tokens = Tokens().Split(Samples[trial % Samples.Length]);
            for (int changes = random.Next(1, 6); changes > 0; changes--)
            {
                tokens[random.Next(tokens.Length)] = Pieces[random.Next(Pieces.Length)];
            }
            string text = string.Concat(tokens);
            string[] select = random.GetItems(Selects, random.Next(6) == 0 ? 1 : 0);
            var request = Csv(text, select) with { Transpose = random.Next(20) == 0, Column = random.Next(30) == 0 ? "age" : null };
            read += SoundReadings(request, $"{text} with {request} and {string.Concat(select)}");
        }
        Assert.True(read > Trials / 10, $"only {read} tables were read");
    }

    [Theory]
    [InlineData("xlsx")]
    [InlineData("parquet")]
    public void A_damaged_binary_file_is_sound_or_refused(string format)
    {
        var random = new Random(3);
        byte[] book = File.ReadAllBytes(
            (format == "xlsx" ? Xlsx(("a", Sheet(Samples[0]))) : Parquet("FROM (VALUES ('0-4', 10), ('5+', 20)) t(age, n)")).Path);
        int read = Enumerable.Range(0, Trials / 20).Sum(trial =>
        {
            byte[] damaged = [.. book];
            damaged[random.Next(book.Length)] = (byte)random.Next(256);
            return SoundReadings(Bytes(damaged), $"trial {trial}");
        });
        Assert.True(read > 0);
    }

    private static int SoundReadings(TableRequest request, string description)
    {
        Func<bool>[] checks =
        [
            () => PopulationTable.Read(request).Value is var bands && Adjacent([.. bands.Select(band => band.Age)])
                && bands.All(band => double.IsInteger(band.Value) && band.Value >= 0),
            () => ContactTable.Read(request, Ages("0-19 20+")).Value is var matrix && Adjacent(matrix.Ages)
                && matrix.Values.Length == matrix.Ages.Count * matrix.Ages.Count && matrix.Values.All(IsAmount),
            () => SupplyTable.Read(request).Value is [_, ..] days && days.All(day => IsAmount(day.Doses)),
            () => SeriesTable.Read(request).Value is { Rows: [_, ..] } series && (series.Ages is null || Adjacent(series.Ages)),
        ];
        return checks.Count(check =>
        {
            bool sound = false;
            Exception? error = Record.Exception(() => sound = check());
            Assert.True(sound || error is InputException, $"{description}: {error}");
            return sound;
        });
    }

    private static bool IsAmount(double value) => double.IsFinite(value) && value >= 0;

    private static bool Adjacent(IReadOnlyList<AgeBand> ages) => ages.Count > 0
        && ages.All(band => band.From < band.Until) && ages.Zip(ages.Skip(1)).All(pair => pair.First.Until == pair.Second.From);

    [GeneratedRegex("([,;|\t])")]
    private static partial Regex Tokens();
}
