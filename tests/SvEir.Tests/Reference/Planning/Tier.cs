using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Planning;

internal sealed class Tier
{
    private readonly Setup setup;
    private readonly TomlTable keys;
    private readonly Value? weights;

    /// <summary>The subgroups that are served together, in their turns.</summary>
    private readonly int[][] turns;

    public Tier(Setup setup, string name, TomlTable keys)
    {
        this.setup = setup;
        this.keys = keys;
        Name = name;
        Scope scope = setup.Start;
        Axes axes = setup.Axes;
        weights = keys.Find("weights") is { } form ? scope.Read(form) : null;

        int[][] byAge = [.. axes.Subgroups.GroupBy(axes.Age.IndexOf).Select(same => same.ToArray())];
        turns = scope.Word(keys, "order", "together") switch
        {
            "youngest-first" => byAge,
            "oldest-first" => [.. Enumerable.Reverse(byAge)],
            _ => [axes.Subgroups],
        };

        Value wanted = scope.Read(keys.Find("uptake") ?? setup.File.Table("rollout").Find("uptake") ?? 1.0);
        Uptake = axes.Each(subgroup => Holds(subgroup) ? wanted[subgroup] : 0);
    }

    public string Name { get; }

    /// <summary>Zero for the subgroups that are not in it.</summary>
    public double[] Uptake { get; }

    public bool HasLimit => keys.ContainsKey("people");

    public static double[] Eligible(Setup setup) =>
        setup.SharedOut(setup.Start.Read(setup.File.Table("rollout").Find("eligible") ?? "population")).Numbers;

    public static Value Shortfall(Scope scope, Value coverage)
    {
        foreach (Tier tier in scope.Setup.Tiers.Where(tier => tier.AppliesOn(scope.Day)))
        {
            double[] gaps = scope.Axes.Each(subgroup => tier.Uptake[subgroup] - coverage[subgroup]);
            double[] missing = Array.ConvertAll(gaps, gap => gap > 1e-5 ? gap : 0);
            if (Array.Find(tier.turns, turn => turn.Any(subgroup => missing[subgroup] > 0)) is { } behind)
            {
                return scope.Axes.Each(subgroup => behind.Contains(subgroup) ? missing[subgroup] : 0);
            }
        }
        return scope.Axes.Each(0);
    }

    public bool AppliesOn(int day) => new Scope(setup, day).Number(keys, "when", 1) > 0;

    /// <summary>The whole people that it holds, of those of the first day.</summary>
    public double[] PeopleAfter(double[] inEarlierTiers)
    {
        double[] eligible = Eligible(setup);
        double[] willing = setup.Axes.Each(subgroup => Shares.Whole(Uptake[subgroup] * eligible[subgroup]));
        double[] left = setup.Axes.Each(subgroup => Math.Max(0, willing[subgroup] - inEarlierTiers[subgroup]));
        if (!HasLimit)
        {
            return left;
        }
        Value limit = setup.Start.Read(keys["people"]);
        return limit.By == By.Nothing
            ? Divide(Shares.Whole(limit.Number), left, NewRoundings(carries: false))
            : [.. left.Zip(setup.SharedOut(limit).Map(Shares.Whole).Numbers, Math.Min)];
    }

    /// <summary>One for each turn.</summary>
    public Rounding[] NewRoundings(bool carries) => Array.ConvertAll(turns, turn => new Rounding(turn.Length, carries));

    /// <summary>Takes up to so many of the people waiting, and tells their subgroups.</summary>
    public double[] Divide(double people, double[] waiting, Rounding[] roundings)
    {
        double[] served = new double[waiting.Length];
        foreach ((int[] turn, Rounding rounding) in turns.Zip(roundings))
        {
            double[] Of(double[] values) => Array.ConvertAll(turn, subgroup => values[subgroup]);
            double[] parts = Shares.ByWeight(people - served.Sum(), Of(waiting), Of(WeightsIn(turn, waiting)), rounding);
            foreach ((int subgroup, double part) in turn.Zip(parts))
            {
                served[subgroup] = part;
            }
        }
        return served;
    }

    /// <summary>People waiting divide the weights along the axes that they are not by. One number is a weight for each age.</summary>
    private double[] WeightsIn(int[] turn, double[] waiting)
    {
        if (weights is null)
        {
            return waiting;
        }
        By by = weights.By == By.Nothing ? By.Age : weights.By;
        double Together(int subgroup) => setup.Axes.Alike(subgroup, by).Intersect(turn).Sum(other => waiting[other]);
        return setup.Axes.Each(subgroup => weights[subgroup] * Functions.Divide(waiting[subgroup], Together(subgroup)));
    }

    private bool Holds(int subgroup)
    {
        int age = setup.Axes.Age.IndexOf(subgroup);
        bool isOfAge = keys.Words("ages").DefaultIfEmpty("0+").Any(range => setup.Ages.IsWithin(age, range));
        bool isPicked = setup.Axes.Sets.All(set => !keys.ContainsKey(set.Name) || keys.Words(set.Name).Contains(set.LabelOf(subgroup)));
        return isOfAge && isPicked && weights?[subgroup] != 0;
    }
}
