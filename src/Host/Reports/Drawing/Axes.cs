using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using SvEir.Host.Numerics;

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
        (double low, double high) = SpanOf(described, values);
        Axis axis = described switch
        {
            { Log: true } => new LogarithmicAxis(),
            { Start: { } start } => new DateAxis(start),
            _ => new LinearAxis(),
        };
        if (described.Log)
        {
            double factor = Portable.Pow(high / low, margin);
            axis.Minimum = low / factor;
            axis.Maximum = high * factor;
        }
        else
        {
            double room = margin * (high - low);
            axis.Minimum = described.FromZero && low == 0 ? 0 : low - room;
            axis.Maximum = high + room;
        }
        if (axis is not DateAxis)
        {
            axis.LabelFormatter = value => TickLabel(described, value, largest: described.Log ? value : Math.Max(-low, high));
        }
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Palette.Grid;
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
        axis.Position = position;
        axis.TicklineColor = Palette.Muted;
        axis.MajorTickSize = 4;
        axis.MinorTickSize = 0;
        axis.Title = label == "" ? null : Canvas.Literal(label);
        axis.AxisTitleDistance = 10;
        axis.ClipTitle = false;
        return axis;
    }

    /// <summary>The least and greatest of the values that the axis can show, moved apart if they are the same.</summary>
    private static (double Low, double High) SpanOf(ChartAxis described, double[][] values)
    {
        bool fromZero = described.FromZero && !described.Log;
        double low = fromZero ? 0 : double.MaxValue;
        double high = fromZero ? 0 : double.MinValue;
        foreach (double[] some in values)
        {
            foreach (double value in some)
            {
                if (described.Shows(value))
                {
                    low = Math.Min(low, value);
                    high = Math.Max(high, value);
                }
            }
        }
        if (low > high)
        {
            low = high = 1;
        }
        if (high - low > 1e-9 * Math.Abs(high) + Smallest)
        {
            return (low, high);
        }
        if (described.Log)
        {
            return (low / 2, high * 2);
        }
        bool atZero = Math.Abs(high) < 1e10 * Smallest;
        return atZero ? (0, 1) : (low - Math.Abs(low) / 10, high + Math.Abs(high) / 10);
    }

    private static string TickLabel(ChartAxis described, double value, double largest) =>
        described.Percent ? Number(100 * value, 100 * largest) + "%" : Number(value, largest);

    /// <summary>All the numbers on an axis share the unit of the largest.</summary>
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
            int first = (int)Math.Ceiling(Minimum);
            int last = (int)Math.Floor(Maximum);
            double daysALabel = (last - first) * LabelWidth / Math.Max(PlotModel.PlotArea.Width, LabelWidth);

            // Ticks are whole days apart if two weeks leave room for a label, and otherwise whole months.
            int days = Array.Find([1, 2, 7, 14], step => step >= 1.2 * daysALabel);
            int months = MonthsBetweenTicks(daysALabel);
            string monthFormat = months < 12 ? "MMM yyyy" : "yyyy";
            format = days > 0 ? "d MMM yyyy" : monthFormat;

            majorTickValues = [];
            for (int day = first; day <= last; day++)
            {
                bool isTick = days > 0 ? (day - first) % days == 0 : StartsRunOfMonths(DateOf(day), months);
                if (isTick)
                {
                    majorTickValues.Add(day);
                }
            }
            majorLabelValues = majorTickValues;
            minorTickValues = [];
        }

        private static int MonthsBetweenTicks(double daysALabel)
        {
            foreach (int months in (ReadOnlySpan<int>)[1, 2, 3, 4, 6, 12, 24, 60, 120, 240, 600])
            {
                // A year alone makes a shorter label.
                double needed = months < 12 ? daysALabel : 0.6 * daysALabel;
                if (months * DaysAMonth >= needed)
                {
                    return months;
                }
            }
            return 12_000;
        }

        private static bool StartsRunOfMonths(DateOnly date, int months) =>
            date.Day == 1 && (12 * date.Year + date.Month - 1) % months == 0;

        protected override string FormatValueOverride(double x) => DateOf((int)x).ToString(format, CultureInfo.InvariantCulture);

        private DateOnly DateOf(int day) => DateOnly.FromDayNumber(Math.Clamp(start.DayNumber + day, 0, DateOnly.MaxValue.DayNumber));
    }
}
