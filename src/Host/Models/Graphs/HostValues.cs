using System.Runtime.InteropServices;
using SvEir.Host.Inputs.Toml;

namespace SvEir.Host.Models.Graphs;

/// <summary>
/// The values of a graph's host nodes at one point, for one thread. Each is kept until a parameter under it changes, and is then
/// computed again in the same memory, so a sweep pays only for what it varies.
/// </summary>
internal sealed class HostValues(Graph graph)
{
    /// <summary>A value this long, as of many subgroups on each day, costs more to keep than to compute again.</summary>
    private const int LargeLength = 1 << 18;

    private readonly List<double[]> spare = [];
    private readonly Stack<HostNode> pending = [];
    private readonly double[][] scratch = [[], [], [], [], []];
    private Held[] held = [];

    /// <summary>The value in force of each parameter, for the place that a message names.</summary>
    public Dictionary<object, Entry> Given { get; } = [];

    /// <summary>By step if it varies by day, then by age. It is overwritten when another point is bound.</summary>
    public double[] this[Node node]
    {
        get
        {
            var host = (HostNode)node;
            HeldFor(host).IsKept = true;
            return Current(host);
        }
    }

    /// <summary>Rises each time that a value may have changed. This brings it up to date.</summary>
    public long VersionOf(HostNode node)
    {
        _ = this[node];
        return held[node.Index].Version;
    }

    /// <summary>Gives one of a parameter's numbers its value.</summary>
    public void Set(HostNode leaf, double number)
    {
        ref Held own = ref HeldFor(leaf);
        if (own.IsFresh && own.Values![0].Equals(number))
        {
            return;
        }
        own.Values ??= new double[1];
        (own.Values[0], own.IsFresh) = (number, true);
        own.Version++;
        for (HostNode? changed = leaf; changed is not null; pending.TryPop(out changed))
        {
            foreach (HostNode user in changed.Users)
            {
                if (HeldFor(user).IsFresh)
                {
                    held[user.Index].IsFresh = false;
                    pending.Push(user);
                }
            }
        }
    }

    /// <summary>One of four working spaces for a formula, which the next formula may overwrite.</summary>
    public Span<double> Scratch(int which, int length)
    {
        if (scratch[which].Length < length)
        {
            scratch[which] = new double[length];
        }
        return scratch[which].AsSpan(0, length);
    }

    private ref Held HeldFor(HostNode node)
    {
        if (node.Index >= held.Length)
        {
            Array.Resize(ref held, Math.Max(graph.HostNodes.Count, 2 * held.Length));
        }
        return ref held[node.Index];
    }

    private void Compute(HostNode node)
    {
        Node.EnsureStack(node.Place);
        double[][] operands = held[node.Index].Operands ?? new double[node.Arguments.Length][];
        // Versions only rise, so their sum is as it was only if none has.
        long versions = 1;
        for (int k = 0; k < operands.Length; k++)
        {
            operands[k] = Current((HostNode)node.Arguments[k]);
            versions += held[((HostNode)node.Arguments[k]).Index].Version;
        }
        if (held[node.Index].OperandVersions != versions)
        {
            bool changed = Apply(node, operands);
            held[node.Index].Version += changed ? 1 : 0;
            held[node.Index].OperandVersions = versions;
        }
        held[node.Index].IsFresh = true;
        for (int k = 0; k < operands.Length; k++)
        {
            if (operands[k].Length >= LargeLength && !node.PassesOn && TryRelease((HostNode)node.Arguments[k]))
            {
                operands[k] = [];
            }
        }
    }

    private double[] Current(HostNode node)
    {
        if (HeldFor(node) is not { IsFresh: true, Values: not null })
        {
            Compute(node);
        }
        return held[node.Index].Values!;
    }

    /// <summary>Frees the memory of a step on the way to one other value. It stays fresh, so changes still pass through it.</summary>
    private bool TryRelease(HostNode node)
    {
        ref Held own = ref held[node.Index];
        if (own.IsKept || node.Users.Count > 1 || node.PassesOn || node.OftenUnchanged)
        {
            return false;
        }
        spare.Add(own.Values!);
        (own.Values, own.OperandVersions) = (null, 0);
        return true;
    }

    private double[] Zeros(int length)
    {
        for (int index = 0; index < spare.Count; index++)
        {
            if (spare[index] is { } memory && memory.Length == length)
            {
                spare.RemoveAt(index);
                Array.Clear(memory);
                return memory;
            }
        }
        return new double[length];
    }

    /// <summary>False if the value is known to be as it was.</summary>
    private bool Apply(HostNode node, double[][] operands)
    {
        bool compares = node.OftenUnchanged && held[node.Index].Version > 0;
        double[] values = held[node.Index].Values ?? (node.PassesOn ? operands[0] : Zeros(node.Length));
        (held[node.Index].Operands, held[node.Index].Values) = (operands, values);
        Span<double> before = compares ? Scratch(scratch.Length - 1, values.Length) : [];
        values.AsSpan(0, before.Length).CopyTo(before);
        node.Formula(this, operands, values);
        return !compares || !MemoryMarshal.AsBytes(before).SequenceEqual(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private struct Held
    {
        public double[]? Values;
        public double[][]? Operands;
        public long Version, OperandVersions;
        public bool IsFresh;

        /// <summary>Whether it has been asked for from outside the graph, where its memory may still be in use.</summary>
        public bool IsKept;
    }
}
