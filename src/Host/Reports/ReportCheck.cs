namespace SvEir.Host.Reports;

/// <summary>Checks what the types of a stored report cannot: that no list has a hole, and that lists which go together match.</summary>
internal static class ReportCheck
{
    /// <summary>The first part that could not be drawn, or null.</summary>
    public static string? FaultIn(Report report)
    {
        bool textIsWhole = Whole(report.Notes) && Whole(report.Varied?.Values ?? [])
            && Whole(report.Tables, table => Whole(table.Columns) && Whole(table.Rows, row => Whole(row)));
        int drawable = report.Charts.TakeWhile(CanBeDrawn).Count();
        return !textIsWhole ? "its tables and notes" : drawable < report.Charts.Count ? $"chart {drawable + 1}" : null;
    }

    private static bool CanBeDrawn(Chart? chart) => chart switch
    {
        XyChart xy => Whole(xy.Series, Matches) && Whole(xy.Marks ?? []),
        PanelChart panels => Whole(panels.Panels, panel => Whole(panel.Series, Matches)),
        BarChart bars => Whole(bars.Categories) && Whole(bars.Series, one => Match(bars.Categories.Count, one.Values, one.Low, one.High)),
        TornadoChart tornado => Whole(tornado.Swings),
        HeatMap map => Whole(map.X.Ticks) && Whole(map.Y.Ticks) && Whole(map.Categories ?? []) && map.Values.Length == map.Y.Ticks.Count
            && Whole(map.Values, row => row.Length == map.X.Ticks.Count && row.All(value => IsCategory(map, value))),
        Diagram diagram => diagram is { Boxes.Count: <= Diagram.MostBoxes, Arrows.Count: <= Diagram.MostArrows } && Whole(diagram.Boxes)
            && Whole(diagram.Arrows, arrow => arrow.From != arrow.To && Math.Max((uint)arrow.From, (uint)arrow.To) < diagram.Boxes.Count),
        _ => false,
    };

    private static bool IsCategory(HeatMap map, double value) =>
        map.Categories is null || !double.IsFinite(value) || (value >= 0 && value < map.Categories.Count);

    private static bool Matches(XySeries series) => Match(series.X.Length, series.Y, series.Low, series.High);

    private static bool Match(int length, params double[]?[] lists) => lists.All(list => list is null || list.Length == length);

    private static bool Whole<T>(IEnumerable<T> items, Func<T, bool>? test = null) where T : class =>
        items.All(item => item is not null && test?.Invoke(item) != false);
}
