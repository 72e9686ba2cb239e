using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>One schedule's claim on its stock for first doses, through the days of a plan.</summary>
/// <param name="index">Its place among the schedules.</param>
internal sealed class Claimant(int index, Stock stock, DoseSource source)
{
    private double[]? season;

    /// <summary>Over the days on which people were left waiting: its offers, and what rounding took from them.</summary>
    private double offered, dropped;

    public int Index => index;

    public Stock Stock => stock;

    public DoseSource Source => source;

    public int[] Queues { get; private set; } = [];

    /// <summary>By day. If null, it takes what the other open schedules leave.</summary>
    public double[]? Share { get; private set; }

    /// <summary>What one person's dose takes from the stock.</summary>
    public double Cost { get; private set; }

    /// <summary>The fraction of an offer that it could not use yesterday.</summary>
    public double Owed { get; set; }

    /// <summary>Whether it gives first doses today.</summary>
    public bool IsOpen { get; set; }

    public void Restart(ScheduleRule rule, double size)
    {
        (Queues, Share, season, Cost) = (rule.Queues, rule.Share, rule.Open, stock.CostOf(size));
        (Owed, offered, dropped) = (0, 0, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsInSeason(int day) => season is null || season[day] > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double OfferAt(double share) => source switch
    {
        DoseSource.Stock => share * stock.AfterLaterDoses,
        DoseSource.DeliveryLeft => share * double.MaxNative(stock.Delivery - (stock.BeforeDoses - stock.AfterLaterDoses), 0),
        _ => share * stock.Delivery / 2,
    };

    /// <summary>For a day on which people were left waiting.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteRounding(double available, double spent)
    {
        offered += available;
        dropped += available - spent;
    }

    public bool HasDroppedOver(double share) => dropped > share * offered;
}
