using SvEir.Host.Numerics;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Graphs;

/// <summary>
/// Finds the watches that cannot fail at a point, by interval arithmetic on its coefficients and on counts that are never
/// negative. Those are left out of the program, so a model pays only for the guards that it needs.
/// </summary>
internal sealed class WatchProver
{
    private readonly int ages;
    private readonly Node[] nodes;
    private readonly int[][] operands;
    private readonly (int Index, HostNode Node)[] inputs;
    private readonly (LaneNode Watch, int Lower, int Higher)[] watches;

    public WatchProver(IReadOnlyCollection<LaneNode> watches, int ages)
    {
        this.ages = ages;
        HashSet<Node> under = [];
        var pending = new Stack<Node>(watches.SelectMany(watch => watch.Arguments[..2]));
        while (pending.TryPop(out Node? node))
        {
            if (under.Add(node))
            {
                foreach (Node operand in OperandsOf(node))
                {
                    pending.Push(operand);
                }
            }
        }
        nodes = [.. under.OrderBy(node => node.Id)];
        int[] ids = Array.ConvertAll(nodes, node => node.Id);
        int IndexOf(Node node) => Array.BinarySearch(ids, node.Id);
        operands = Array.ConvertAll(nodes, node => Array.ConvertAll(OperandsOf(node), IndexOf));
        inputs = [.. nodes.OfType<HostNode>().Select(node => (IndexOf(node), node))];
        this.watches = [.. watches.Select(watch => (watch, IndexOf(watch.Arguments[0]), IndexOf(watch.Arguments[1])))];
    }

    public Proof Start(HostValues values) => new(this, values);

    private static bool CountsPeople(Op op) =>
        op is Op.Plus or Op.Minus or Op.Lesser or Op.ToReal or Op.Draw or Op.Round or Op.Portion or Op.Release or Op.Admit;

    private static Node[] OperandsOf(Node node) => node is LaneNode lane && !CountsPeople(lane.Op) ? lane.Arguments : [];

    private Interval IntervalOf(LaneNode node, int[] x, Interval[] intervals)
    {
        (Op op, int terms) = (node.Op, (int)node.Key);
        Interval a = x.Length > 0 ? intervals[x[0]] : Interval.Any;
        Interval b = x.Length > 1 ? intervals[x[1]] : Interval.Any;
        return op switch
        {
            Op.Load or Op.Copy or Op.Spread or Op.Largest or Op.LargestAlong => a,
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Fma => a * b + intervals[x[2]],
            Op.Min => new Interval(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
            Op.Max => new Interval(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
            Op.Exp => a.Through(Portable.Exp),
            Op.Expm1 => a.Through(value => Portable.Exp(value) - 1),
            Op.Log => a.Through(value => Portable.Log(Math.Max(value, 0))),
            Op.Log1p => a.Through(value => Portable.Log(Math.Max(1 + value, 0))),
            Op.Sqrt => a.Through(value => Math.Sqrt(Math.Max(value, 0))),
            Op.Floor => a.Through(Math.Floor),
            Op.Total => a * new Interval(ages, ages),
            Op.TotalAlong => a * new Interval(terms, terms),
            Op.Mix or Op.MixGroups => a * b * new Interval(terms, terms),
            Op.IfLess => Chosen(x, intervals),
            _ => CountsPeople(op) ? Interval.NotNegative : Interval.Any,
        };
    }

    private static Interval Chosen(int[] x, Interval[] intervals)
    {
        (Interval a, Interval b, Interval then, Interval otherwise) = (intervals[x[0]], intervals[x[1]], intervals[x[2]], intervals[x[3]]);
        if (a.High < b.Low)
        {
            return then;
        }
        if (a.Low >= b.High)
        {
            return otherwise;
        }

        // Where a < b chooses b itself, that is above a.
        if (x[2] == x[1])
        {
            then = then with { Low = Math.Max(then.Low, a.Low) };
        }
        return then.Or(otherwise);
    }

    /// <summary>One thread's intervals. Only those above an input that has changed are worked out again.</summary>
    internal sealed class Proof(WatchProver prover, HostValues values)
    {
        private readonly Interval[] intervals = new Interval[prover.nodes.Length];
        private readonly bool[] changed = new bool[prover.nodes.Length];
        private readonly long[] versions = new long[prover.inputs.Length];
        private bool isWhole;

        /// <summary>Adds the watches that might fail at the point that is bound, but for those that are already watched.</summary>
        public void AddUnproven(HashSet<LaneNode> watched, List<LaneNode> unproven)
        {
            Update();
            foreach ((LaneNode watch, int lower, int higher) in prover.watches)
            {
                if (!(intervals[lower].High < intervals[higher].Low) && !watched.Contains(watch))
                {
                    unproven.Add(watch);
                }
            }
        }

        private void Update()
        {
            // An input may be refused part-way through, and then all must be worked out again.
            bool fromScratch = !isWhole;
            isWhole = false;
            for (int k = 0; k < versions.Length; k++)
            {
                (int index, HostNode node) = prover.inputs[k];
                long version = values.VersionOf(node);
                changed[index] = version != versions[k];
                if (changed[index])
                {
                    (versions[k], intervals[index]) = (version, Interval.Of(values[node]));
                }
            }
            for (int i = 0; i < intervals.Length; i++)
            {
                if (prover.nodes[i] is HostNode)
                {
                    continue;
                }
                Interval before = intervals[i];
                if (fromScratch || AnyChanged(prover.operands[i]))
                {
                    intervals[i] = prover.nodes[i] is LaneNode lane
                        ? prover.IntervalOf(lane, prover.operands[i], intervals)
                        : Interval.NotNegative;
                }
                changed[i] = intervals[i] != before;
            }
            isWhole = true;
        }

        private bool AnyChanged(int[] operands)
        {
            foreach (int operand in operands)
            {
                if (changed[operand])
                {
                    return true;
                }
            }
            return false;
        }
    }
}
