using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models.Stepping;

internal static class Branching
{
    /// <summary>The share of each branch of a transition, the last being the rest.</summary>
    public static Node[] SharesOf(Transition transition, Moment moment, Compiler compiler)
    {
        Graph graph = compiler.Graph;
        var scope = new Scope(moment, transition.Source?.Level);
        Node[] shares = [.. transition.Branches.SkipLast(1).Select(branch => compiler.Checks.Within(
            compiler.ByAge(branch.Share!, scope), 0, 1, $"the share of {transition.Flow.Name} to {branch.Target!.Compartment.Name}",
            branch.Share!.Place))];
        Node sum = graph.Sum(shares);
        if (shares.Length > 1)
        {
            // The margin is for shares that add up to 1 but for rounding.
            compiler.Checks.Within(
                sum, 0, 1 + 1e-9, $"the sum of the shares of {transition.Flow.Name}", transition.Branches[0].Share!.Place);
        }
        return [.. shares, graph.Subtract(graph.One, sum)];
    }

    /// <summary>
    /// A multinomial draw as a chain of binomials, each from those who are left, so the parts never exceed the people.
    /// Returns each part, then those who are left.
    /// </summary>
    public static Node[] Draw(Node people, IEnumerable<(Node Chance, string Stream)> parts, Compiler compiler)
    {
        Graph graph = compiler.Graph;
        List<Node> drawn = [];
        Node unclaimed = graph.One;
        foreach ((Node chance, string stream) in parts)
        {
            drawn.Add(compiler.Counts.Draw(people, graph.Divide(chance, unclaimed), stream));
            people = compiler.Counts.Minus(people, drawn[^1]);
            unclaimed = graph.Subtract(unclaimed, chance);
        }
        return [.. drawn, people];
    }

    /// <summary>The people who take each branch.</summary>
    public static Node[] Divide(Node people, Transition transition, string step, Moment moment, Compiler compiler) => Draw(
        people,
        SharesOf(transition, moment, compiler).SkipLast(1)
            .Select((share, i) => (share, $"{transition.Name} to {transition.Branches[i].Target!.Compartment.Name}{step}")),
        compiler);
}
