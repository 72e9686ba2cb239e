using System.Xml.Linq;
using SvEir.Host.Reports;
using SvEir.Host.Reports.Drawing;

namespace SvEir.Tests.Reports;

public class ChartTests
{
    private static readonly ChartAxis Plain = new("");

    [Fact]
    public void A_value_is_drawn_where_the_axis_labels_put_it()
    {
        XElement svg = Samples.Svg(new XyChart("", new("", new DateOnly(2021, 1, 15)), Plain, [new("", [0, 45, 200], [0, 3000, 1000])]));
        double[] TickOf(string label) => svg.All("text").Single(text => text.Value == label).Numbers("transform");
        double[] line = svg.All("polyline").Select(one => one.Numbers("points")).Single(points => points.Length == 6);

        // Day 45 is 1 March.
        Assert.Equal(TickOf("Mar 2021")[0], line[2], 0.2);
        Assert.Equal(TickOf("3,000")[1] - TickOf("0")[1], line[3] - line[1], 0.3);
        Assert.Equal(TickOf("1,000")[1] - TickOf("0")[1], line[5] - line[1], 0.3);
    }

    [Theory]
    [InlineData(5, "17 Jan 2021")]
    [InlineData(60, "29 Jan 2021")]
    [InlineData(365, "Jul 2021")]
    [InlineData(3650, "2026")]
    [InlineData(36_500, "2100")]
    public void An_axis_of_dates_suits_its_span(int days, string label)
    {
        string[] texts = Samples.Svg(new XyChart("", new("", new DateOnly(2021, 1, 15)), Plain, [new("", [0, days], [0, 1])])).Texts();
        Assert.Contains(label, texts);
        Assert.InRange(texts.Count(text => text.Contains("20", StringComparison.Ordinal) || text.Length == 4), 4, 15);
    }

    [Fact]
    public void A_spike_of_one_day_survives_the_thinning_of_a_long_line()
    {
        double[] x = [.. Enumerable.Range(0, 5000).Select(day => (double)day)];
        XElement svg = Samples.Svg(new XyChart("", Plain, Plain, [new("", x, [.. x.Select(day => day == 1234 ? 1.0 : 0)])]));
        double[] line = svg.All("polyline").Select(one => one.Numbers("points")).MaxBy(points => points.Length)!;
        Assert.InRange(line.Length / 2, 4, 5);
        Assert.InRange(line[1] - line.Where((_, i) => i % 2 == 1).Min(), 200, 310);
    }

    [Fact]
    public void Text_stays_text_in_every_chart()
    {
        const string Hostile = "<b a=\"'>&lt;x_{1}^{2}]]>δ";
        foreach ((string name, string text) in Samples.Files(Samples.Report(_ => Hostile + "\0\ud800\u202e")))
        {
            Assert.Matches(@"^(report\.(html|json)|charts/[a-z0-9-]+\.svg)$", name);
            if (name.EndsWith(".svg", StringComparison.Ordinal))
            {
                var svg = XElement.Parse(text);
                Assert.Empty(svg.All("b"));
                Assert.All(svg.Texts().Where(one => one.Contains('<') && !one.Contains('…')), one => Assert.Contains(Hostile, one));
                Assert.Contains(svg.Texts(), one => one.StartsWith(Hostile, StringComparison.Ordinal));
            }
        }
    }

    [Theory]
    [InlineData]
    [InlineData(0.0)]
    [InlineData(7.0, 7.0)]
    [InlineData(-3.0, -3.0)]
    [InlineData(double.NaN, double.PositiveInfinity)]
    [InlineData(1e-300, 2e-300)]
    [InlineData(-1e308, 1e308)]
    [InlineData(1e-90, 1e90)]
    [InlineData(1e15, 1e15 + 1)]
    public void Awkward_numbers_are_drawn_or_left_out(params double[] values)
    {
        string[] names = [.. values.Select(_ => "a")];
        foreach (ChartAxis axis in (ChartAxis[])[Plain, Plain with { Log = true }, Plain with { Start = DateOnly.MaxValue }])
        {
            Chart[] charts =
            [
                new XyChart(
                    "", axis, axis, [new("a", values, values, values, values)], [.. values.Select(value => new Mark("a", value, value))]),
                new XyChart("", axis, axis, []),
                new BarChart("", axis, names, [new("a", values, values, values)]),
                new TornadoChart("", axis, values.FirstOrDefault(), [.. values.Select(value => new Swing("a", value, 1))]),
                new HeatMap("", new("", names), new("", ["a"]), [values], "a"),
                new PanelChart("", axis, axis, []),
                new Diagram("", [], []),
            ];
            string page = Samples.Files(new Report("", "", [], charts, []))[ReportWriter.PageFile];
            Assert.DoesNotMatch("=\"[^\"<>]*(NaN|Infinity)", page);
        }
    }

    [Fact]
    public void Fifty_lines_all_differ_and_the_first_seven_do_so_without_colour()
    {
        XElement svg = Samples.Svg(
            new XyChart("", Plain, Plain, [.. Enumerable.Range(0, 50).Select(i => new XySeries("", [0, 1, 2], [0, i + 9, 0]))]));
        string[] styles =
            [.. svg.All("polyline").Where(line => line.Numbers("points").Length == 6).Select(line => (string)line.Attribute("style")!)];
        Assert.Equal(50, styles.Distinct().Count());
        Assert.Equal(
            7, styles.Take(7).Select(style => style[style.IndexOf("stroke-width", StringComparison.Ordinal)..]).Distinct().Count());
    }

    [Fact]
    public void In_any_diagram_arrows_join_their_own_boxes_and_nothing_overlaps()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 100; trial++)
        {
            int count = random.Next(1, 16);
            Box[] boxes = [.. Enumerable.Range(0, count).Select(i => new Box($"C{i}"))];
            Arrow[] arrows = [.. Enumerable.Range(0, random.Next(3 * count))
                .Select(_ => new Arrow(random.Next(count), random.Next(count), ""))
                .Where(arrow => arrow.From != arrow.To).Distinct()];
            var layering = new Layering(new Diagram("", boxes, arrows));
            layering.Spread(_ => 10);

            Assert.Equal(count, layering.Layers.Sum(layer => layer.Count(stop => stop.Box is not null)));
            Assert.Equal(
                arrows.Select(arrow => (boxes[arrow.From], boxes[arrow.To])),
                layering.Routes.Select(route => route.Back
                    ? (route.Stops[^1].Box!, route.Stops[0].Box!) : (route.Stops[0].Box!, route.Stops[^1].Box!)));
            Assert.All(
                layering.Layers.SelectMany(layer => layer.Zip(layer.Skip(1))),
                pair => Assert.True(pair.Second.Across - pair.First.Across > 9.99));
        }
    }
}
