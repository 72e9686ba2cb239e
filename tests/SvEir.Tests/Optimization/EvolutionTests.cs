using SvEir.Host.Analyses.Optimization;

namespace SvEir.Tests.Optimization;

public class EvolutionTests
{
    private static readonly Axis Unit = new(Axis.Fine);

    public static TheoryData<int> Seeds => [1, 2, 3, 4, 5];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_interior_optimum_is_found_as_finely_as_by_a_grid_of_a_thousand_times_the_points(int seed)
    {
        TrialLog search = Search([Unit, Unit], x => [Math.Pow(x[0] - 0.3137, 2) + 5 * Math.Pow(x[1] - x[0] * x[0] - 0.6, 2)], seed);
        AssertNear([0.3137, 0.6 + 0.3137 * 0.3137], search, 0.002);
        Assert.InRange(search.Trials.Count, 1, 1000);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_staircase_with_no_slope_is_descended(int seed) => Assert.Equal(
        0, Best(Search([Unit, Unit, Unit], x => [x.Sum(one => Math.Floor(40 * Math.Abs(one - 0.37)))], seed)).Costs[0]);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_deepest_of_many_valleys_is_found(int seed) => AssertNear([0.62, 0.62], Search(
        [Unit, Unit], x => [x.Select(one => 6 * (one - 0.62)).Sum(d => d * d + 2 - 2 * Math.Cos(2 * Math.PI * d))], seed), 0.002);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_optimum_that_is_only_on_a_bound_is_found_though_the_slope_leads_away(int seed) =>
        AssertNear([1, 0], Search([Unit, Unit], x => [(x[0] == 1 ? -1 : x[0]) + x[1]], seed), 0);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Whole_numbers_categories_and_continuous_values_are_searched_together(int seed)
    {
        (double Centre, double Floor)[] kinds = [(0.2, 0.3), (0.8, 0), (0.5, 0.2), (0.1, 0.5), (0.9, 0.4)];
        TrialLog search = Search([Unit, new(100), new(4, Ordered: false)], x => kinds[(int)(4 * x[2])] is var kind
            ? [kind.Floor + Math.Pow(x[0] - kind.Centre, 2) + Math.Abs(x[1] - 0.63)] : [], seed);
        Assert.Equal([63, 1], Best(search).Position[1..]);
        Assert.InRange(Best(search).Position[0], 7950, 8050);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Shares_always_sum_to_one_and_a_useless_one_gets_exactly_nothing(int seed)
    {
        // By Lagrange, the weighted sum of square roots is largest with shares in proportion to the squared weights.
        TrialLog search = Search(
            [.. Enumerable.Repeat(Unit with { Group = 0 }, 4)], x => [-Math.Sqrt(x[0]) - 2 * Math.Sqrt(x[1]) - 3 * Math.Sqrt(x[2])], seed);
        Assert.All(search.Trials, trial => Assert.True(trial.Position.Sum() == Axis.Fine && trial.Position.Min() >= 0));
        AssertNear([1 / 14.0, 4 / 14.0, 9 / 14.0, 0], search, 0.005);
        Assert.Equal(0, Best(search).Position[3]);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_constraint_holds_the_optimum_on_its_curved_edge(int seed)
    {
        Trial best = Best(Search([Unit, Unit], x => [x[0] + 2 * x[1]], seed, x => Math.Max(0, 0.18 - x[0] * x[1])));
        Assert.Equal(0, best.Violation);
        Assert.InRange(best.Costs[0], 1.2, 1.202);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Two_objectives_give_the_whole_of_a_concave_front_which_no_weighted_sum_reaches(int seed)
    {
        // Zitzler, Deb and Thiele's second problem, whose front is f2 = 1 - f1^2.
        TrialLog search = Search([Unit, Unit, Unit], x => 1 + 4.5 * (x[1] + x[2]) is var g ? [x[0], g - x[0] * x[0] / g] : [], seed);
        List<Trial> front = Trial.Thinned(Trial.Front(search.Trials), 17);
        Assert.Equal((17, 0, 1), (front.Count, front[0].Costs[0], front[^1].Costs[0]));
        Assert.All(front, trial => Assert.Equal(1 - trial.Costs[0] * trial.Costs[0], trial.Costs[1], 0.01));
        Assert.All(front.Zip(front.Skip(1)), pair => Assert.InRange(pair.Second.Costs[0] - pair.First.Costs[0], 0.01, 0.15));
    }

    [Fact]
    public void Twenty_parameters_are_searched() => AssertNear(
        [.. Enumerable.Range(0, 20).Select(i => i / 19.0)],
        Search([.. Enumerable.Repeat(Unit, 20)], x => [x.Select((one, i) => Math.Pow(one - i / 19.0, 2)).Sum()], 1), 0.01);

    [Fact]
    public void A_search_stops_at_its_limit_and_says_that_it_has_not_settled()
    {
        var search = new TrialLog(batch => batch.Select(at => new Trial(at, [Math.Abs(at[0] - at[1] - 77)])), 90);
        Assert.False(new Evolution(new Lattice([Unit, Unit]), search, 1, 1).Run());
        Assert.Equal(90, search.Trials.Count);
    }

    private static TrialLog Search(Axis[] axes, Func<double[], double[]> costs, int seed, Func<double[], double>? violation = null)
    {
        Trial Try(int[] position)
        {
            double[] x = [.. position.Zip(axes, (step, axis) => (double)step / axis.Last)];
            return new Trial(position, costs(x), violation?.Invoke(x) ?? 0);
        }
        var search = new TrialLog(batch => batch.Select(Try), 1000 * axes.Length);
        var evolution = new Evolution(new Lattice(axes), search, Try(new int[axes.Length]).Costs.Length, seed);
        Assert.True(evolution.Run(), $"it had not settled after {search.Trials.Count} candidates");
        return search;
    }

    private static Trial Best(TrialLog search) => Trial.Front(search.Trials).Single();

    private static void AssertNear(double[] expected, TrialLog search, double tolerance) =>
        Assert.Equal(expected, Best(search).Position.Select(step => (double)step / Axis.Fine), (a, b) => Math.Abs(a - b) <= tolerance);
}
