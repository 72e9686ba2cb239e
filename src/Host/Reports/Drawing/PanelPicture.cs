using OxyPlot;

namespace SvEir.Host.Reports.Drawing;

/// <summary>Draws a grid of small charts, with one legend and one title for each axis.</summary>
internal static class PanelPicture
{
    private const double RowHeight = 175, HeadHeight = 16, Edge = 22;

    public static Picture Of(PanelChart chart)
    {
        XySeries[] all = [.. chart.Panels.SelectMany(panel => panel.Series)];
        (ChartAxis x, ChartAxis y) = (chart.X with { Label = "" }, chart.Y with { Label = "" });
        var plots = chart.Panels.Select(panel => XyPicture.Plot(new XyChart("", x, y, panel.Series), all)).ToArray();
        int columns = plots.Length switch { <= 1 => 1, 2 or 4 => 2, _ => 3 }, rows = (plots.Length + columns - 1) / columns;
        Key[] keys = [.. plots.SelectMany(plot => plot.Keys).DistinctBy(key => key.Name)];
        return new Picture(rows * RowHeight + Edge, keys, (canvas, area) =>
        {
            double width = (area.Width - Edge) / columns, middle = area.Top + rows * RowHeight / 2;
            for (int i = 0; i < plots.Length; i++)
            {
                (double left, double top) = (Edge + i % columns * width, area.Top + i / columns * RowHeight);
                canvas.Plot(plots[i].Model, new OxyRect(left, top + HeadHeight, width, RowHeight - HeadHeight));
                string title = Canvas.Fit(chart.Panels[i].Title, 0.7 * width);
                canvas.Label(plots[i].Model.PlotArea.Left, top + HeadHeight / 2 + 3, title, weight: FontWeights.Bold);
            }
            canvas.Label(Edge - 6, middle, Canvas.Fit(chart.Y.Label, area.Height - Edge), HorizontalAlignment.Center, angle: -90);
            canvas.Label(area.Center.X + Edge, area.Bottom - Edge / 2 - 2, Canvas.Fit(chart.X.Label, width), HorizontalAlignment.Center);
        });
    }
}
