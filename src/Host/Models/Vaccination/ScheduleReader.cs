using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Vaccination;

/// <summary>Reads the [schedules], and refuses those that make no sense together.</summary>
internal sealed class ScheduleReader(Compiler compiler, StockInput[] stocks)
{
    private const int MaxSchedules = 128;

    /// <summary>For shares that add up to 1 but for rounding.</summary>
    private static readonly Allowed Shares = Allowed.Share with { Slack = 1e-9 };

    private Graph Graph => compiler.Graph;

    private TableEntry Declared => compiler.Document.Section("schedules");

    public Schedule[] Read(Tiers tiers)
    {
        int count = Declared.Items.Count;
        if (count > MaxSchedules)
        {
            throw Declared.Error($"{count} schedules are over the limit of {MaxSchedules}.");
        }
        foreach (Entry schedule in Declared.Items.Values)
        {
            schedule.AsTable().Allow(Schedule.Keys);
        }
        if (count > 0 && stocks.Length == 0)
        {
            throw Declared.Error("the schedules need a 'supply' under [rollout], or [stocks]. " +
                "To run with no vaccination, set rollout.supply = 0, or schedules = false too.");
        }
        if (count == 0 && stocks.Length > 0)
        {
            throw stocks[0].Entry.Error("there is a supply but no [schedules] to give it by.");
        }

        Schedule[] schedules = [.. Declared.Items.Select(item => new Schedule(item.Key, item.Value.AsTable(), stocks, tiers, compiler))];
        IEnumerable<Schedule> giving = schedules.Where(schedule => !schedule.GivesNoDoses);
        foreach (IGrouping<int, Schedule> sharing in giving.GroupBy(schedule => schedule.Stock))
        {
            CheckShares([.. sharing], stocks[sharing.Key]);
        }
        CheckEachCanBeEntered(schedules);
        CheckPriorCoverage(schedules);
        return schedules;
    }

    private static void CheckEachCanBeEntered(Schedule[] schedules)
    {
        HashSet<string?> entered = [null, .. schedules.Where(schedule => schedule.Already.Length > 0).Select(schedule => schedule.Name)];
        List<Schedule> closed = [.. schedules.Where(schedule => !entered.Contains(schedule.Name))];
        while (closed.Find(schedule => schedule.Follows.Any(entered.Contains)) is { } reached)
        {
            entered.Add(reached.Name);
            closed.Remove(reached);
        }
        if (closed.Count == 0)
        {
            return;
        }

        // Whatever a closed schedule follows is closed too, so the way back from one must come round.
        List<Schedule> way = [];
        Schedule next = closed[0];
        while (!way.Contains(next))
        {
            way.Add(next);
            next = closed.First(schedule => schedule.Name == way[^1].Follows[0]);
        }
        string circle = string.Join(" follows ", way.Skip(way.IndexOf(next)).Append(next).Select(schedule => schedule.Name));
        throw next.Entry["follows"]!.Error($"nobody can enter this circle: {Spelling.Shorten(circle)}. " +
            $"Add \"{Schedule.Unvaccinated}\" or another schedule to 'follows', or start some people in it with 'already'.");
    }

    private void CheckShares(Schedule[] sharing, StockInput stock)
    {
        foreach ((int index, Schedule schedule) in sharing.Index())
        {
            bool mayTakeRest = sharing.Skip(index + 1).All(later => later.Entry["follows"] is not null);
            if (schedule.Share is null && schedule.Entry["follows"] is null && !mayTakeRest)
            {
                throw schedule.Entry.Error(
                    $"the schedule '{schedule.Name}' needs a 'share' of the first doses; only the last can take the rest.");
            }
        }
        string what = stock.Name is null ? "the sum of the schedules' shares" : $"the sum of the shares of the stock {stock.Name}";
        compiler.Checks.Within(Graph.Sum(sharing.Select(ShareWhileOpen)), Shares, what, Declared.Place);
    }

    private Node ShareWhileOpen(Schedule schedule) =>
        Graph.IfLess(Graph.Zero, schedule.Open ?? Graph.One, schedule.Share ?? Graph.Zero, Graph.Zero);

    private void CheckPriorCoverage(Schedule[] schedules)
    {
        if (schedules.LastOrDefault(schedule => schedule.Already.Length > 0) is not { } last)
        {
            return;
        }
        Node covered = Graph.Sum(schedules.SelectMany(schedule => schedule.Already).Select(prior => prior.Share));
        compiler.Checks.Within(
            covered, Shares, "the sum of the shares in 'already'", last.Entry["already"]!.Place,
            " Count each person once, under their latest dose.");
    }
}
