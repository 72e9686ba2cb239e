using System.Numerics;
using System.Runtime.CompilerServices;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models.Language;

/// <summary>Inputs that change from day to day.</summary>
internal static class OverTime
{
    /// <summary>A table by date. Each value holds until the next, or is joined to it by a line; the last holds to the end.</summary>
    public static Node Steps(TableEntry table, Compiler compiler)
    {
        Graph graph = compiler.Graph;
        bool linear = table["interpolate"]?.AsOneOf("interpolation", "step", "linear") == "linear";
        (double Day, Entry Value)[] knots = [.. table.Without("before", "interpolate").Items
            .Select(item => (Day: compiler.Calendar.DayOf(item.Key, item.Value.Place), item.Value)).OrderBy(knot => knot.Day)];
        if (knots[0].Day > 0 && table["before"] is null)
        {
            throw table.Error($"this has no value on the first day, {compiler.Calendar.NameOf(0)}; give one, or before = VALUE.");
        }
        for (int i = 1; i < knots.Length; i++)
        {
            if (knots[i].Day == knots[i - 1].Day)
            {
                throw knots[i].Value.Error($"{compiler.Calendar.NameOf((int)knots[i].Day)} is given twice.");
            }
        }

        if (!linear && knots.FirstOrDefault(knot => knot.Day > graph.Days - 1).Value is { } late)
        {
            NoteAfterEnd(late, "this change, and any later one,", compiler);
        }

        Node[] values =
            [.. knots.Select(knot => knot.Value).Prepend(table["before"] ?? knots[0].Value).Select(entry => compiler.Input(entry))];
        Shape shape = graph.ShapeOf(values);
        values = [.. values.Select(value => HostMaths.Widen(graph, value, shape))];
        int width = graph.WidthOf(shape);
        return graph.HostInPlace(null, shape, Varies.ByDay, values, (_, x, result) =>
        {
            for (int step = 0, passed = 0; step < graph.Steps; step++)
            {
                int day = step - graph.LeadInDays;
                while (passed < knots.Length && knots[passed].Day <= day)
                {
                    passed++;
                }
                Span<double> today = result.AsSpan(step * width, width);
                HostMaths.OnStep(graph, values[passed], x[passed], step).CopyTo(today);
                if (linear && passed > 0 && passed < knots.Length)
                {
                    double along = (day - knots[passed - 1].Day) / (knots[passed].Day - knots[passed - 1].Day);
                    ReadOnlySpan<double> next = HostMaths.OnStep(graph, values[passed + 1], x[passed + 1], step);
                    for (int i = 0; i < width; i++)
                    {
                        today[i] += along * (next[i] - today[i]);
                    }
                }
            }
        });
    }

    /// <summary>
    /// Doses a day, from totals that are each spread evenly over a period. What is dated too early arrives on the first day.
    /// </summary>
    public static Node Deliveries(ListEntry list, Compiler compiler)
    {
        Graph graph = compiler.Graph;
        TableEntry[] rows = [.. list.Items.Select(row => row.AsTable().Allow("from", "to", "doses"))];
        (int First, int Last)[] periods = [.. rows.Select(row =>
        {
            int first = compiler.DayOf(row.Required("from")), last = row["to"] is { } to ? compiler.DayOf(to) : first;
            if (last < first)
            {
                throw row.Error("'to' lies before 'from'.");
            }
            return (first + graph.LeadInDays, last + graph.LeadInDays);
        })];
        if (Array.FindIndex(periods, period => period.First >= graph.Steps) is >= 0 and int late)
        {
            NoteAfterEnd(rows[late], "this delivery, and any later one,", compiler);
        }
        Node[] doses = [.. rows.Select(row => row.Required("doses")).Select(entry =>
            compiler.Checks.Within(compiler.Constant(entry, "doses", Shape.Single), new Allowed(0, 1e12), "doses", entry.Place))];
        HostNode supply = graph.Host(null, Shape.Single, Varies.ByDay, doses, x =>
        {
            double[] result = new double[graph.Steps];
            foreach (((int first, int last), double[] total) in periods.Zip(x))
            {
                double daily = total[0] / (last - first + 1);
                result[0] += daily * Math.Clamp(-first, 0, last - first + 1);
                for (int step = Math.Max(first, 0); step <= Math.Min(last, graph.Steps - 1); step++)
                {
                    result[step] += daily;
                }
            }
            return result;
        });
        if (Array.Exists(periods, period => period.First < 0))
        {
            compiler.Campaign.SuppliesFromBefore.Add(supply);
        }
        return supply;
    }

    /// <summary>The value on another day, which is held within the run.</summary>
    public static Node At(Node value, Node day, Compiler compiler)
    {
        Graph graph = compiler.Graph;
        int width = graph.WidthOf(value.Shape), offset = graph.LeadInDays - compiler.Calendar.FirstNumber;
        Varies varies = day.Varies == Varies.ByDay ? Varies.ByDay : Varies.ByPoint;
        return graph.HostVarying("at()", value.Shape, varies, [value, day], (_, x, result) =>
        {
            for (int i = 0; i < x[1].Length; i++)
            {
                int step = (int)Math.Clamp(Math.Floor(x[1][i]) + offset, 0, graph.Steps - 1);
                HostMaths.OnStep(graph, value, x[0], step).CopyTo(result.AsSpan(i * width));
            }
        });
    }

    /// <summary>The sum up to and including each day.</summary>
    public static Node Cumulative(Node value, Graph graph)
    {
        Node daily = value is HostNode ? HostMaths.Daily(graph, value) : value;
        int width = graph.WidthOf(value.Shape);
        return graph.HostInPlace("cumulative()", value.Shape, Varies.ByDay, [daily], (_, x, sums) => Accumulate(x[0], width, sums));
    }

    /// <summary>The value some days before; zero before the first day.</summary>
    public static HostNode Earlier(Node daily, int days, Graph graph)
    {
        int skipped = Math.Min(days, graph.Steps) * graph.WidthOf(daily.Shape);
        return graph.HostInPlace($"{days} days before", daily.Shape, Varies.ByDay, [daily], (_, x, shifted) =>
            Array.Copy(x[0], 0, shifted, skipped, shifted.Length - skipped));
    }

    /// <summary>The days since the last earlier one on which a condition held; <paramref name="never"/> until there is one.</summary>
    public static HostNode DaysSince(Node daily, double never, Graph graph)
    {
        int width = graph.WidthOf(daily.Shape);
        return graph.HostInPlace("days_since()", daily.Shape, Varies.ByDay, [daily], (_, x, elapsed) =>
        {
            elapsed.AsSpan(0, width).Fill(never);
            for (int i = width; i < elapsed.Length; i++)
            {
                bool heldYesterday = x[0][i - width] > 0;
                elapsed[i] = heldYesterday ? 1 : Math.Min(elapsed[i - width] + 1, never);
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(double[] daily, int width, double[] sums)
    {
        int age = 0;
        for (; age + Vector<double>.Count <= width; age += Vector<double>.Count)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int i = age; i < sums.Length; i += width)
            {
                sum += new Vector<double>(daily, i);
                sum.CopyTo(sums, i);
            }
        }
        for (; age < width; age++)
        {
            double sum = 0;
            for (int i = age; i < sums.Length; i += width)
            {
                sums[i] = sum += daily[i];
            }
        }
    }

    private static void NoteAfterEnd(Entry entry, string what, Compiler compiler) => compiler.Notes.Add(
        entry.Place, $"{what} comes after the last day, {compiler.Calendar.NameOf(compiler.Graph.Days - 1)}, and has no effect.");
}
