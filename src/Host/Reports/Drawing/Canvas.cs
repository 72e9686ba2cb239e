using System.Runtime.CompilerServices;
using OxyPlot;
using OxyPlot.Axes;
using SvEir.Host.Numerics;

namespace SvEir.Host.Reports.Drawing;

/// <summary>OxyPlot's SVG exporter, with any text allowed and coordinates rounded to keep the page small.</summary>
internal sealed class Canvas(Stream stream, double height)
    : SvgRenderContext(stream, Width, height, isDocument: false, new PdfRenderContext(Width, height, OxyColors.White), OxyColors.White)
{
    public const double Width = 720, FontSize = 12;

    /// <summary>OxyPlot reads "_{" and "^{" as the start of a subscript or superscript, unless this stands between them.</summary>
    private const string Joiner = "\u2060";

    /// <summary>A user's text, for a title or a label that OxyPlot lays out.</summary>
    public static string Literal(string text) => text.Replace("_{", $"_{Joiner}{{").Replace("^{", $"^{Joiner}{{");

    /// <summary>An estimate for Helvetica and its look-alikes: the reader's font is not known.</summary>
    public static double WidthOf(string text, double size = FontSize)
    {
        double ems = 0;
        foreach (char letter in text)
        {
            ems += letter switch
            {
                ' ' or '.' or ',' or ':' or ';' or 'i' or 'j' or 'l' or 't' or 'f' or 'I' or '\'' or '/' => 0.28,
                '-' or 'r' or '(' or ')' => 0.34,
                'm' or 'M' or 'W' or '%' or '@' => 0.88,
                'w' or (>= 'A' and <= 'Z') => 0.72,
                >= '\u2E80' or '…' => 1,
                _ => 0.56,
            };
        }
        return ems * size;
    }

    /// <summary>The text, without its middle if it is too wide: names that differ often do so at the end.</summary>
    public static string Fit(string text, double width, double size = FontSize)
    {
        string fitted = text;
        for (int kept = Math.Min(text.Length - 1, (int)(4 * width / size)); kept > 0 && WidthOf(fitted, size) > width; kept--)
        {
            fitted = $"{text[..(kept - kept / 3)]}…{text[^(kept / 3)..]}";
        }
        return fitted;
    }

    public void Plot(PlotModel model, OxyRect area)
    {
        model.TextColor = Palette.Ink;
        model.DefaultFontSize = FontSize;
        model.Padding = new OxyThickness(10, 6, 14, 8);
        model.PlotAreaBorderColor = Palette.Muted;
        model.PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1);
        foreach (Axis axis in model.Axes.Where(axis => axis.Title is not null))
        {
            axis.Title = Fit(axis.Title, axis.Position == AxisPosition.Bottom ? 0.6 * area.Width : area.Height - 36);
        }
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(this, area);
        if (model.GetLastPlotException() is { } error)
        {
            throw new InvalidOperationException("A chart could not be drawn.", error);
        }
    }

    /// <summary>Text whose middle is at the height <paramref name="y"/>.</summary>
    public void Label(
        double x, double y, string text, HorizontalAlignment align = HorizontalAlignment.Left, OxyColor? colour = null,
        double size = FontSize, double weight = FontWeights.Normal, double angle = 0) =>
        DrawText(new ScreenPoint(x, y), text, colour ?? Palette.Ink, null, size, weight, angle, align, VerticalAlignment.Middle, null);

    public void Line(IList<ScreenPoint> points, OxyColor colour, double width, double[]? dash = null) =>
        DrawLine(points, colour, width, EdgeRenderingMode.PreferGeometricAccuracy, dash, LineJoin.Round);

    public void Patch(OxyRect area, OxyColor fill, OxyColor? frame = null) =>
        DrawRectangle(area, fill, frame ?? OxyColors.Undefined, frame is null ? 0 : 1, EdgeRenderingMode.PreferGeometricAccuracy);

    public override OxySize MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new OxySize(WidthOf(text, fontSize), fontSize);

    /// <summary>Places text by its baseline, the only alignment that every SVG editor honours.</summary>
    public override void DrawText(
        ScreenPoint p, string text, OxyColor c, string? fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        double down = fontSize * valign switch { VerticalAlignment.Top => 0.85, VerticalAlignment.Middle => 0.35, _ => -0.15 };
        double radians = double.DegreesToRadians(rotate);
        (double sin, double cos) = (Portable.Sin(radians), Portable.Cos(radians));
        if (!string.IsNullOrEmpty(text))
        {
            base.DrawText(
                Rounded(p + new ScreenVector(-sin, cos) * down), Markup.Printable(text.Replace(Joiner, "")), c, null, fontSize, fontWeight,
                rotate, halign, VerticalAlignment.Bottom, maxSize);
        }
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray,
        LineJoin lineJoin)
    {
        // A line of no width would be invisible here, but a hairline in a PDF.
        if (thickness > 0)
        {
            base.DrawLine(Simplified(points), stroke, thickness, edgeRenderingMode, dashArray, lineJoin);
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) =>
        base.DrawPolygon(Simplified(points), fill, stroke, thickness, edgeRenderingMode, dashArray, lineJoin);

    private static ScreenPoint Rounded(ScreenPoint point) => new(Math.Round(point.X, 1), Math.Round(point.Y, 1));

    /// <summary>Leaves out points within a tenth of a pixel of the line through the rest (Douglas and Peucker, 1973).</summary>
    private static List<ScreenPoint> Simplified(IList<ScreenPoint> line)
    {
        var points = new ScreenPoint[line.Count];
        line.CopyTo(points, 0);
        if (points.Length < 2)
        {
            return points.Length == 0 ? [] : [Rounded(points[0])];
        }

        List<ScreenPoint> kept = [Rounded(points[0])];
        var ends = new Stack<int>();
        ends.Push(points.Length - 1);
        int start = 0;
        while (ends.Count > 0)
        {
            int farthest = FarthestFromChord(points, start, ends.Peek());
            if (farthest >= 0)
            {
                ends.Push(farthest);
            }
            else
            {
                start = ends.Pop();
                kept.Add(Rounded(points[start]));
            }
        }
        return kept;
    }

    /// <summary>Of the points between two others; -1 if all are within a tenth of a pixel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FarthestFromChord(ScreenPoint[] points, int start, int end)
    {
        ScreenVector chord = points[end] - points[start];
        double perSquaredLength = 1 / (chord.LengthSquared + 1e-12);
        int farthest = -1;
        double greatest = 0.1 * 0.1;
        for (int i = start + 1; i < end; i++)
        {
            ScreenVector offset = points[i] - points[start];
            double along = Math.Clamp((offset.X * chord.X + offset.Y * chord.Y) * perSquaredLength, 0, 1);
            double squaredDistance = (offset - chord * along).LengthSquared;
            if (squaredDistance > greatest)
            {
                farthest = i;
                greatest = squaredDistance;
            }
        }
        return farthest;
    }
}
