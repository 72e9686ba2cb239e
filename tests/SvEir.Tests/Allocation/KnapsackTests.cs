using SvEir.Host.Analyses.Allocation;

namespace SvEir.Tests.Allocation;

public sealed class KnapsackTests
{
    [Fact]
    public void The_knapsack_matches_exhaustive_search()
    {
        foreach ((Offer[][] lists, double budget) in Cases())
        {
            Packing packing = Knapsack.Solve(lists, budget);

            Assert.True(packing.Exact);
            Assert.Equal(Exhaustive(lists, budget), packing.Gain, 1e-9);
            AssertHonest(packing, lists, budget);
        }
    }

    [Fact]
    public void A_search_that_is_cut_short_bounds_what_it_may_have_missed()
    {
        int missed = 0;
        foreach ((Offer[][] lists, double budget) in Cases())
        {
            Packing packing = Knapsack.Solve(lists, budget, width: 1);
            double best = Exhaustive(lists, budget);

            Assert.InRange(best, packing.Gain - 1e-9, packing.Bound + 1e-9);
            AssertHonest(packing, lists, budget);
            missed += packing.Gain < best - 1e-9 ? 1 : 0;
        }
        Assert.True(missed > 0, "no case was hard enough to test the bound");
    }

    [Fact]
    public void The_fractional_bound_takes_the_best_steps_and_part_of_the_last()
    {
        // The hulls' steps gain 3, 2 and 1 a unit; (3, 6.5) lies under the first hull.
        Packing packing = Knapsack.Solve([[new(0, 0), new(2, 6), new(3, 6.5), new(6, 10)], [new(0, 0), new(4, 8)]], 7);

        Assert.Equal([2, 1], packing.Choices);
        Assert.Equal((14.5, 15), (packing.Gain, packing.FractionalBound));
    }

    [Fact]
    public void With_no_limit_each_list_gives_its_best_offer_and_never_a_harmful_one() =>
        Assert.Equal([1, 0], Knapsack.Solve([[new(0, 0), new(2, 6), new(9, 5)], [new(0, 0), new(1, -1)]], double.PositiveInfinity).Choices);

    [Fact]
    public void The_frontier_keeps_what_gains_more_than_everything_cheaper() =>
        Assert.Equal([2, 4, 0], Knapsack.Frontier([new(5, 9), new(2, 3), new(0, 0), new(3, 4), new(2, 4), new(7, 9)]));

    private static void AssertHonest(Packing packing, Offer[][] lists, double budget)
    {
        Offer[] taken = [.. lists.Zip(packing.Choices, (offers, choice) => offers[choice])];
        Assert.InRange(taken.Sum(offer => offer.Cost), 0, budget + 1e-9);
        Assert.Equal(taken.Sum(offer => offer.Gain), packing.Gain, 1e-9);
        Assert.InRange(packing.Bound, packing.Gain, packing.FractionalBound + 1e-9);
    }

    /// <summary>
    /// A third have whole numbers, for ties; a third have lists that are multiples of one, as countries of one setting do.
    /// </summary>
    private static IEnumerable<(Offer[][] Lists, double Budget)> Cases()
    {
        var random = new Random(6);
        for (int index = 0; index < 600; index++)
        {
            double Draw() => index % 3 == 0 ? random.Next(10) : 10 * random.NextDouble();
            Offer[] Offers() => [.. Enumerable.Range(0, random.Next(5)).Select(_ => new Offer(Draw(), Draw() - 1)), new Offer(0, 0)];
            Offer[] shared = Offers();
            Offer[] Scaled(double size) => [.. shared.Select(offer => new Offer(size * offer.Cost, size * offer.Gain))];
            yield return ([.. Enumerable.Range(0, random.Next(1, 8))
                .Select(_ => index % 3 == 1 ? Scaled(Draw() / 5) : Offers())], 3 * Draw());
        }
    }

    private static double Exhaustive(Offer[][] lists, double budget) => lists.Length == 0
        ? 0
        : lists[0].Where(offer => offer.Cost <= budget).Max(offer => offer.Gain + Exhaustive(lists[1..], budget - offer.Cost));
}
