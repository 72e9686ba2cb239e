using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;

namespace SvEir.Host.Models.Vaccination;

/// <summary>One entry of a schedule's 'already'.</summary>
/// <param name="Dose">Its place among the schedule's doses.</param>
/// <param name="FewestDays">Since the dose, on the eve of the first day of dosing.</param>
/// <param name="Share">Of the population, by age.</param>
internal sealed record PriorCoverage(int Dose, int FewestDays, int MostDays, Node Share)
{
    public static PriorCoverage Read(Entry entry, int doses, Compiler compiler)
    {
        TableEntry table = entry.AsTable().Allow("doses", "days_ago", "share");
        int number = table["doses"] is { } had ? compiler.Whole(had, "the number of doses had", 1, doses) : doses;
        Entry daysAgo = table.Required("days_ago");
        if (daysAgo is TableEntry || daysAgo.Walk().Any(part => part is DateEntry) || daysAgo.AsList().Count is not (1 or 2))
        {
            throw daysAgo.Expected("a number of days, or a range such as [30, 120]");
        }
        int[] days = [.. daysAgo.AsList().Select(end => Math.Max(1, compiler.Whole(end, "days_ago", 0, Structure.MaxStay)))];
        if (days[0] > days[^1])
        {
            throw daysAgo.Error($"give the range of days_ago from the smaller to the larger, as in [{days[^1]}, {days[0]}].");
        }
        int leadIn = compiler.Graph.LeadInDays;
        if (days[0] <= leadIn)
        {
            throw daysAgo.Error($"days_ago is {days[0]}, but the rollout begins {leadIn} days before the run; allowed: over {leadIn}.");
        }
        Entry share = table.Required("share");
        Node covered = compiler.Checks.Within(compiler.Constant(share, "share"), Allowed.Share, "the share already dosed", share.Place);
        return new PriorCoverage(number - 1, days[0] - 1 - leadIn, days[^1] - 1 - leadIn, covered);
    }
}
