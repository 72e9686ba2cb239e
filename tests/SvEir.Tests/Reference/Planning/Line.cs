using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference.Planning;

/// <summary>People of like rank.</summary>
/// <param name="IsUnasked">Whether they started with a schedule that follows itself, and so have yet to be asked for it.</param>
internal readonly record struct Band(int Number, bool IsUnasked = false);

/// <summary>Each subgroup as a line from 0 to 1, the tiers' stretches of it on each day, and the bands of its people's ranks.</summary>
internal sealed class Line
{
    private readonly Setup setup;

    /// <summary>By day, where each tier's stretch ends in each subgroup.</summary>
    private readonly Dictionary<int, double[][]> layouts = [];

    private readonly Dictionary<Dose, Cuts> bands;
    private readonly Cuts bandsOfUnvaccinated;

    public Line(Setup setup)
    {
        this.setup = setup;
        for (int day = setup.EarliestDay; day <= setup.LastDay; day++)
        {
            layouts[day] = Layout(day);
        }
        Pieces = new Cuts(setup, subgroup => layouts.Values.SelectMany(layout => layout.Select(ends => ends[subgroup])));
        bands = setup.Doses.ToDictionary(dose => dose, CutByUptakes);
        bandsOfUnvaccinated = CutByUptakes(null);
    }

    public Cuts Pieces { get; }

    /// <summary>The people of one piece, evenly spread over the ranks that they get with a dose.</summary>
    public IEnumerable<(Band Band, double[] People)> Ranked(Dose? dose, double[] people, bool isUnasked)
    {
        Cuts cuts = BandsAfter(dose);
        double[] In(int band) => setup.Axes.Each(subgroup => people[subgroup] * cuts.Width(subgroup, band));
        return Enumerable.Range(0, cuts.Count).Select(band => (new Band(band, isUnasked), In(band)));
    }

    /// <summary>Those who had the schedule during the run are not asked again.</summary>
    public bool Accepts(Schedule schedule, Dose? last, Band band, int subgroup) =>
        (last == schedule.Last && !band.IsUnasked) || BandsAfter(last).End(subgroup, band.Number) <= schedule.Uptake[subgroup];

    /// <summary>Null for the people at the end of the line.</summary>
    public Tier? TierOf(int day, int subgroup, int piece)
    {
        int tier = Array.FindIndex(layouts[day], ends => ends[subgroup] >= Pieces.End(subgroup, piece));
        return tier < 0 ? null : setup.Tiers[tier];
    }

    private Cuts BandsAfter(Dose? dose) => dose is null ? bandsOfUnvaccinated : bands[dose];

    private Cuts CutByUptakes(Dose? dose) =>
        new(setup, subgroup => setup.Following(dose).Select(schedule => schedule.Uptake[subgroup]));

    private double[][] Layout(int day)
    {
        List<double[]> layout = [];
        double[] people = setup.Axes.Each(0), ends = setup.Axes.Each(0), eligible = EligibleShares();
        foreach (Tier tier in setup.Tiers)
        {
            if (tier.AppliesOn(day))
            {
                people = [.. people.Zip(tier.PeopleAfter(people), (earlier, own) => earlier + own)];
                double[] own = setup.Demography.IsFollowed && !tier.HasLimit
                    ? setup.Axes.Each(subgroup => tier.Uptake[subgroup] * eligible[subgroup])
                    : AsShares(people);
                ends = [.. ends.Zip(own, (earlier, end) => Math.Clamp(end, earlier, 1))];
            }
            layout.Add(ends);
        }
        return [.. layout];
    }

    private double[] EligibleShares() =>
        setup.File.Table("rollout").ContainsKey("eligible") ? AsShares(Tier.Eligible(setup)) : setup.Axes.Each(1);

    private double[] AsShares(double[] people) => [.. people.Zip(setup.Population, Functions.Divide)];
}
