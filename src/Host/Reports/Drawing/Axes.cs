using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace SvEir.Host.Reports.Drawing;

/// <summary>Axes of numbers, dates and names.</summary>
internal static class Axes
{
    private const double LongestTitle = 620, LongestUpright = 290;

    public static bool Shows(this ChartAxis axis, double value) => double.IsFinite(value) && (value > 0 || !axis.Log);

    /// <summary>An axis that spans the values, with a margin (a share of the span) at each end that is not zero.</summary>
    public static Axis Of(ChartAxis described, AxisPosition position, IEnumerable<double> values, double margin)
    {
        (double low, double high) = described is { FromZero: true, Log: false } ? (0.0, 0.0) : (double.MaxValue, double.MinValue);
        foreach (double value in values)
        {
            (low, high) = described.Shows(value) ? (Math.Min(low, value), Math.Max(high, value)) : (low, high);
        }
        (low, high) = low > high ? (1, 1) : (low, high);
        if (high - low <= 1e-9 * Math.Abs(high))
        {
            (low, high) = high == 0 ? (0, 1) : (low - Math.Abs(low) / 10, high + Math.Abs(high) / 10);
        }

        Axis axis = described.Log ? new LogarithmicAxis() : described.Start is { } start ? new DateAxis(start) : new LinearAxis();
        double room = described.Log ? Math.Pow(high / low, margin) : margin * (high - low);
        (axis.Minimum, axis.Maximum) = described.Log ? (low / room, high * room) : (low == 0 ? 0 : low - room, high + room);
        if (axis is not DateAxis)
        {
            double largest = Math.Max(-low, high);
            axis.LabelFormatter = value => described.Percent ? Number(100 * value, 100) + "%" : Number(value, described.Log ? value : largest);
        }
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Palette.Grid);
        axis.IntervalLength = position == AxisPosition.Bottom ? 80 : 44;
        return Styled(axis, position, described.Label);
    }

    /// <summary>Names at 0, 1, 2 and so on, of which every <paramref name="step"/>th is shown.</summary>
    public static Axis Of(IReadOnlyList<string> names, AxisPosition position, string label, double widest, int step = 1) => Styled(
        new LinearAxis
        {
            Minimum = -0.5,
            Maximum = Math.Max(names.Count, 1) - 0.5,
            MajorStep = step,
            MinorStep = step,
            LabelFormatter = value => Canvas.Literal(Canvas.Fit(names.ElementAtOrDefault((int)Math.Round(value)) ?? "", widest)),
        },
        position, label);

    /// <summary>A tick's label. All on an axis share the unit of the largest.</summary>
    public static string Number(double value, double largest)
    {
        (double unit, string suffix) = largest switch { >= 1e13 => (1, ""), >= 2e9 => (1e9, " bn"), >= 2e6 => (1e6, " M"), _ => (1, "") };
        string format = largest is >= 1e13 or < 1e-5 ? "0.######E+0" : "#,0.##########";
        return Math.Abs(value) < 1e-12 * largest || value == 0 ? "0" : (value / unit).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−') + suffix;
    }

    public static Axis Styled(Axis axis, AxisPosition position, string label)
    {
        (axis.Position, axis.TicklineColor, axis.MajorTickSize, axis.MinorTickSize) = (position, Palette.Muted, 4, 0);
        axis.Title = label == "" ? null : Canvas.Literal(Canvas.Fit(label, position == AxisPosition.Bottom ? LongestTitle : LongestUpright));
        (axis.AxisTitleDistance, axis.ClipTitle) = (10, false);
        return axis;
    }

    /// <summary>Days since a date, with ticks on the first of the month. OxyPlot's own date axis counts its months from the first day shown.</summary>
    private sealed class DateAxis(DateOnly start) : LinearAxis
    {
        private const int MostTicks = 9, ShortSpan = 100;

        public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            int first = (int)Math.Ceiling(Minimum), span = (int)Maximum - first;
            IEnumerable<int> days = Enumerable.Range(first, span + 1);
            int months = Array.Find([1, 2, 3, 6, 12, 24, 60, 120, 1200], step => span / 30.4 / step <= MostTicks);
            int apart = Array.Find([1, 2, 7, 14], step => span / step < MostTicks - 1);
            days = span < ShortSpan
                ? days.Where(day => (day - first) % apart == 0)
                : days.Where(day => DateOf(day) is { Day: 1 } date && (12 * date.Year + date.Month - 1) % months == 0);
            majorLabelValues = majorTickValues = [.. days.Select(day => (double)day)];
            minorTickValues = [];
        }

        protected override string FormatValueOverride(double x) => DateOf((int)x).ToString(
            (Maximum - Minimum) switch { < ShortSpan => "d MMM yyyy", <= MostTicks * 6 * 30.4 => "MMM yyyy", _ => "yyyy" }, CultureInfo.InvariantCulture);

        private DateOnly DateOf(int day) => DateOnly.FromDayNumber(Math.Clamp(start.DayNumber + day, 0, DateOnly.MaxValue.DayNumber));
    }
}
