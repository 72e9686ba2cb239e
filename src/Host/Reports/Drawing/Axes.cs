using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace SvEir.Host.Reports.Drawing;

/// <summary>Axes of numbers, dates and names.</summary>
internal static class Axes
{
    /// <summary>Beyond these sizes, the arithmetic of an axis would overflow.</summary>
    private const double Largest = 1e100, Smallest = 1e-100, MostDays = 1e6;

    public static bool Shows(this ChartAxis axis, double value) =>
        Math.Abs(value) < (axis.Start is null ? Largest : MostDays) && (value > Smallest || !axis.Log);

    /// <summary>An axis that spans the values, with a margin at each end. The margin is a share of the span, and stops at zero.</summary>
    public static Axis Of(ChartAxis described, AxisPosition position, double margin, params double[][] values)
    {
        (double low, double high) = described is { FromZero: true, Log: false } ? (0.0, 0.0) : (double.MaxValue, double.MinValue);
        foreach (double[] some in values)
        {
            foreach (double value in some)
            {
                (low, high) = described.Shows(value) ? (Math.Min(low, value), Math.Max(high, value)) : (low, high);
            }
        }
        (low, high) = low > high ? (1, 1) : (low, high);
        if (high - low <= 1e-9 * Math.Abs(high) + Smallest)
        {
            (low, high) = described.Log ? (low / 2, high * 2)
                : Math.Abs(high) < 1e10 * Smallest ? (0, 1)
                : (low - Math.Abs(low) / 10, high + Math.Abs(high) / 10);
        }

        Axis axis = described.Log ? new LogarithmicAxis() : described.Start is { } start ? new DateAxis(start) : new LinearAxis();
        double room = described.Log ? Math.Pow(high / low, margin) : margin * (high - low);
        (axis.Minimum, axis.Maximum) = described.Log ? (low / room, high * room) : (low - room, high + room);
        axis.Minimum = described is { FromZero: true, Log: false } && low == 0 ? 0 : axis.Minimum;
        if (axis is not DateAxis)
        {
            (double factor, string sign) = described.Percent ? (100, "%") : (1, "");
            axis.LabelFormatter = value => Number(factor * value, factor * (described.Log ? value : Math.Max(-low, high))) + sign;
        }
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Palette.Grid);
        axis.IntervalLength = position == AxisPosition.Bottom ? 60 : 30;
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

    public static Axis Styled(Axis axis, AxisPosition position, string label)
    {
        (axis.Position, axis.TicklineColor, axis.MajorTickSize, axis.MinorTickSize) = (position, Palette.Muted, 4, 0);
        axis.Title = label == "" ? null : Canvas.Literal(label);
        (axis.AxisTitleDistance, axis.ClipTitle) = (10, false);
        return axis;
    }

    /// <summary>A tick's label. All on an axis share the unit of the largest.</summary>
    private static string Number(double value, double largest)
    {
        // OxyPlot's ticks carry rounding errors, such as 29,999.9999999999 on a logarithmic axis.
        value = double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        largest *= 1 + 1e-9;
        (double unit, string suffix) = largest switch { >= 1e13 => (1, ""), >= 1e9 => (1e9, " bn"), >= 1e6 => (1e6, " M"), _ => (1, "") };
        string format = largest is >= 1e13 or < 1e-5 ? "0.######E+0" : "#,0.##########";
        return Math.Abs(value) <= 1e-12 * largest
            ? "0"
            : (value / unit).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−') + suffix;
    }

    /// <summary>Days since a date, with ticks on the first of a month, which OxyPlot's own date axis does not keep to.</summary>
    private sealed class DateAxis(DateOnly start) : LinearAxis
    {
        private const double LabelWidth = 70, DaysAMonth = 30.44;

        private string format = "";

        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            int first = (int)Math.Ceiling(Minimum), span = (int)Math.Floor(Maximum) - first;
            double closest = span * LabelWidth / Math.Max(PlotModel.PlotArea.Width, LabelWidth);
            int days = Array.Find([1, 2, 7, 14], step => step >= 1.2 * closest);
            int months = ((int[])[1, 2, 3, 4, 6, 12, 24, 60, 120, 240, 600])
                .FirstOrDefault(step => step * DaysAMonth >= (step < 12 ? closest : 0.6 * closest), 12_000);
            format = days > 0 ? "d MMM yyyy" : months < 12 ? "MMM yyyy" : "yyyy";
            (majorTickValues, minorTickValues) = ([], []);
            for (int day = first; day <= first + span; day++)
            {
                DateOnly date = DateOf(day);
                if (days > 0 ? (day - first) % days == 0 : date.Day == 1 && (12 * date.Year + date.Month - 1) % months == 0)
                {
                    majorTickValues.Add(day);
                }
            }
            majorLabelValues = majorTickValues;
        }

        protected override string FormatValueOverride(double x) => DateOf((int)x).ToString(format, CultureInfo.InvariantCulture);

        private DateOnly DateOf(int day) => DateOnly.FromDayNumber(Math.Clamp(start.DayNumber + day, 0, DateOnly.MaxValue.DayNumber));
    }
}
