using SvEir.Host.Inputs;
using SvEir.Host.Inputs.Tables;

namespace SvEir.Tests.Tables;

public sealed class RegroupingTests : TableTest
{
    private static readonly (AgeBand, double)[] Population = [.. Ages("0-9 10-19 20+").Zip([100.0, 300, 600])];

    [Fact]
    public void People_are_summed_and_split_evenly_by_years() =>
        Assert.Equal([30, 220, 750], Regrouping.Population(Population, Ages("0-2 3-14 15+")));

    [Fact]
    public void An_open_band_thins_out_in_a_straight_line_to_age_100() =>
        Assert.Equal([400, 450, 150, 0], Regrouping.Population(Population, Ages("0-19 20-59 60-99 100+")));

    [Fact]
    public void A_rate_is_averaged_by_population() =>
        Assert.Equal([1.75, 5], Regrouping.Average([.. Ages("0-9 10-19 20-79").Zip([1.0, 2, 5])], Population, Ages("0-19 20+")));

    [Fact]
    public void Merged_rows_are_averaged_and_merged_columns_added() => Assert.Equal([7.5, 5.25, 15, 9],
        Regrouping.Contacts(new ContactMatrix(Ages("0-9 10-19 20+"), [1, 2, 3, 4, 5, 6, 7, 8, 9]), Population, Ages("0-19 20+")));

    [Fact]
    public void A_split_row_is_repeated_and_a_split_column_shared() => Assert.Equal([2, 6, 3, 2, 6, 3, 0.25, 0.75, 4],
        Regrouping.Contacts(new ContactMatrix(Ages("0-19 20+"), [8, 3, 1, 4]), Population, Ages("0-9 10-19 20+")));

    [Fact]
    public void Ages_that_a_table_does_not_cover_are_refused()
    {
        Refuses(() => Regrouping.Population(Population, Ages("18-64 65+")), "covers the ages 0+");
        Refuses(() => Regrouping.Population(Population[1..], Ages("0-19 20+")), "covers the ages 10+");
        Refuses(() => Regrouping.Average(Population[..2], Population, Ages("0-19 20+")), "covers the ages 0-19");
    }

    [Fact]
    public void Any_regrouping_keeps_people_and_total_contacts_and_the_same_bands_keep_every_bit()
    {
        var random = new Random(7);
        for (int trial = 0; trial < 200; trial++)
        {
            AgeBand[] from = RandomBands(random), to = RandomBands(random);
            (AgeBand, double Value)[] people = [.. RandomBands(random).Select(band => (band, (double)random.Next(1_000_000, 9_000_000)))];
            var matrix = new ContactMatrix(from, [.. Enumerable.Range(0, from.Length * from.Length).Select(_ => random.NextDouble())]);
            double Total(AgeBand[] ages, double[] contacts) =>
                Regrouping.Population(people, ages).Zip(contacts.Chunk(ages.Length), (n, row) => n * row.Sum()).Sum();

            Assert.Equal(people.Sum(band => band.Value), Regrouping.Population(people, to).Sum());
            Assert.All(Regrouping.Population(people, to), n => Assert.True(double.IsInteger(n) && n >= 0));
            // Rounding to whole people moves each of at most 8 groups by one person in over a million.
            Assert.Equal(1, Total(to, Regrouping.Contacts(matrix, people, to)) / Total(from, matrix.Values), 1e-5);
            Assert.Equal(matrix.Values, Regrouping.Contacts(matrix, people, from));
            Assert.Equal(matrix.Values[..from.Length], Regrouping.Average([.. from.Zip(matrix.Values)], people, from));
        }
    }

    private static AgeBand[] RandomBands(Random random)
    {
        int[] limits = [0, .. Enumerable.Range(0, random.Next(8)).Select(_ => random.Next(1, 105)).Distinct().Order(), AgeBand.Open];
        return [.. limits.Zip(limits.Skip(1), (from, until) => new AgeBand(from, until))];
    }
}
