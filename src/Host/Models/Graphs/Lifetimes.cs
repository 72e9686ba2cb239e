using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Graphs;

/// <summary>When each value in a section of a program is last read, and so which can be computed in a compartment's own row.</summary>
internal sealed class Lifetimes
{
    private readonly Dictionary<Node, int> lastRead = [];

    /// <param name="nodes">In the order in which they run.</param>
    public Lifetimes(Node[] nodes, IEnumerable<StateNode> states, Dictionary<Store, Node> updates)
    {
        foreach (Node node in nodes)
        {
            foreach (Node argument in node.Arguments)
            {
                lastRead[argument] = node.Id;
            }
        }

        StateNode[] changed = [.. states.Where(old => updates.GetValueOrDefault(old.Store, old) != old)];
        HashSet<Node> newValues = [.. changed.Select(old => updates[old.Store])];
        List<(StateNode Old, LaneNode Value)> settled = [];
        foreach (StateNode old in changed)
        {
            if (updates[old.Store] is LaneNode value && !newValues.Contains(old) && TryPlace(value, old))
            {
                settled.Add((old, value));
            }
            else
            {
                Copied.Add((updates[old.Store], old.Store));
                lastRead[updates[old.Store]] = int.MaxValue;
            }
        }

        // The values that lead up to a new one, each from the one before, use its row too.
        foreach ((StateNode old, LaneNode value) in settled)
        {
            LaneNode later = value;
            while (MayOverwrite(later) && later.Arguments is [LaneNode earlier, ..] && lastRead[earlier] == later.Id
                && TryPlace(earlier, old))
            {
                later = earlier;
            }
        }
    }

    /// <summary>The values that are computed in a store's row.</summary>
    public Dictionary<Node, Store> InPlace { get; } = [];

    /// <summary>The new values that are computed elsewhere while the old are still needed, and copied at the end.</summary>
    public List<(Node Value, Store Store)> Copied { get; } = [];

    /// <summary>Loaded once, before the first step.</summary>
    public static bool IsConstant(Node node) => node is LaneNode { Op: Op.Load, Arguments: [{ Varies: not Varies.ByDay }] };

    public static bool IsLasting(Node node) => node is StateNode || IsConstant(node);

    /// <summary>Whether an instruction's target may be one of its operands.</summary>
    public static bool MayOverwrite(LaneNode node) => node.Op is not (Op.Mix or Op.MixGroups or Op.Older);

    /// <summary>The operands whose rows are free once a node has run. The first comes last, so that its row is reused first.</summary>
    public Node[] DyingAt(LaneNode node)
    {
        Node[] dying = new Node[node.Arguments.Length];
        int count = 0;
        for (int i = dying.Length - 1; i >= 0; i--)
        {
            Node operand = node.Arguments[i];
            if (Array.IndexOf(node.Arguments, operand) == i && IsTemporary(operand) && lastRead[operand] == node.Id)
            {
                dying[count++] = operand;
            }
        }
        return dying[..count];
    }

    public bool IsNeverRead(Node node) => IsTemporary(node) && !lastRead.ContainsKey(node);

    private bool IsTemporary(Node node) => node is LaneNode && !IsConstant(node) && !InPlace.ContainsKey(node);

    private bool TryPlace(LaneNode value, StateNode old) => !IsConstant(value) && value.Shape == old.Shape && value.Rows == old.Rows
        && lastRead.GetValueOrDefault(old) <= value.Id - (MayOverwrite(value) ? 0 : 1) && InPlace.TryAdd(value, old.Store);
}
