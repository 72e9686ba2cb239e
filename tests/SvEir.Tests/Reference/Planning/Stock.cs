using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Planning;

/// <summary>What became of a stock's doses on one day. The unused are those so far.</summary>
internal sealed record StockDay(double Wasted, double Expired, double Unused);

/// <param name="keys">Its own, or the rollout's.</param>
/// <param name="carries">Whether the fraction of a dose keeps where whole doses do not.</param>
internal sealed class Stock(Setup setup, TomlTable keys, bool carries)
{
    private readonly double shelfLife = setup.Start.Number(keys, "shelf_life_days", double.PositiveInfinity);
    private readonly double wastage = setup.Start.Number(keys, "wastage", 0);
    private readonly bool keeps = setup.Start.Number(setup.File.Table("rollout"), "keep_unused", 1) > 0;

    /// <summary>What is left of each day's delivery.</summary>
    private readonly SortedDictionary<int, double> deliveries = [];

    private double thrownAway;

    public double Doses => deliveries.Values.Sum();

    public double DeliveredToday { get; private set; }

    public double TakenToday { get; private set; }

    /// <summary>What one person's dose takes from it.</summary>
    public double Cost(Dose dose) => dose.Size / (1 - wastage);

    public void BeginDay(int day)
    {
        deliveries[day] = DeliveredToday = new Scope(setup, day).Number(keys, "supply", 0);
        TakenToday = 0;
    }

    public void Take(double doses)
    {
        TakenToday += doses;
        RemoveOldest(doses);
    }

    public StockDay EndDay(int day)
    {
        double expired = deliveries.Where(delivery => day - delivery.Key + 1 >= shelfLife).Sum(delivery => delivery.Value);
        RemoveOldest(expired);
        double unused = Doses + thrownAway;
        if (!keeps)
        {
            double lost = carries ? Shares.Whole(Doses) : Doses;
            thrownAway += lost;
            RemoveOldest(lost);
        }
        return new StockDay(TakenToday * wastage, expired, Math.Round(unused, 6));
    }

    private void RemoveOldest(double doses)
    {
        foreach ((int day, double left) in deliveries.ToArray())
        {
            double part = Math.Min(doses, left);
            doses -= part;
            deliveries[day] = left - part;
        }
    }
}
