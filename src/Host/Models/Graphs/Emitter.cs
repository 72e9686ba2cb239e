using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Graphs;

/// <summary>A daily value that the kernel folds, with one of the tally operations, into a row for each segment of days.</summary>
internal sealed record Tally(Node Value, Op Fold);

/// <summary>
/// Turns the part of a graph that some tallies and watches need into instructions, in the order the nodes were made. A row is
/// reused as soon as its last reader has run.
/// </summary>
internal sealed class Emitter
{
    private readonly Graph graph;
    private readonly SlotAllocator allocator;
    private readonly List<Instruction> setUp = [];
    private readonly OrderedDictionary<Coefficient, int> coefficients = [];
    private readonly Dictionary<Store, int> stores = [];
    private readonly Dictionary<Node, int> slots = [];

    private Emitter(Graph graph) => (this.graph, allocator) = (graph, new SlotAllocator(graph));

    public static StepProgram Emit(
        Graph graph, Updates updates, IReadOnlyList<Tally> tallies, IReadOnlyCollection<LaneNode> watches, int[] segments) =>
        new Emitter(graph).Program(updates, tallies, watches, segments);

    private StepProgram Program(Updates updates, IReadOnlyList<Tally> tallies, IReadOnlyCollection<LaneNode> watches, int[] segments)
    {
        var needed = new Liveness([.. tallies.Select(tally => tally.Value), .. watches], updates);
        PlaceLastingRows(needed.LeadIn.Union(needed.Day));
        List<Instruction> leadIn = Section(needed.LeadIn, updates.LeadIn, []);
        List<Instruction> day = Section(needed.Day, updates.Day, tallies);

        // What is read back lies after all else, so until now tallies and watches have held a number in place of their slot.
        int firstTally = allocator.Count;
        int[] tallySlots = new int[tallies.Count];
        foreach ((int index, Tally tally) in tallies.Index())
        {
            int rowsPerSegment = tally.Fold == Op.TallySum ? 2 : 1;
            tallySlots[index] = allocator.Reserve(tally.Value.Shape, (segments[^1] + 1) * rowsPerSegment) - firstTally;
        }
        SortedDictionary<int, int> guardSlots = [];
        foreach (int guard in watches.Select(watch => (int)watch.Key).Distinct())
        {
            guardSlots[guard] = allocator.Reserve(Shape.ByAge, 1) - firstTally;
        }
        Instruction Placed(Instruction x) => x.Op switch
        {
            Op.TallySum or Op.TallyMax or Op.TallyLast => x with { Target = firstTally + tallySlots[x.Target] },
            Op.Watch => x with { D = firstTally + guardSlots[x.D] },
            _ => x,
        };

        Instruction[] code = [.. setUp, .. leadIn, .. day.Select(Placed)];
        var sections = new Sections(setUp.Count, setUp.Count + leadIn.Count, code.Length, graph.LeadInDays);
        return new StepProgram(
            graph.Deterministic, code, sections, segments, [.. coefficients.Keys], allocator.Count, firstTally, tallySlots,
            [.. guardSlots.Select(guard => (guard.Key, guard.Value))])
        {
            StoreSlots = [.. stores.SelectMany(store => Enumerable.Range(store.Value, graph.WidthOf(store.Key.Shape) * store.Key.Rows))],
        };
    }

    /// <summary>Constants and people come first, and the rings, of which a day touches little, after them.</summary>
    private void PlaceLastingRows(IEnumerable<Node> nodes)
    {
        foreach (Node node in nodes.OrderBy(node => node is LaneNode { Store: not null }).ThenBy(node => node.Id))
        {
            if (Lifetimes.IsConstant(node))
            {
                slots[node] = allocator.Reserve(node.Shape, 1);
                setUp.Add(Encode((LaneNode)node, slots[node]));
            }
            else if (Liveness.StoreOf(node) is { } store && !stores.ContainsKey(store))
            {
                slots[node] = PlaceStore(store);
            }
        }
    }

    private int PlaceStore(Store store)
    {
        int first = allocator.Reserve(store.Shape, store.Rows);
        stores[store] = first;
        foreach ((int row, Node load) in store.Initial.Where(initial => !initial.Value.Is(0)))
        {
            setUp.Add(Encode((LaneNode)load, first + row * graph.WidthOf(store.Shape)));
        }
        return first;
    }

    private List<Instruction> Section(HashSet<Node> needed, Dictionary<Store, Node> updates, IReadOnlyList<Tally> tallies)
    {
        Node[] nodes = [.. needed.OrderBy(node => node.Id)];
        var lifetimes = new Lifetimes(nodes, slots.Keys.OfType<StateNode>(), updates);
        ILookup<Node, int> talliesOf = Enumerable.Range(0, tallies.Count).ToLookup(index => tallies[index].Value);
        IEnumerable<Instruction> TalliesFor(Node node) =>
            talliesOf[node].Select(index => new Instruction(tallies[index].Fold, graph.WidthOf(node.Shape), index, slots[node]));

        List<Instruction> code = [];
        if (!graph.Deterministic && nodes.Any(node => node is LaneNode { Op: Op.Round or Op.Portion or Op.Release }))
        {
            code.Add(new Instruction(Op.Dither, 1, Slots.Dither));
        }
        code.AddRange(nodes.Where(Lifetimes.IsLasting).SelectMany(TalliesFor));
        foreach (LaneNode node in nodes.Where(node => !Lifetimes.IsLasting(node)).Cast<LaneNode>())
        {
            Compute(node, lifetimes, code);
            if (talliesOf.Contains(node))
            {
                code.AddRange(TalliesFor(node));
            }
            if (lifetimes.IsNeverRead(node))
            {
                Free([node]);
            }
        }
        CopyToStores(lifetimes.Copied, code);
        return code;
    }

    private void Compute(LaneNode node, Lifetimes lifetimes, List<Instruction> code)
    {
        Node[] dying = lifetimes.DyingAt(node);
        bool mayOverwrite = Lifetimes.MayOverwrite(node);
        if (mayOverwrite)
        {
            Free(dying);
        }
        slots[node] = lifetimes.InPlace.TryGetValue(node, out Store? store) ? stores[store] : allocator.Take(node);
        Fusion.Append(code, Encode(node, slots[node]), Array.ConvertAll(dying, operand => slots[operand]));
        if (!mayOverwrite)
        {
            Free(dying);
        }
    }

    /// <summary>One compartment may take over another's old row, so those are set aside before any is overwritten.</summary>
    private void CopyToStores(List<(Node Value, Store Store)> copies, List<Instruction> code)
    {
        List<Instruction> intoStores = [];
        foreach ((Node value, Store store) in copies)
        {
            int source = slots[value], width = graph.Subgroups * value.Rows;
            if (value is StateNode)
            {
                source = allocator.Take(value);
                code.Add(new Instruction(Op.Copy, width, source, slots[value]));
            }
            intoStores.Add(new Instruction(Op.Copy, width, stores[store], source));
        }
        code.AddRange(intoStores);
    }

    private Instruction Encode(LaneNode node, int target)
    {
        int width = graph.WidthOf(node.Shape), low = (int)node.Key, high = (int)(node.Key >> 32);
        int Operand(int i) => i < node.Arguments.Length ? slots[node.Arguments[i]] : 0;
        int StepStride(Node host) => host.Varies == Varies.ByDay ? graph.WidthOf((HostNode)host) : 0;
        int AgeStride(Node host) => host.Shape == Shape.Single ? 0 : 1;
        Node[] x = node.Arguments;
        return node.Op switch
        {
            Op.Load => new(node.Op, width, target, IndexOf(x[0], node.People), StepStride(x[0]), AgeStride(x[0])),
            Op.Mix or Op.MixGroups => new(node.Op, width, target, Operand(0), IndexOf(x[1], people: false), StepStride(x[1]), low, high),
            Op.TotalAlong or Op.LargestAlong => new(node.Op, width, target, Operand(0), D: low, E: high),
            Op.Total or Op.Largest => new(node.Op, graph.Subgroups, target, Operand(0)),
            Op.Draw => new(node.Op, width, target, Operand(0), Operand(1), low, high),
            Op.Round or Op.Portion => new(node.Op, width, target, Operand(0), Operand(1), D: low),
            Op.Recall or Op.Remember or Op.Release => OnRing(node.Store!, new(node.Op, width, target, Operand(0), D: low)),
            Op.Admit => OnRing(node.Store!, new(node.Op, width, target, Operand(0), D: Operand(1))),
            Op.Watch => new(node.Op, width, target, Operand(0), Operand(1), Operand(2), low),
            Op.Carry => new(node.Op, width, target, Operand(0), Operand(1), Operand(2), low, x[0].Rows),
            Op.Enter or Op.Due or Op.Retain or Op.NextDay =>
                new(node.Op, width, target, Operand(0), Operand(1), Operand(2), Operand(3), x[0].Rows),
            _ => new(node.Op, width, target, Operand(0), Operand(1), Operand(2), Operand(3)),
        };
    }

    private Instruction OnRing(Store ring, Instruction x) =>
        x with { B = stores[ring], C = ring.Days, E = ring.DaysInUse is { } days ? IndexOf(days, people: false) + 1 : 0 };

    private int IndexOf(Node host, bool people)
    {
        var coefficient = new Coefficient(((HostNode)host).Index, ((HostNode)host).Length, people);
        coefficients.TryAdd(coefficient, coefficients.Count);
        return coefficients[coefficient];
    }

    private void Free(Node[] nodes)
    {
        foreach (Node node in nodes)
        {
            allocator.Free(node, slots[node]);
        }
    }
}
