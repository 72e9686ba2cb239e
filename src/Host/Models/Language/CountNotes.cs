using SvEir.Host.Models.Graphs;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Language;

/// <summary>
/// Follows numbers of people through arithmetic, to note where an expression that was right for whole age groups is not once groups
/// divide them.
/// </summary>
internal sealed class CountNotes(Compiler compiler)
{
    /// <summary>The power of its subgroup's size that a value grows with: 1 for people, and 0 for a share of them.</summary>
    private readonly Dictionary<Node, int> powers = [];

    private Graph Graph => compiler.Graph;

    /// <summary>Marks a value as a number of people in each subgroup.</summary>
    public Node People(Node value)
    {
        if (Graph.Axes.HasGroups && !value.Is(0))
        {
            powers[value] = 1;
        }
        return value;
    }

    public void Follow(string function, Node[] x, Node result)
    {
        if (!Graph.Axes.HasGroups)
        {
            return;
        }
        int?[] own = Array.ConvertAll(x, PowerOf);
        if (function == "mix" && own[1] == 1)
        {
            compiler.Notes.Add(Graph.Place, "mix() takes the mean over groups, but is given numbers of people, which are fewer in a "
                + $"group than in the whole. Mix shares, as in I / population, or write I / {GroupNodes.ShareName} in place of I.");
        }
        if (function is "+" or "-" or "min" && own.Contains(1) && x.Any(term => term.Along == Along.Age && !term.Is(0)))
        {
            compiler.Notes.Add(Graph.Place, "a value by age alone is set against each group's people here, so it counts in full in every "
                + "group. If it is a number of people, write shared_out(x) in place of x.");
        }
        int? power = function switch
        {
            "*" => own[0] + own[1],
            "/" => own[0] - own[1],
            "+" or "-" or "min" or "max" => own.Max(),
            "shared_out" => 1,
            _ => null,
        };
        if (power is not null && result.Shape == Shape.ByAge && !result.Is(0))
        {
            powers.TryAdd(result, power.Value);
        }
    }

    /// <summary>Null if it is not known.</summary>
    private int? PowerOf(Node value)
    {
        if (powers.TryGetValue(value, out int power))
        {
            return power;
        }
        if (value is HostNode { PassesOn: true } or LaneNode { Op: Op.Copy })
        {
            return PowerOf(value.Arguments[0]);
        }
        return (value.Along & Graph.Axes.AllSets) == Along.None ? 0 : null;
    }
}
