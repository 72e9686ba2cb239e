using SvEir.Host.Analyses.Optimization;

namespace SvEir.Tests.Optimization;

/// <summary>The search for many shares, on sums of one curve for each share, whose optimum is known.</summary>
public class ExchangeTests(ITestOutputHelper output)
{
    private const int Regions = 50;

    private static readonly double[] Worth = [.. Enumerable.Range(0, Regions).Select(region => region % 10 == 0 ? 0.0 : 1 + region % 7)];

    [Fact]
    public void Diminishing_returns_are_levelled_in_a_few_wide_batches_and_a_useless_share_gets_nothing()
    {
        List<int> batches = [];
        Trial best = Search(x => new Trial([], [-Benefit(x)]), batches).Single();

        // By Lagrange, the shares are in proportion to the squared worths.
        double squares = Worth.Sum(worth => worth * worth);
        Assert.Equal(Worth.Select(worth => worth * worth / squares), SharesOf(best.Position), (a, b) => Math.Abs(a - b) <= 0.001);
        Assert.Equal(-Math.Sqrt(squares), best.Costs[0], 1e-3);
        Assert.All(Worth.Zip(best.Position).Where(pair => pair.First == 0), pair => Assert.Equal(0, pair.Second));
        Assert.InRange(batches.Sum(), 1, 8000);
        Assert.InRange(batches.Average(), Regions, 1000);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Thresholds_of_herd_immunity_are_picked_nearly_as_well_as_by_dynamic_programming(int seed)
    {
        var random = new Random(seed);
        (double Threshold, double Size)[] regions =
            [.. Worth.Select(_ => (Threshold: 0.01 + 0.08 * random.NextDouble(), Size: 0.5 + random.NextDouble()))];
        double Averted(int region, double share)
        {
            double reached = Math.Min(1, share / regions[region].Threshold);
            return regions[region].Size * regions[region].Threshold * (0.4 * reached + 0.6 * reached * reached);
        }

        const int Units = 1000;
        double[] most = new double[Units + 1];
        for (int region = 0; region < Regions; region++)
        {
            double[] before = most;
            most = [.. before.Select((_, units) => Enumerable.Range(0, Math.Min(units, 100) + 1)
                .Max(own => before[units - own] + Averted(region, (double)own / Units)))];
        }
        Trial best = Search(x => new Trial([], [-x.Select((share, region) => Averted(region, share)).Sum()])).Single();
        output.WriteLine($"{-best.Costs[0] / most[Units]}");
        Assert.InRange(-best.Costs[0], 0.995 * most[Units], 1.01 * most[Units]);
    }

    [Fact]
    public void A_constraint_is_followed_along_its_edge()
    {
        // With the first half held to a fifth, each half divides its own total by Lagrange's rule.
        static Trial Judge(double[] shares)
        {
            double overrun = shares[..25].Sum() / 0.2 - 1;
            return new Trial([], [-Benefit(shares)], Math.Max(0, overrun)) { Overrun = overrun };
        }
        Trial best = Search(Judge).Single();
        double expected = Math.Sqrt(0.2 * Worth[..25].Sum(w => w * w)) + Math.Sqrt(0.8 * Worth[25..].Sum(w => w * w));
        Assert.Equal(0, best.Violation);
        Support.Runs.Near(expected, -best.Costs[0], 0.001);
    }

    [Fact]
    public void Two_objectives_give_a_front_from_end_to_end()
    {
        double Of(double[] x, Range half) => -Worth[half].Zip(x[half], (worth, share) => worth * Math.Sqrt(share)).Sum();
        List<Trial> front = Search(x => new Trial([], [Of(x, ..25), Of(x, 25..)]));

        // The front is a quarter of an ellipse.
        (double first, double second) = (Math.Sqrt(Worth[..25].Sum(w => w * w)), Math.Sqrt(Worth[25..].Sum(w => w * w)));
        Support.Runs.Near(-first, front[0].Costs[0], 0.01);
        Support.Runs.Near(-second, front[^1].Costs[1], 0.01);
        Trial compromise = Trial.Compromise(front);
        Support.Runs.Near(1, double.Hypot(compromise.Costs[0] / first, compromise.Costs[1] / second), 0.01);
    }

    private static double Benefit(double[] shares) => Worth.Zip(shares, (worth, share) => worth * Math.Sqrt(share)).Sum();

    private static double[] SharesOf(int[] position) => [.. position.Select(step => (double)step / Axis.Fine)];

    private List<Trial> Search(Func<double[], Trial> judge, List<int>? batches = null)
    {
        List<Trial> Evaluate(IReadOnlyList<int[]> batch)
        {
            batches?.Add(batch.Count);
            Assert.All(batch, position => Assert.True(position.Sum() == Axis.Fine && position.Min() >= 0));
            return [.. batch.Select(position => judge(SharesOf(position)) with { Position = position })];
        }
        var lattice = new Lattice([.. Enumerable.Repeat(new Axis(Axis.Fine, Group: 0), Regions)]);
        int[] equal = [.. Enumerable.Repeat(Axis.Fine / Regions, Regions)];
        var log = new TrialLog(Evaluate, 20_000);
        var exchange = new Exchange(lattice, log, judge(SharesOf(equal)).Costs.Length, [equal]);
        bool settled = exchange.Run();
        output.WriteLine($"{log.Trials.Count} candidates");
        Assert.True(settled);
        return exchange.Front;
    }
}
