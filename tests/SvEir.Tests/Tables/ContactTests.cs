using SvEir.Host.Inputs.Tables;

namespace SvEir.Tests.Tables;

public sealed class ContactTests : TableTest
{
    [Theory]
    [InlineData("age,0-19,20+|0-19,8,3|20+,1,4")]
    [InlineData("20+,0-19,age|4,1,20+|3,8,0-19")]
    [InlineData("0-19,20+|8,3|1,4")]
    [InlineData("0-19,8,3|20+,1,4")]
    [InlineData(",0,20|0,8,3|20,1,4")]
    [InlineData(",0,20|20,1,4|0,8,3")]
    [InlineData("\"\",\"[0,20)\",\"[20,Inf)\"|\"1\",8,3|\"2\",1,4")]
    [InlineData("\"\",\"X0.19\",\"X20.\"|\"0-19\",8,3|\"20+\",1,4")]
    [InlineData("0-19;20+|0-19;8,0;3,0|20+;1,0;4,0")]
    [InlineData("age,0-19,20+,Total|0-19,8,3,11|20+,1,4,5|Total,9,7,16")]
    [InlineData("a,b,n|0-19,0-19,8|20+,0-19,1|0-19,20+,3|20+,20+,4")]
    [InlineData("contact_age_group,age_group,contacts|0-19,0-19,8|0-19,20+,1|20+,0-19,3|20+,20+,4")]
    [InlineData("cnt_age,part_age,mean|0,0,8|0,20,1|20,0,3|20,20,4")]
    public void Rows_are_the_person_making_the_contact_unless_transposed(string text)
    {
        Assert.Equal("0-19 20+: 8 3 1 4", Contacts(Csv(text)));
        Assert.Equal("0-19 20+: 8 1 3 4", Contacts(Csv(text) with { Transpose = true }));
        Noted(ContactTable.Read(Csv(text)), "is the person making the contact");
        Noted(ContactTable.Read(Csv(text)), "--transpose true (in a scenario, transpose = true)");
    }

    [Theory]
    [InlineData("\"[00,05)\"", "\"[05,10)\"")]
    [InlineData("00_05", "05_10")]
    public void A_long_table_with_the_contacted_group_first_is_read_by_its_names(string young, string old) =>
        Assert.Equal("0-4 5-9: 8 3 1 4", Contacts(Csv(
            $"country,age_to,age_from,contact|A,{young},{young},8|A,{old},{young},3|A,{young},{old},1|A,{old},{old},4")));

    [Theory]
    [InlineData("8,3|1,4")]
    [InlineData("8 3|1 4")]
    [InlineData("V2,V1|3,8|4,1")]
    [InlineData("\"\",\"V1\",\"V2\"|\"1\",8,3|\"2\",1,4")]
    [InlineData(",0,1|0,8,3|1,1,4")]
    public void A_matrix_without_ages_takes_the_scenarios(string text)
    {
        Assert.Equal("0-64 65+: 8 3 1 4", Contacts(Csv(text), Ages("0-64 65+")));
        Refuses(() => Contacts(Csv(text)), "2 groups and does not state their ages");
    }

    [Theory]
    [InlineData(16, "5-9", "75+")]
    [InlineData(85, "1", "84+")]
    public void A_matrix_of_a_usual_size_takes_the_usual_ages(int n, string second, string last)
    {
        Reading<ContactMatrix> reading = ContactTable.Read(Csv(string.Join('|',
            Enumerable.Range(0, n * n).Chunk(n).Select(row => string.Join(',', row)))), Ages("0-64 65+"));
        Assert.Equal(Enumerable.Range(0, n * n).Select(i => (double)i), reading.Value.Values);
        Noted(reading, $"{second}, ... {last}");
    }

    [Fact]
    public void Layers_are_added_from_rows_or_from_files()
    {
        TableRequest rows = Csv("layer,age,0-19,20+|home,0-19,1,2|home,20+,3,4|work,0-19,10,20|work,20+,30,40");
        Refuses(() => Contacts(rows), "layer: home, work");
        Refuses(() => Contacts(rows with { Layers = ["home", "all"] }), "counted twice");
        Assert.Equal("0-19 20+: 11 22 33 44", Contacts(rows with { Layers = ["home", "work"] }));
        Assert.Equal("0-19 20+: 11 22 33 44", Contacts(rows with { Select = ["layer=*"] }));
        Scratch.Write("c_home.csv", "0-19,20+\n1,2\n3,4");
        Scratch.Write("c_work.csv", "0-19,20+\n5,5\n5,5");
        Assert.Equal("0-19 20+: 6 7 8 9", Contacts(new TableRequest(Scratch.PathOf("c_{layer}.csv")) { Layers = ["home", "work"] }));
    }

    [Theory]
    [InlineData("1.5,2,3|4,5,6", "2 rows and 3 columns")]
    [InlineData("age,0-19,20+|0-29,8,3|30+,1,4", "not square")]
    [InlineData("age,0-19,20+|0-19,8,-3|20+,1,4", ":2: '-3' in '20+' is a negative")]
    [InlineData("age,0-19,20+|0-19,8,3|20+,NA,4", ":3: '0-19' needs a number")]
    [InlineData("a,b,n|0-19,0-19,8|20+,0-19,1|20+,20+,4", "the contacts of 0-19 with 20+ are missing")]
    public void A_faulty_matrix_is_refused_with_the_cause(string text, string message) => Refuses(() => Contacts(Csv(text)), message);
}
