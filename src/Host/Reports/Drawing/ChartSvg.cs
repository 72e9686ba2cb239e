using System.Text;
using OxyPlot;

namespace SvEir.Host.Reports.Drawing;

/// <summary>What goes under a chart's title and legend.</summary>
internal sealed record Picture(double Height, IReadOnlyList<Key> Keys, Action<Canvas, OxyRect> Draw)
{
    /// <param name="over">Draws on top, once the axes can place a value.</param>
    public static Picture Of(PlotModel model, double height, IReadOnlyList<Key> keys, Action<Canvas>? over = null) =>
        new(height, keys, (canvas, area) =>
        {
            canvas.Plot(model, area);
            over?.Invoke(canvas);
        });
}

/// <summary>A chart as SVG that serves both as a file and inside a page.</summary>
internal static class ChartSvg
{
    private const double TitleSize = 14, TitleLine = 17, TitleHeight = 32;

    /// <param name="id">Sets this chart's clipping paths apart from those of others on the page.</param>
    /// <param name="stamp">A few words in the corner, which stay with the chart wherever its file goes.</param>
    public static string Of(Chart chart, string id, string stamp)
    {
        Picture picture = chart switch
        {
            XyChart xy => XyPicture.Of(xy),
            PanelChart panels => PanelPicture.Of(panels),
            Diagram diagram => DiagramPicture.Of(diagram),
            BarChart bars => BarPicture.Of(bars),
            TornadoChart tornado => BarPicture.Of(tornado),
            _ => HeatPicture.Of((HeatMap)chart),
        };
        var legend = new Legend(picture.Keys);
        double top = TitleHeight + legend.Height, height = Math.Ceiling(top + picture.Height);
        using var stream = new MemoryStream();
        using (var canvas = new Canvas(stream, height))
        {
            string title = Canvas.Fit(chart.Title, 0.88 * Canvas.Width - Canvas.WidthOf(stamp), TitleSize);
            canvas.Label(Legend.Margin, TitleLine, title, size: TitleSize, weight: FontWeights.Bold);
            canvas.Label(Canvas.Width - Legend.Margin, TitleLine, stamp, HorizontalAlignment.Right, Palette.Muted);
            legend.Draw(canvas, TitleHeight);
            picture.Draw(canvas, new OxyRect(0, top, Canvas.Width, picture.Height));
            canvas.Complete();
        }

        // The exporter's own root has no viewBox, so it would not scale with the page.
        string exported = Encoding.UTF8.GetString(stream.ToArray());
        string body = exported[(exported.IndexOf('>', exported.IndexOf("<svg", StringComparison.Ordinal)) + 1)..]
            .Replace("<clipPath id=\"", $"<clipPath id=\"{id}-").Replace("<g clip-path=\"url(#", $"<g clip-path=\"url(#{id}-")
            .Replace("<text dominant-baseline=\"baseline\" ", "<text ").ReplaceLineEndings("\n");
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{Canvas.Width}" height="{height}" viewBox="0 0 {Canvas.Width} {height}"
              role="img" font-family="Helvetica, Arial, sans-serif">
              <title>{Markup.Escape(chart.Title)}</title>{body}

            """;
    }
}
