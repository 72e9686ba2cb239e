using SvEir.Host.Inputs;
using SvEir.Host.Results;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models.Graphs;

/// <summary>Conditions on values that the host computes. All are tested for each point, before it is simulated.</summary>
internal sealed class Checks(Graph graph, AgeGroups ages, Calendar calendar)
{
    private readonly List<HostNode> all = [];
    private readonly Dictionary<(int Node, string What), HostNode> known = [];

    /// <summary>
    /// The value, refused unless it lies from min to max. One that depends on state passes: the kernel holds it in range.
    /// </summary>
    public Node Within(Node value, double min, double max, string what, Place place, string advice = "") =>
        Within(value, min, max, whole: false, what, () => place, advice);

    public Node Within(Node value, double min, double max, bool whole, string what, Func<Place> place, string advice = "")
    {
        if (value is not HostNode host)
        {
            return value;
        }
        if (value.Varies == Varies.Never)
        {
            Test(host.Value);
            return value;
        }
        if (!known.TryGetValue((value.Id, what), out HostNode? check))
        {
            all.Add(known[(value.Id, what)] = check = graph.Host(null, value.Shape, value.Varies, [value], x => Test(x[0])));
        }
        return check;

        double[] Test(double[] values)
        {
            for (int i = 0; i < values.Length; i++)
            {
                if (!(values[i] >= min && values[i] <= max) || (whole && !double.IsInteger(values[i])))
                {
                    string found = double.IsNaN(values[i]) ? "not a number" : Figures.Exact(values[i]);
                    throw new InputException(place(), $"{what} is {found}{Where(value, i)}; allowed: {Allowed(min, max, whole)}.{advice}");
                }
            }
            return values;
        }
    }

    public void TestAll()
    {
        foreach (HostNode check in all)
        {
            _ = check.Value;
        }
    }

    private string Where(Node value, int index)
    {
        int width = graph.WidthOf(value.Shape);
        string age = value.Shape == Shape.Single ? "" : $" for ages {ages.Labels[index % width / (width / ages.Count)]}";
        return value.Varies == Varies.ByDay ? $"{age} on {calendar.NameOf(index / width - graph.LeadInDays)}" : age;
    }

    private static string Allowed(double min, double max, bool whole) => (whole ? "a whole number" : "a number") +
        (min > -double.MaxValue, max < double.MaxValue) switch
        {
            (true, true) => $" from {Figures.Exact(min)} to {Figures.Exact(max)}",
            (true, false) => min == double.Epsilon ? " above 0" : $" from {Figures.Exact(min)} up",
            (false, true) => $" up to {Figures.Exact(max)}",
            _ => " that is finite",
        };
}
