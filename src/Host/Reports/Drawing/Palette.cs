using OxyPlot;
using SvEir.Host.Numerics;

namespace SvEir.Host.Reports.Drawing;

/// <summary>Colours that stay apart under the common kinds of colour blindness, with dashes and markers that do so in grey.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = Rgb(0x1B1B1B), Muted = Rgb(0x666666), Faint = Rgb(0xB5B5B5), Grid = Rgb(0xE8E8E8);

    /// <summary>Okabe and Ito's set, with grey for black and a wine red for the yellow, which is too pale for a line.</summary>
    private static readonly int[] Colours = [0x555555, 0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x882255];

    /// <summary>Seven against eight colours, so that 56 lines all differ. Lengths are in pixels.</summary>
    private static readonly double[]?[] Dashes =
        [null, [7, 3], [2.5, 2], [10, 2.5, 2.5, 2.5], [16, 4], [4.5, 4.5], [8, 2, 2, 2, 2, 2]];

    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond];

    public static int Count => Colours.Length;

    /// <summary>For numbers: viridis, whose lightness rises steadily.</summary>
    public static OxyPalette Ramp(int steps) => OxyPalettes.Viridis(steps);

    public static OxyColor Colour(int place) => Rgb(Colours[(uint)place % Colours.Length]);

    /// <summary>For areas, which have no dashes: the colours again, paler each time round.</summary>
    public static OxyColor Fill(int place) => OxyColor.Interpolate(Colour(place), OxyColors.White, 1 - Portable.Pow(0.55, place / Count));

    public static double[]? Dash(int place) => Dashes[(uint)place % Dashes.Length];

    public static MarkerType Marker(int place) => Markers[(uint)place % Markers.Length];

    /// <summary>Black or white, whichever reads better on a fill.</summary>
    public static OxyColor TextOn(OxyColor fill) => 0.3 * fill.R + 0.59 * fill.G + 0.11 * fill.B > 135 ? Ink : OxyColors.White;

    public static OxyColor Rgb(int rgb) => OxyColor.FromUInt32(0xFF000000 | (uint)rgb);
}
