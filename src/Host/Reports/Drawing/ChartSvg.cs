using System.Text;
using OxyPlot;

namespace SvEir.Host.Reports.Drawing;

/// <summary>What goes under a chart's title and legend.</summary>
internal sealed record Picture(double Height, IReadOnlyList<Key> Keys, Action<Canvas, OxyRect> Draw)
{
    /// <param name="over">Draws on top, once the axes can place a value.</param>
    public static Picture Of(PlotModel model, double height, IReadOnlyList<Key> keys, Action<Canvas>? over = null) => new(height, keys, (canvas, area) =>
    {
        (model.TextColor, model.DefaultFontSize, model.Padding) = (Palette.Ink, Canvas.FontSize, new OxyThickness(8, 6, 20, 8));
        (model.PlotAreaBorderColor, model.PlotAreaBorderThickness) = (Palette.Muted, new OxyThickness(1, 0, 0, 1));
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(canvas, area);
        if (model.GetLastPlotException() is { } error)
        {
            throw new InvalidOperationException("A chart could not be drawn.", error);
        }
        over?.Invoke(canvas);
    });
}

/// <summary>A chart as SVG that serves both as a file and inside a page.</summary>
internal static class ChartSvg
{
    private const double TitleSize = 14, TitleHeight = 32;

    /// <param name="id">Sets this chart's clipping paths apart from those of others on the page.</param>
    public static string Of(Chart chart, string id)
    {
        Picture picture = chart switch
        {
            XyChart xy => XyPicture.Of(xy),
            BarChart bars => BarPicture.Of(bars),
            TornadoChart tornado => BarPicture.Of(tornado),
            _ => HeatPicture.Of((HeatMap)chart),
        };
        var legend = new Legend(picture.Keys);
        double top = TitleHeight + legend.Height, height = Math.Ceiling(top + picture.Height);
        using var stream = new MemoryStream();
        using (var canvas = new Canvas(stream, height))
        {
            canvas.DrawText(
                new ScreenPoint(Legend.Margin, 10), Canvas.Fit(chart.Title, 0.9 * Canvas.Width, TitleSize), Palette.Ink, null, TitleSize,
                FontWeights.Bold, 0, HorizontalAlignment.Left, VerticalAlignment.Top, null);
            legend.Draw(canvas, TitleHeight);
            picture.Draw(canvas, new OxyRect(0, top, Canvas.Width, picture.Height));
            canvas.Complete();
        }

        // The exporter's own root has no viewBox, so it would not scale with the page.
        string exported = Encoding.UTF8.GetString(stream.ToArray());
        string body = exported[(exported.IndexOf('>', exported.IndexOf("<svg", StringComparison.Ordinal)) + 1)..]
            .Replace("<clipPath id=\"", $"<clipPath id=\"{id}-").Replace("<g clip-path=\"url(#", $"<g clip-path=\"url(#{id}-")
            .Replace(" dominant-baseline=\"baseline\" ", " ").ReplaceLineEndings("\n");
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{Canvas.Width}" height="{height}" viewBox="0 0 {Canvas.Width} {height}" role="img"
              font-family="Helvetica, Arial, sans-serif">
              <title>{Markup.Escape(chart.Title)}</title>{body}

            """;
    }
}
