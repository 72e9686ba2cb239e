using SvEir.Kernels.Steps;

namespace SvEir.Host.Models.Graphs;

/// <summary>
/// Turns the part of a graph that some tallies need into instructions, in the order the nodes were made. A row is reused
/// as soon as its last reader has run, which keeps a block of lanes in cache.
/// </summary>
internal sealed class Emitter
{
    private readonly Graph graph;
    private readonly List<Instruction> setUp = [];
    private readonly OrderedDictionary<Coefficient, int> coefficients = [];
    private readonly Dictionary<Store, int> stores = [];
    private readonly Dictionary<Node, int> slots = [];
    private readonly Stack<int>[] free = [new(), new()];
    private int nextSlot = Slots.Reserved;

    private Emitter(Graph graph) => this.graph = graph;

    /// <summary>An update is what a store holds after the step: a compartment's people, or the write to a ring.</summary>
    public static StepProgram Emit(
        Graph graph, Dictionary<Store, Node> leadInUpdates, Dictionary<Store, Node> dayUpdates, IReadOnlyList<Tally> tallies,
        int[] segments)
    {
        var emitter = new Emitter(graph);
        Node[] tallied = [.. tallies.Select(tally => tally.Value)];
        HashSet<Store> live = [];
        HashSet<Node> leadIn = [], day = [];
        Mark(tallied, day, live, dayUpdates);
        for (int known = -1; known < live.Count;)
        {
            known = live.Count;
            Mark([.. live.Where(leadInUpdates.ContainsKey).Select(store => leadInUpdates[store])], leadIn, live, leadInUpdates);
            Mark([.. live.Where(dayUpdates.ContainsKey).Select(store => dayUpdates[store])], day, live, dayUpdates);
        }

        emitter.PlaceLastingRows([.. leadIn.Union(day).OrderBy(node => node.Id)]);
        List<Instruction> leadInCode = emitter.Section(leadIn, leadInUpdates, []), dayCode = emitter.Section(day, dayUpdates, tallies);

        int firstTally = emitter.nextSlot;
        int[] tallySlots = [.. tallies.Select(tally =>
            emitter.Reserve(tally.Value.Shape, (segments[^1] + 1) * (tally.Fold == Op.TallySum ? 2 : 1)) - firstTally)];
        Instruction[] code = [.. emitter.setUp, .. leadInCode, .. dayCode.Select(x =>
            x.Op is Op.TallySum or Op.TallyMax or Op.TallyLast ? x with { Target = firstTally + tallySlots[x.Target] } : x)];
        var sections = new Sections(emitter.setUp.Count, emitter.setUp.Count + leadInCode.Count, code.Length, graph.LeadInDays);
        return new StepProgram(
            graph.Deterministic, code, sections, segments, [.. emitter.coefficients.Keys], emitter.nextSlot, firstTally, tallySlots);
    }

    private static void Mark(Node[] roots, HashSet<Node> needed, HashSet<Store> live, Dictionary<Store, Node> updates)
    {
        var pending = new Stack<Node>(roots);
        while (pending.TryPop(out Node? node))
        {
            if (node is HostNode || !needed.Add(node))
            {
                continue;
            }
            Array.ForEach(node.Arguments, pending.Push);
            if (StoreOf(node) is { } store && live.Add(store) && updates.TryGetValue(store, out Node? update))
            {
                pending.Push(update);
            }
        }
    }

    private static Store? StoreOf(Node node) => (node as StateNode)?.Store ?? (node as LaneNode)?.Store;

    private void PlaceLastingRows(Node[] nodes)
    {
        foreach (Node node in nodes.OrderBy(node => node is LaneNode { Store: not null }))
        {
            if (Lifetimes.IsConstant(node))
            {
                setUp.Add(Encode((LaneNode)node, slots[node] = Reserve(node.Shape, 1)));
            }
            else if (StoreOf(node) is { } store && !stores.ContainsKey(store))
            {
                int first = slots[node] = stores[store] = Reserve(store.Shape, store.Rows);
                setUp.AddRange(store.Initial.Where(row => !row.Value.Is(0))
                    .Select(row => Encode((LaneNode)row.Value, first + row.Key * graph.WidthOf(store.Shape))));
            }
        }
    }

    private List<Instruction> Section(HashSet<Node> needed, Dictionary<Store, Node> updates, IReadOnlyList<Tally> tallies)
    {
        Node[] nodes = [.. needed.OrderBy(node => node.Id)];
        var lives = new Lifetimes(nodes, slots.Keys.OfType<StateNode>(), updates);
        List<Instruction> code = [];
        if (!graph.Deterministic && nodes.Any(node => node is LaneNode { Op: Op.Round or Op.Portion or Op.Release }))
        {
            code.Add(new Instruction(Op.Dither, 1, Slots.Dither));
        }
        ILookup<Node, int> talliesOf = Enumerable.Range(0, tallies.Count).ToLookup(index => tallies[index].Value);
        code.AddRange(nodes.Where(Lifetimes.IsLasting).SelectMany(TalliesFor));
        foreach (LaneNode node in nodes.Where(node => !Lifetimes.IsLasting(node)).Cast<LaneNode>())
        {
            Node[] dying = lives.DyingAt(node);
            Array.ForEach(Lifetimes.MayOverwrite(node) ? dying : [], Release);
            slots[node] = lives.InPlace.TryGetValue(node, out Store? store) ? stores[store] : Take(node.Shape);
            Fusion.Append(code, Encode(node, slots[node]), [.. dying.Select(argument => slots[argument])]);
            code.AddRange(TalliesFor(node));
            Array.ForEach(Lifetimes.MayOverwrite(node) ? [] : dying, Release);
            if (lives.IsNeverRead(node))
            {
                Release(node);
            }
        }

        // One compartment may take over another's old row, so those are set aside before any is overwritten.
        int[] sources = [.. lives.Copied.Select(copy => copy.Value is StateNode ? Take(copy.Store.Shape) : slots[copy.Value])];
        code.AddRange(lives.Copied.Zip(sources).Where(pair => pair.First.Value is StateNode)
            .Select(pair => new Instruction(Op.Copy, graph.Ages, pair.Second, slots[pair.First.Value])));
        code.AddRange(lives.Copied.Zip(sources, (copy, source) => new Instruction(Op.Copy, graph.Ages, stores[copy.Store], source)));
        return code;

        IEnumerable<Instruction> TalliesFor(Node node) =>
            talliesOf[node].Select(index => new Instruction(tallies[index].Fold, graph.WidthOf(node.Shape), index, slots[node]));
    }

    private Instruction Encode(LaneNode node, int target)
    {
        int width = graph.WidthOf(node.Shape), low = (int)node.Key, high = (int)(node.Key >> 32);
        int Operand(int i) => i < node.Arguments.Length ? slots[node.Arguments[i]] : 0;
        int StepStride(Node host) => host.Varies == Varies.ByDay ? graph.WidthOf(host.Shape) : 0;
        return node.Op switch
        {
            Op.Load => new(node.Op, width, target, IndexOf(node.Arguments[0], node.People), StepStride(node.Arguments[0]),
                node.Arguments[0].Shape == Shape.Single ? 0 : 1),
            Op.Mix => new(node.Op, width, target, Operand(0), IndexOf(node.Arguments[1], people: false), StepStride(node.Arguments[1])),
            Op.Total or Op.Largest => new(node.Op, graph.Ages, target, Operand(0)),
            Op.Draw => new(node.Op, width, target, Operand(0), Operand(1), low, high),
            Op.Round or Op.Portion => new(node.Op, width, target, Operand(0), Operand(1), D: low),
            Op.Recall or Op.Remember or Op.Release => new(node.Op, width, target, Operand(0), stores[node.Store!], node.Store!.Days, low),
            Op.Admit => new(node.Op, width, target, Operand(0), stores[node.Store!], node.Store!.Days, Operand(1)),
            _ => new(node.Op, width, target, Operand(0), Operand(1), Operand(2), Operand(3)),
        };
    }

    private int IndexOf(Node host, bool people)
    {
        var coefficient = new Coefficient((HostNode)host, people);
        coefficients.TryAdd(coefficient, coefficients.Count);
        return coefficients[coefficient];
    }

    private int Take(Shape shape) => free[(int)shape].TryPop(out int slot) ? slot : Reserve(shape, 1);

    private void Release(Node node) => free[(int)node.Shape].Push(slots[node]);

    private int Reserve(Shape shape, int rows)
    {
        long end = nextSlot + (long)graph.WidthOf(shape) * rows;
        if (end > StepProgram.MaxSlots)
        {
            throw new InputException(
                $"one replicate would need more than the limit of {StepProgram.MaxSlots:N0} numbers; " +
                "use fewer age groups, stages, outcomes or periods.");
        }
        int first = nextSlot;
        nextSlot = (int)end;
        return first;
    }
}
