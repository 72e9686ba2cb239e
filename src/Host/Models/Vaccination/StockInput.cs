using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Rollout;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models.Vaccination;

/// <summary>One of the [stocks], or the rollout's own supply.</summary>
/// <param name="Name">Null for the rollout's.</param>
/// <param name="Supply">Doses by day.</param>
internal sealed record StockInput(string? Name, Entry Entry, HostNode Supply, Node? ShelfLife, Node? Wastage)
{
    private const int MaxStocks = 128;

    /// <summary>What <see cref="Rule"/> reads.</summary>
    public IEnumerable<Node> Inputs => ((Node?[])[Supply, ShelfLife, Wastage]).OfType<Node>();

    public static StockInput[] ReadAll(TableEntry rollout, Compiler compiler)
    {
        TableEntry declared = compiler.Document.Section("stocks");
        if (declared.Items.Count > MaxStocks)
        {
            throw declared.Error($"{declared.Items.Count} stocks are over the limit of {MaxStocks}.");
        }
        List<StockInput> stocks = [];
        if (rollout["supply"] is { } supply)
        {
            stocks.Add(new StockInput(null, supply, ReadSupply(supply, compiler), null, null));
        }
        foreach ((string name, Entry entry) in declared.Items)
        {
            stocks.Add(Read(name, entry.AsTable().Allow("supply", "shelf_life_days", "wastage", "about"), compiler));
        }
        return [.. stocks];
    }

    public StockRule Rule(HostValues values) =>
        new(values[Supply], ShelfLife is null ? double.PositiveInfinity : values[ShelfLife][0], Wastage is null ? 0 : values[Wastage][0]);

    private static StockInput Read(string name, TableEntry stock, Compiler compiler)
    {
        Node? Number(string key, Allowed allowed) => stock[key] is { } entry
            ? compiler.Checks.Within(compiler.Constant(entry, key, Shape.Single), allowed, $"the {key} of {name}", entry.Place)
            : null;

        HostNode supply = ReadSupply(stock.Required("supply"), compiler);
        Node? shelfLife = Number("shelf_life_days", new Allowed(1, Calendar.MaxDays, Whole: true));
        if (shelfLife is not null && RestsOnEarlyDeliveries(supply, compiler))
        {
            compiler.Notes.Add(stock["shelf_life_days"]!.Place, $"some doses of {name} are dated before the first day. They arrive on " +
                "it with their whole shelf life, so leave out any that were used or had expired by then.");
        }
        return new StockInput(name, stock, supply, shelfLife, Number("wastage", new Allowed(0, 0.99)));
    }

    private static bool RestsOnEarlyDeliveries(Node supply, Compiler compiler)
    {
        HashSet<Node> seen = [];
        var pending = new Stack<Node>([supply]);
        while (pending.TryPop(out Node? node))
        {
            if (node.Varies == Varies.ByDay && seen.Add(node))
            {
                Array.ForEach(node.Arguments, pending.Push);
            }
        }
        return seen.Overlaps(compiler.Campaign.SuppliesFromBefore);
    }

    private static HostNode ReadSupply(Entry entry, Compiler compiler)
    {
        HostNode doses = compiler.Input(entry);
        if (doses.Shape != Shape.Single)
        {
            throw entry.Error("the supply is one number a day for all ages; share it out with tiers or schedules.");
        }
        return HostMaths.Daily(compiler.Graph, compiler.Checks.Within(doses, new Allowed(0, 1e12), "the supply", entry.Place));
    }
}
