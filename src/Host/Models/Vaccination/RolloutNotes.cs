using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Structures;
using SvEir.Host.Rollout;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Vaccination;

/// <summary>Notes on a dose plan that will not do what it seems to.</summary>
internal sealed class RolloutNotes(Compiler compiler, DosePlan plan)
{
    /// <summary>A share that is missed by less than this is what a modeller expects.</summary>
    private const double ShareMargin = 0.05;

    public void Add(Place rollout)
    {
        compiler.Notes.Add(rollout, NothingGiven);
        foreach (Flow flow in compiler.Structure.Flows.Values.Where(IsMissedByPlanner))
        {
            compiler.Notes.Add(flow.Entry.Place, values => Total(DoseTotals.Given, values) == 0 ? null :
                $"the planner does not follow {flow.Name}, so nobody is offered a dose for being born or reaching an age by it. " +
                "It follows births and ageing that use no compartment, flow, level or stage, and have one destination.");
        }
        foreach ((int index, StockInput stock) in plan.Stocks.Index())
        {
            if (plan.Schedules.All(schedule => schedule.Stock != index || schedule.GivesNoDoses))
            {
                compiler.Notes.Add(stock.Entry.Place, values => NoScheduleUses(stock, values));
            }
        }
        foreach (Schedule schedule in plan.Schedules.Where(schedule => plan.Stocks[schedule.Stock].Name is not null))
        {
            compiler.Notes.Add(schedule.Entry.Place, values => LaterDosesMissed(schedule, values));
        }
        foreach (Schedule schedule in plan.Schedules.Where(schedule => schedule.Open is not null))
        {
            compiler.Notes.Add(schedule.Entry["when"]!.Place, values => NeverOpens(schedule, values));
        }
        foreach (Schedule schedule in plan.Schedules.Where(schedule => !schedule.IsOpenToUnvaccinated))
        {
            compiler.Notes.Add(schedule.Entry.Place, values => ReachesNobody(schedule, values));
        }
        foreach (Schedule schedule in plan.Schedules.Where(schedule => schedule is { Share: not null, Source: DoseSource.Stock }))
        {
            compiler.Notes.Add(schedule.Entry["share"]!.Place, values => ShareExceeded(schedule, values));
        }
    }

    private static string? NoScheduleUses(StockInput stock, HostValues values)
    {
        double delivered = values[stock.Supply].Sum();
        return delivered >= 1 ? $"no schedule uses these {Figures.Readable(delivered)} doses. See each schedule's 'stock'." : null;
    }

    /// <summary>Names the first of a schedule's doses that many people are left waiting for.</summary>
    private string? LaterDosesMissed(Schedule schedule, HostValues values)
    {
        foreach (ScheduledDose dose in schedule.Doses.Skip(1))
        {
            double due = PeopleDue(schedule, dose, values);
            double missed = due - values[dose.People].Sum();
            if (missed >= 1 && missed > ShareMargin * due)
            {
                string which = dose.Number == 2 ? "the second dose" : $"dose {dose.Number}";
                return $"{Figures.Readable(missed)} people fall due for {which} of '{schedule.Name}' and never get it. It comes only " +
                    $"from the stock {plan.Stocks[schedule.Stock].Name}.";
            }
        }
        return null;
    }

    /// <summary>Those who fall due for a second or later dose by the last day, with those of 'already'.</summary>
    private double PeopleDue(Schedule schedule, ScheduledDose dose, HostValues values)
    {
        int before = dose.Number - 2;
        int daysInTime = compiler.Graph.Steps - (int)values[dose.Gap][0];
        double due = values[schedule.Doses[before].People].Take(daysInTime * compiler.Graph.Subgroups).Sum();
        foreach (PriorCoverage prior in schedule.Already.Where(prior => prior.Dose == before))
        {
            int days = prior.MostDays - prior.FewestDays + 1;
            int daysDue = Math.Clamp(daysInTime + prior.MostDays + 1, 0, days);
            double people = values[compiler.Population].Zip(values[prior.Share], (all, share) => all * share).Sum();
            due += people * daysDue / days;
        }
        return due;
    }

    /// <summary>A condition that is the same on all days is a switch, and may well be off.</summary>
    private string? NeverOpens(Schedule schedule, HostValues values)
    {
        bool variesByDay = compiler.Input(schedule.Entry["when"]!).Varies == Varies.ByDay;
        return variesByDay && values[schedule.Open!].All(open => open <= 0) ? $"the schedule '{schedule.Name}' is open on no day." : null;
    }

    /// <summary>A policy may well switch a booster off, by its supply, share, uptake or condition.</summary>
    private string? ReachesNobody(Schedule schedule, HostValues values)
    {
        Node?[] switches = [plan.Stocks[schedule.Stock].Supply, schedule.Share, schedule.Uptake, schedule.Open];
        bool isOn = switches.OfType<Node>().All(amount => values[amount].Any(value => value > 0));
        if (!isOn || values[schedule.Doses[0].People].Any(people => people > 0) || NothingGiven(values) is not null)
        {
            return null;
        }
        return $"the schedule '{schedule.Name}' reaches nobody. See its tiers, its wait_days and what other schedules take of its stock.";
    }

    /// <summary>The planner ages everyone as the first compartment of doses_move does, so another's own ageing is not missed.</summary>
    private bool IsMissedByPlanner(Flow flow)
    {
        Structure structure = compiler.Structure;
        IReadOnlyList<Flow> followed = plan.Demography?.Flows ?? [];
        if (followed.Contains(flow))
        {
            return false;
        }
        if (!flow.Ages)
        {
            return Demography.BringsNewborns(flow, structure);
        }
        IEnumerable<Compartment> watched = followed.Any(other => other.Ages) ? structure.Dosed.Take(1) : structure.Dosed;
        return flow.Sources.Intersect(watched).Any();
    }

    private double Total(string name, HostValues values) => values[compiler.Campaign.Named(name)].Sum();

    private string? NothingGiven(HostValues values)
    {
        double delivered = plan.Stocks.Sum(stock => values[stock.Supply].Sum());
        return delivered >= 1 && Total(DoseTotals.Given, values) == 0
            ? $"none of the {Figures.Readable(delivered)} doses delivered is given. See the rollout's 'from', its uptake and the tiers."
            : null;
    }

    /// <summary>Compares a schedule's first doses with its share of all first doses, from the day on which it opened.</summary>
    private string? ShareExceeded(Schedule schedule, HostValues values)
    {
        if (!plan.Schedules.Any(other => other != schedule && other.CompetesWith(schedule)))
        {
            return null;
        }
        double[][] doses = [.. plan.Schedules.Where(each => each.Stock == schedule.Stock).Select(each => FirstDosesByDay(each, values))];
        double[] own = FirstDosesByDay(schedule, values);
        double all = 0, expected = 0;
        for (int day = Array.FindIndex(own, given => given > 0); day >= 0 && day < own.Length; day++)
        {
            bool isOpen = schedule.Open is null || values[schedule.Open][day] > 0;
            double today = isOpen ? doses.Sum(given => given[day]) : 0;
            all += today;
            expected += today * values[schedule.Share!][day];
        }
        if (Math.Abs(own.Sum() - expected) <= ShareMargin * all)
        {
            return null;
        }
        return $"the schedule '{schedule.Name}' gives {own.Sum() / all:0%} of the first doses, not its share of {expected / all:0%}. " +
            "A share is an offer from the stock, and earlier schedules are served first. " +
            "To divide people, give each schedule its own tier.";
    }

    private double[] FirstDosesByDay(Schedule schedule, HostValues values)
    {
        double size = values[schedule.Doses[0].Size][0];
        return [.. values[schedule.Doses[0].People].Chunk(compiler.Graph.Subgroups).Select(people => size * people.Sum())];
    }
}
