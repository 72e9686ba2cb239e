using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference.Planning;

/// <summary>Decides who gets a dose on each day.</summary>
internal sealed class Planner
{
    private readonly Setup setup;
    private readonly bool carries;
    private readonly Plan plan;
    private readonly Register register;
    private readonly Dictionary<string, Stock> stocks;
    private readonly Dictionary<Schedule, Account> accounts;
    private readonly Dictionary<Tier, Rounding[]> roundings;

    /// <summary>The people among whom a first dose falls, if it is blind to infection.</summary>
    private double[] crowd;

    private Planner(Setup setup, bool carries)
    {
        this.setup = setup;
        this.carries = carries;
        plan = new Plan(setup.Axes);
        register = new Register(setup, plan);
        stocks = setup.File.Members("stocks").Append((Name: "", Keys: setup.File.Table("rollout")))
            .ToDictionary(stock => stock.Name, stock => new Stock(setup, stock.Keys, carries));
        accounts = setup.Schedules.ToDictionary(schedule => schedule, _ => new Account());
        roundings = setup.Tiers.ToDictionary(tier => tier, tier => tier.NewRoundings(carries));
        crowd = Less(InitialPeople.BlindCrowd(setup), PriorDoses.Total(setup));
        for (int day = setup.EarliestDay; day <= setup.LastDay; day++)
        {
            RunDay(day);
        }
    }

    public static Plan PlanOf(Setup setup)
    {
        var roundedDown = new Planner(setup, carries: false);
        bool costsTooMuch = roundedDown.accounts.Values.Any(account => account.Lost > 0.001 * account.Offered);
        bool isUneven = roundedDown.roundings.Values.Any(turns => turns.Any(rounding => rounding.AddsUp));
        return costsTooMuch || isUneven ? new Planner(setup, carries: true).plan : roundedDown.plan;
    }

    private static double[] Less(double[] people, double[] dosed) => [.. people.Zip(dosed, (all, some) => Math.Max(0, all - some))];

    private void RunDay(int day)
    {
        register.AgeAndDie(day);
        setup.Demography.AgeAndDie(day, [crowd]);
        foreach (Stock stock in stocks.Values)
        {
            stock.BeginDay(day);
        }
        if (day >= setup.FirstDoseDay)
        {
            GiveFirstDoses(day, runOut: GiveLaterDoses(day));
        }
        foreach ((string name, Stock stock) in stocks)
        {
            plan.Stocks[(name, day)] = stock.EndDay(day);
        }
        double[] births = setup.Demography.BirthsOn(day);
        register.AddBirths(births);
        crowd = Value.Sum([crowd, births]).Numbers;
    }

    /// <returns>The stocks that could not give all that were due.</returns>
    private HashSet<string> GiveLaterDoses(int today)
    {
        HashSet<string> runOut = [];
        foreach ((Dose latest, int day) in register.Due(today))
        {
            Schedule schedule = latest.Schedule;
            if (runOut.Contains(schedule.Stock))
            {
                continue;
            }
            Stock stock = stocks[schedule.Stock];
            double cost = stock.Cost(latest.Next!);
            double[] waiting = register.InCohort(latest, day);
            waiting = schedule.IsPlain ? Array.ConvertAll(waiting, Math.Round) : waiting;
            double[] dosed = waiting;
            if (waiting.Sum() > stock.Doses / cost + Shares.Noise)
            {
                runOut.Add(schedule.Stock);
                dosed = Divide(Shares.Whole(stock.Doses / cost), waiting, inWholePeople: schedule.IsPlain);
            }
            if (schedule.IsPlain)
            {
                plan.Intakes.Single(intake => intake.Schedule == schedule && intake.Day == day).SecondDoses[today] = dosed;
            }
            register.GiveNext(latest, day, [.. dosed.Zip(waiting, Functions.Divide)], today);
            stock.Take(dosed.Sum() * cost);
        }
        return runOut;
    }

    private double[] Divide(double people, double[] waiting, bool inWholePeople)
    {
        if (!inWholePeople)
        {
            return Array.ConvertAll(waiting, each => each * people / waiting.Sum());
        }
        var everyone = new Tier(setup, "", []);
        return everyone.Divide(people, waiting, everyone.NewRoundings(carries: false));
    }

    private void GiveFirstDoses(int day, HashSet<string> runOut)
    {
        var today = new Scope(setup, day);
        Schedule[] open = Array.FindAll(setup.Schedules, schedule => !runOut.Contains(schedule.Stock) && IsOpen(schedule, today));
        Schedule[] withShare = Array.FindAll(open, schedule => schedule.Keys.ContainsKey("share"));
        Dictionary<Schedule, double> wholes = open.ToDictionary(schedule => schedule, WholeOffer), taken = [];
        double Share(Schedule schedule) => today.Number(schedule.Keys, "share");
        bool HasSomeoneWaiting(Schedule schedule) => TiersOf(schedule).Any(tier => IsWaitedFor(schedule, tier, day));

        foreach (Schedule schedule in open)
        {
            bool SharesStock(Schedule other) => other.Stock == schedule.Stock;
            double offer;
            if (withShare.Contains(schedule))
            {
                offer = Share(schedule) * wholes[schedule];
            }
            else if (ShareOf(schedule) == "stock")
            {
                IEnumerable<Schedule> later = withShare.Where(SharesStock).Except(taken.Keys).Where(HasSomeoneWaiting);
                offer = stocks[schedule.Stock].Doses - later.Sum(other => Share(other) * wholes[other]);
            }
            else
            {
                double takenWithNoShare = taken.Keys.Where(SharesStock).Except(withShare).Sum(other => taken[other]);
                offer = (1 - withShare.Where(SharesStock).Sum(Share)) * wholes[schedule] - takenWithNoShare;
            }
            taken[schedule] = HasSomeoneWaiting(schedule) ? Offer(schedule, day, Math.Max(0, offer)) : 0;
        }
    }

    private string ShareOf(Schedule schedule) => setup.Start.Word(schedule.Keys, "share_of", "stock");

    /// <summary>What a share of 1 would be, when first doses begin.</summary>
    private double WholeOffer(Schedule schedule)
    {
        Stock stock = stocks[schedule.Stock];
        return ShareOf(schedule) switch
        {
            "delivery-left" => Math.Max(0, stock.DeliveredToday - stock.TakenToday),
            "half-delivery" => stock.DeliveredToday / 2,
            _ => stock.Doses,
        };
    }

    private bool IsOpen(Schedule schedule, Scope today)
    {
        bool IsServed(Tier tier) => !setup.Schedules
            .Where(other => TiersOf(other).Contains(tier) && other.Follows.Intersect(schedule.Follows).Any())
            .DefaultIfEmpty(schedule)
            .Any(other => IsWaitedFor(other, tier, today.Day));

        return today.Number(schedule.Keys, "when", 1) > 0 && TiersNamed(schedule, "opens_after").All(IsServed);
    }

    private bool IsWaitedFor(Schedule schedule, Tier tier, int day) => register.Queue(schedule, tier, day).Sum() > 0;

    /// <returns>What it took from its stock.</returns>
    private double Offer(Schedule schedule, int day, double doses)
    {
        Account account = accounts[schedule];
        Stock stock = stocks[schedule.Stock];
        double cost = stock.Cost(schedule.First), offered = doses + (carries ? account.Fraction : 0);
        double available = Math.Min(stock.Doses, offered), people = Shares.Whole(available / cost), given = 0;

        int earlierInjections = plan.Injections.Count;
        bool leavesPeopleWaiting = false;
        foreach (Tier tier in TiersOf(schedule))
        {
            double[] queue = register.Queue(schedule, tier, day), served = tier.Divide(people - given, queue, roundings[tier]);
            register.GiveFirst(schedule, tier, served, day);
            given += served.Sum();
            leavesPeopleWaiting |= served.Sum() < queue.Sum();
        }
        stock.Take(given * cost);
        AddIntake(schedule, day, [.. plan.Injections.Skip(earlierInjections).Where(injection => injection.Before.Latest is null)]);

        account.Fraction = 0;
        if (leavesPeopleWaiting)
        {
            account.Fraction = Math.Clamp(offered - people * cost, 0, cost);
            account.Offered += available;
            account.Lost += available - people * cost;
        }
        return given * cost;
    }

    private void AddIntake(Schedule schedule, int day, Injection[] toUnvaccinated)
    {
        double[] people = setup.Axes.Each(subgroup => Math.Round(toUnvaccinated.Sum(injection => injection.People[subgroup])));
        plan.Intakes.Add(new Intake(schedule, day, people, crowd));
        crowd = Less(crowd, people);
    }

    private IEnumerable<Tier> TiersNamed(Schedule schedule, string key) =>
        schedule.Keys.Words(key).Select(name => setup.Tiers.Single(tier => tier.Name == name));

    private IEnumerable<Tier> TiersOf(Schedule schedule)
    {
        IEnumerable<Tier> listed = schedule.Keys.ContainsKey("tiers") ? TiersNamed(schedule, "tiers") : setup.Tiers;
        return listed.Where(tier => setup.Start.Number(schedule.Keys.Table("skips"), tier.Name, 0) <= 0);
    }

    /// <summary>A schedule's doses, on the days when people were left waiting.</summary>
    private sealed class Account
    {
        public double Offered { get; set; }

        public double Lost { get; set; }

        /// <summary>What was too little for one more person on the latest day.</summary>
        public double Fraction { get; set; }
    }
}
