using OxyPlot;

namespace SvEir.Host.Reports.Drawing;

/// <summary>Draws a diagram from left to right, or from the top down if that leaves its text much larger.</summary>
internal sealed class DiagramPicture
{
    private const double BoxHeight = 30, WidestName = 160, LabelSize = 10.5, Room = Canvas.Width - 2 * Legend.Margin;
    private const double NarrowestGap = 46, WidestGap = 150, DownwardGap = 50;
    private const int CurveSteps = 16;

    private static readonly OxyColor BoxFill = Palette.Rgb(0xE3F0F8), Onwards = Palette.Rgb(0x444444), Back = Palette.Colour(2);
    private static readonly double[] BackDash = [4, 2.5];

    private readonly Layering layering;
    private readonly bool downward;
    private readonly double[] depths, middles;
    private readonly double breadth, length, scale;
    private ScreenPoint origin;

    private DiagramPicture(Diagram diagram, bool downward)
    {
        this.downward = downward;
        layering = new Layering(diagram);
        breadth = layering.Spread(BreadthOf);
        depths = [.. layering.Layers.Select(layer => downward ? BoxHeight : layer.Select(WidthOf).Append(0).Max())];
        double gap = downward ? DownwardGap : Math.Clamp((Room - depths.Sum()) / Math.Max(1, depths.Length - 1), NarrowestGap, WidestGap);
        middles = [.. depths.Select((depth, layer) => depths.Take(layer).Sum() + layer * gap + depth / 2)];
        length = middles[^1] + depths[^1] / 2;
        scale = Math.Min(1, Room / (downward ? breadth : length));
    }

    public static Picture Of(Diagram diagram)
    {
        var picture = new DiagramPicture(diagram, downward: false);
        if (picture.scale < 0.8)
        {
            var upright = new DiagramPicture(diagram, downward: true);
            picture = upright.scale > picture.scale ? upright : picture;
        }
        Key[] keys = picture.layering.Routes.Any(route => route.Back) ? [new("back to an earlier state", Back, Line: true, BackDash)] : [];
        return new Picture(picture.scale * (picture.downward ? picture.length : picture.breadth) + 24, keys, picture.Draw);
    }

    private static string NameOf(Box box) => Canvas.Fit(box.Name, WidestName);

    private static double WidthOf(Stop stop) => stop.Box is null ? 0 : Math.Max(Canvas.WidthOf(NameOf(stop.Box)) + 16, 44);

    /// <summary>The room that a stop takes within its layer.</summary>
    private double BreadthOf(Stop stop)
    {
        if (stop.Box is null)
        {
            return 18;
        }
        return downward ? WidthOf(stop) + 16 : BoxHeight + 20;
    }

    private ScreenPoint At(double along, double across) =>
        origin + (downward ? new ScreenVector(across, along) : new(along, across)) * scale;

    private OxyRect Frame(Stop stop)
    {
        ScreenPoint middle = At(middles[stop.Layer], stop.Across);
        double width = scale * (downward ? WidthOf(stop) : depths[stop.Layer]), height = scale * BoxHeight;
        return new OxyRect(middle.X - width / 2, middle.Y - height / 2, width, height);
    }

    private void Draw(Canvas canvas, OxyRect area)
    {
        origin = new ScreenPoint(area.Center.X - scale * (downward ? breadth : length) / 2, area.Top + 10);
        List<Stop> boxes = [.. layering.Layers.SelectMany(layer => layer).Where(stop => stop.Box is not null)];
        foreach (Stop stop in boxes)
        {
            OxyRect frame = Frame(stop);
            int frames = stop.Box!.Style switch { BoxStyle.Stacked => 3, BoxStyle.Plain => 1, _ => 0 };
            for (int behind = frames - 1; behind >= 0; behind--)
            {
                canvas.Patch(frame.Offset(2.5 * behind * scale, 2.5 * behind * scale), BoxFill, Palette.Colour(1));
            }
            OxyColor ink = stop.Box.Style == BoxStyle.Outside ? Palette.Muted : Palette.Ink;
            double size = Math.Round(Canvas.FontSize * scale, 1);
            canvas.Label(frame.Center.X, frame.Center.Y, NameOf(stop.Box), HorizontalAlignment.Center, ink, size);
        }

        ScreenPoint[][] paths = [.. layering.Routes.Select(PathOf)];
        foreach ((Route route, ScreenPoint[] path) in layering.Routes.Zip(paths))
        {
            OxyColor colour = route.Back ? Back : Onwards;
            ScreenVector heading = (downward ? new ScreenVector(0, scale) : new(scale, 0)) * (route.Back ? -1 : 1);
            ScreenVector side = new ScreenVector(heading.Y, heading.X) * 2.8;
            ScreenPoint tip = route.Back ? path[0] : path[^1], neck = tip - heading * 7;
            canvas.Line(path, colour, 1.1, route.Back ? BackDash : null);
            canvas.DrawPolygon([tip, neck + side, neck - side], colour, colour, 0, EdgeRenderingMode.Automatic, null, LineJoin.Miter);
        }
        DrawLabels(canvas, paths, boxes);
    }

    /// <summary>Straight through each layer, and in an S-curve between layers.</summary>
    private ScreenPoint[] PathOf(Route route)
    {
        List<ScreenPoint> path = [];
        for (int i = 1; i < route.Stops.Length; i++)
        {
            (Stop from, Stop to) = (route.Stops[i - 1], route.Stops[i]);
            double start = middles[from.Layer] + depths[from.Layer] / 2, end = middles[to.Layer] - depths[to.Layer] / 2;
            double leaves = Port(route, from, 1), arrives = Port(route, to, -1);
            start += from.Box?.Style == BoxStyle.Stacked ? 5 : 0;
            (double first, double last) = route.Back ? (start + 6, end) : (start, end - 6);
            path.Add(At(start, leaves));
            for (int step = 0; step <= CurveSteps; step++)
            {
                double t = (double)step / CurveSteps, eased = t * t * (3 - 2 * t);
                path.Add(At(first + (last - first) * (1.2 * t - 0.2 * eased), leaves + (arrives - leaves) * eased));
            }
            path.Add(At(end, arrives));
        }
        return [.. path];
    }

    /// <summary>Arrows share the side of a box in the order of where they go, so that they do not cross there.</summary>
    private double Port(Route route, Stop stop, int side)
    {
        Stop? Neighbour(Route other) =>
            Array.IndexOf(other.Stops, stop) is >= 0 and int at ? other.Stops.ElementAtOrDefault(at + side) : null;
        List<Route> sharing = [.. layering.Routes.Where(other => Neighbour(other) is not null).OrderBy(other => Neighbour(other)!.Across)];
        double apart = Math.Min(downward ? 14 : 8, (downward ? WidthOf(stop) : BoxHeight) / sharing.Count);
        return stop.Across + apart * (sharing.IndexOf(route) - (sharing.Count - 1) / 2.0);
    }

    /// <summary>All the labels, if each can stand by its own arrow and clear of everything else; otherwise none.</summary>
    private void DrawLabels(Canvas canvas, ScreenPoint[][] paths, List<Stop> boxes)
    {
        double size = Math.Round(LabelSize * scale, 1);
        var taken = new OxyRect[paths.Length + boxes.Count];
        for (int i = 0; i < boxes.Count; i++)
        {
            taken[paths.Length + i] = Frame(boxes[i]);
        }
        for (int i = 0; i < paths.Length; i++)
        {
            if (!TryPlace(paths, i, Canvas.WidthOf(layering.Routes[i].Arrow.Label, size) + 4, size, taken))
            {
                return;
            }
        }
        for (int i = 0; i < paths.Length; i++)
        {
            (Route route, ScreenPoint middle) = (layering.Routes[i], taken[i].Center);
            canvas.Patch(taken[i], OxyColors.White);
            canvas.Label(middle.X, middle.Y, route.Arrow.Label, HorizontalAlignment.Center, route.Back ? Back : Onwards, size);
        }
    }

    /// <summary>Tries above the arrow, below it and on it, from its middle outwards.</summary>
    private static bool TryPlace(ScreenPoint[][] paths, int own, double width, double height, OxyRect[] taken)
    {
        ScreenPoint[] path = paths[own];
        double[] rises = [height + 3, -3, height / 2];
        for (int attempt = 0; attempt < rises.Length * path.Length; attempt++)
        {
            int step = attempt / rises.Length;
            int side = attempt % rises.Length;
            int fromMiddle = step % 2 == 0 ? step / 2 : -1 - step / 2;
            ScreenPoint at = path[path.Length / 2 + fromMiddle];
            var place = new OxyRect(at.X - width / 2, at.Y - rises[side], width, height);
            bool onOwnArrow = side == rises.Length - 1;
            bool clear = place.Left > 0 && place.Right < Canvas.Width;
            foreach (OxyRect other in taken)
            {
                clear &= other.Inflate(6, 0).Intersect(place).Width == 0;
            }
            for (int i = 0; i < paths.Length && clear; i++)
            {
                clear = (i == own && onOwnArrow) || !Crosses(paths[i], place);
            }
            if (clear)
            {
                taken[own] = place;
                return true;
            }
        }
        return false;
    }

    private static bool Crosses(ScreenPoint[] path, OxyRect place)
    {
        bool crosses = false;
        for (int i = 1; i < path.Length; i++)
        {
            crosses |= Math.Max(path[i].X, path[i - 1].X) > place.Left && Math.Min(path[i].X, path[i - 1].X) < place.Right
                && Math.Max(path[i].Y, path[i - 1].Y) > place.Top && Math.Min(path[i].Y, path[i - 1].Y) < place.Bottom;
        }
        return crosses;
    }
}
