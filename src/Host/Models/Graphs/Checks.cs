using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Graphs;

/// <summary>The values that are allowed, both ends included.</summary>
/// <param name="Slack">How far rounding may take a value past either end.</param>
internal readonly record struct Allowed(double Min, double Max, bool Whole = false, double Slack = 0)
{
    /// <summary>How far rounding may take a value of about 1 in double precision: some thousands of last places.</summary>
    public const double Noise = 1e-12;

    public static Allowed Share => new(0, 1);

    public static Allowed NotNegative => new(0, double.MaxValue);

    public bool Contains(double value) => value >= Min - Slack && value <= Max + Slack && (!Whole || double.IsInteger(value));

    public override string ToString()
    {
        string kind = Whole ? "a whole number" : "a number";
        return (Min > -double.MaxValue, Max < double.MaxValue) switch
        {
            (true, true) => $"{kind} from {Figures.Exact(Min)} to {Figures.Exact(Max)}",
            (true, false) when Min == double.Epsilon => $"{kind} above 0",
            (true, false) => $"{kind} from {Figures.Exact(Min)} up",
            (false, true) => $"{kind} up to {Figures.Exact(Max)}",
            _ => $"{kind} that is finite",
        };
    }
}

/// <summary>Conditions on values that the host computes. All are tested for each point, before it is simulated.</summary>
internal sealed class Checks(Graph graph, Calendar calendar)
{
    private readonly List<HostNode> all = [];
    private readonly Dictionary<(int Node, string What, Allowed Allowed), HostNode> known = [];

    /// <summary>The value, refused unless it is allowed. One that depends on state passes: that is for a guard to watch.</summary>
    public Node Within(Node value, Allowed allowed, string what, Place place, string advice = "") =>
        Within(value, allowed, what, _ => place, _ => advice);

    /// <param name="advice">What to do about it, given all the values.</param>
    public Node Within(Node value, Allowed allowed, string what, Func<HostValues, Place> place, Func<double[], string>? advice = null)
    {
        if (value is not HostNode host)
        {
            return value;
        }
        if (value.Varies == Varies.Never)
        {
            Test(graph.Values, graph.Values[host]);
            return value;
        }
        if (!known.TryGetValue((value.Id, what, allowed), out HostNode? check))
        {
            check = graph.Tested(host, Test);
            known[(value.Id, what, allowed)] = check;
            all.Add(check);
        }
        return check;

        void Test(HostValues point, double[] values)
        {
            Interval range = Interval.Of(values);
            if (!allowed.Whole && allowed.Contains(range.Low) && allowed.Contains(range.High))
            {
                return;
            }
            for (int i = 0; i < values.Length; i++)
            {
                if (!allowed.Contains(values[i]))
                {
                    string found = double.IsNaN(values[i]) ? "not a number" : Shown(values[i], allowed);
                    throw new InputException(
                        place(point), $"{what} is {found}{Where(value, i)}; allowed: {allowed}.{advice?.Invoke(values)}");
                }
            }
        }
    }

    public void TestAll(HostValues values)
    {
        foreach (HostNode check in all)
        {
            _ = values[check];
        }
    }

    private string Where(Node value, int index)
    {
        int width = graph.WidthOf(value.Shape);
        bool isOneNumber = value.Shape == Shape.Single || (graph.Axes.HasGroups && value.Along == Along.None);
        int subgroup = index % width / (value.Shape >= Shape.Matrix ? graph.Axes.Ages.Count : 1);
        string age = isOneNumber ? "" : $" for {graph.Axes.Describe(subgroup, graph.AxesOf(value))}";
        return value.Varies == Varies.ByDay ? $"{age} on {calendar.NameOf(index / width - graph.LeadInDays)}" : age;
    }

    /// <summary>Without the noise that adding up leaves, unless that noise is the fault.</summary>
    private static string Shown(double value, Allowed allowed)
    {
        double tidy = Math.Abs(value) is > 1e-3 and < 1e3 ? Math.Round(value, 12) : value;
        return Figures.Exact(allowed.Contains(tidy) ? value : tidy);
    }
}
