namespace SvEir.Tests.Reference.Generation;

/// <summary>
/// Random expressions that are valid whatever the state. A unit is per head, and from 0 to 1; a count is people, by age.
/// Thresholds have more digits than any input, and nothing divides by a state that can be empty, so rounding decides nothing.
/// </summary>
internal sealed class RandomTerms(Draft draft)
{
    private static readonly string[] DosesByAge = ["first_doses", "second_doses", "later_doses", "doses_given"];
    private static readonly string[] DosesOfStocks = ["doses_unused", "doses_expired", "doses_wasted"];

    private readonly Random random = draft.Random;
    private readonly List<(string Name, Site Needs)> unitVariables = [];
    private readonly List<(string Name, Stratum? Across)> countVariables = [];

    private bool AgesMatter => draft.AgeUse == AgeUse.Any;

    public string Unit(Site site)
    {
        if (site.Depth <= 0)
        {
            return Leaf(site);
        }
        return random.Next(12) switch
        {
            < 3 => Combined(site.Deeper),
            < 7 when site.HasState => OfState(site),
            7 or 8 => UnitVariable(site),
            9 => BeforeTheRun(site),
            _ => Leaf(site),
        };
    }

    /// <summary>
    /// Inside a sum over the phases of doses, a term is a count across them times what does not depend on state. It then means the same
    /// however the phases are cut into levels, which the manual leaves open.
    /// </summary>
    public string Count(Site site)
    {
        string compartment = random.Pick(draft.Compartments.FindAll(each => site.Summed is null || each.Across == site.Summed)).Name;
        return random.Next(site.Depth > 0 ? 15 : 7) switch
        {
            0 or 1 when site.Flows.Length > 0 => random.Pick(site.Flows).Name,
            2 or 3 => CountVariable(site.Summed),
            7 => $"({compartment} + {Count(site.Deeper)})",
            8 => $"lag({Count(Lagged(site))}, {LagDays()})",
            9 or 10 when draft.Strata.Count > 0 && site.Summed is not { IsDosed: true } => SumOver(random.Pick(draft.Strata), site),
            11 when site.InOutcome =>
                $"{random.Pick("at_end", "at_end", "at_start")}({Count(site.Deeper with { Flows = [], InOutcome = false })})",
            11 or 12 when site.InFlow => AtAnotherTime(site, compartment),
            13 => $"sum_last({Count(Lagged(site))}, {LagDays()})",
            _ => compartment,
        };
    }

    public string SumOver(Stratum stratum, Site site)
    {
        Site inside = site.Inside(stratum);
        string factor = Unit(stratum.IsDosed ? inside with { HasState = false } : inside);
        return $"sum_over({stratum.Name}, {Count(inside)} * {random.Pick(stratum.Properties)} * {factor})";
    }

    public string Condition(Site site) => random.Next(site.Depth > 0 ? 9 : 5) switch
    {
        0 => $"day {random.Pick("<", "<=", ">", ">=", "==", "!=")} {draft.Values.Parameter(() => draft.Dated(draft.AnyDay()))}",
        1 => $"{draft.Values.Word} {random.Pick("==", "!=")} '{draft.Values.AnyWord()}'",
        5 => $"{Condition(site.Deeper)} and {Condition(site.Deeper)}",
        6 => $"{Condition(site.Deeper)} or not {Condition(site.Deeper)}",
        7 => $"({Unit(site.Deeper)} - {Threshold()} or {Condition(site.Deeper)})",
        _ => $"{Unit(site.Deeper)} {random.Pick("<", ">")} {Threshold()}",
    };

    /// <summary>A condition that is the same for everyone, and that the planner can know.</summary>
    public string OfTheDay() => random.Next(6) switch
    {
        0 when draft.Start is not null => $"month {random.Pick("==", "!=")} {draft.Start.Value.Month}",
        1 when draft.Start is not null => $"day_of_year {random.Pick("<", ">")} {draft.Start.Value.AddDays(random.Next(12)).DayOfYear}",
        2 => $"days_since(day == {draft.FirstDay + random.Next(-4, 9)}) <= {random.Next(3, 12)}",
        3 => $"sum_last(sin(day) > 0, {LagDays()}) > 0",
        _ => $"day {random.Pick("<", ">", ">")} {draft.AnyDay()}",
    };

    /// <summary>Some of the axes, as total_in takes them. Age is among them only if it may matter.</summary>
    public string SomeAxes()
    {
        IEnumerable<string> sets = draft.Sets.Select(set => set.Name);
        return string.Join(", ", random.Some(AgesMatter ? sets.Append("age") : sets, random.Pick(1, 1, 2)));
    }

    private string Threshold() => $"{random.Between(0.05, 0.6):0.000}1713";

    private object LagDays() => draft.Values.Whole(1, 4);

    private string AtAnotherTime(Site site, string compartment) =>
        site.InStep && random.Chance(0.7) ? $"at_start({compartment})" : $"current({compartment})";

    /// <summary>What is lagged is as an outcome sees it, so it can read any flow that is known so far.</summary>
    private Site Lagged(Site site) => site.Deeper with
    {
        InFlow = false,
        InStep = false,
        InOutcome = true,
        Flows = [.. draft.Flows.Where(flow => site.Summed is null || flow.Across == site.Summed)],
    };

    private string Leaf(Site site) => random.Next(6) switch
    {
        < 3 when site.Levels is not null => random.Pick(site.Levels.Properties),
        0 or 3 when site.HasState => $"risk({Count(site)} / population)",
        1 or 4 => draft.Values.UnitParameter(),
        _ => $"{random.Between(0.1, 1)}",
    };

    private string Combined(Site site) => random.Next(16) switch
    {
        0 => $"{Unit(site)} * {Unit(site)}",
        1 => $"({Unit(site)} + {Unit(site)}) / 2",
        2 => $"(1 - {Unit(site)})",
        3 => $"min({Unit(site)}, {Unit(site)})",
        4 => $"max({Unit(site)}, {Unit(site)}, 0.1)",
        5 => $"abs({Unit(site)} - {Unit(site)})",
        6 => $"sqrt(0.1 + 0.9 * {Unit(site)})",
        7 => $"exp(-{Unit(site)})",
        8 => $"log(1 + {Unit(site)})",
        9 => $"(0.1 + 0.9 * {Unit(site)}) ^ {draft.Values.Single(() => random.Pick(2, 3, 0.5, 1.7))}",
        10 => $"(1 + -({Unit(site)} - 1) ^ {draft.Values.Single(() => random.Pick(2, 4))})",
        11 => $"floor(3 * {Unit(site)} + {Threshold()}) / 3",
        12 => $"(2 - {Unit(site)}) ^ -1 ^ 2",
        13 => $"({Condition(site)}) ^ {draft.Values.Single(() => random.Pick(-1, 0, 2))}",
        _ => $"if({Condition(site)}, {Unit(site)}, {Unit(site)})",
    };

    private string OfState(Site site) => random.Next(16) switch
    {
        0 or 1 or 2 => $"risk(2 * mix({Matrix(site)}, {Count(site.Deeper)} / population) / baseline(spectral_radius(contacts)))",
        3 => $"risk(3 * total({Count(site.Deeper)}) / total(population))",
        4 => $"lag({Unit(Lagged(site))}, {LagDays()}, {random.Between(0, 1)})",
        5 when !draft.HasUnevenMixing => $"risk(spectral_radius(contacts, risk({Count(site.Deeper)} / population)) / 3)",
        6 => $"largest(risk({Count(site.Deeper)} / population))",
        7 when AgesMatter && draft.HasDoses && !draft.HasTierLimits => $"shortfall(risk({Count(site.Deeper)} / population) + 0.0101713)",
        8 when site.Summed is null => Switch(),
        9 => $"(1 / days_since({Unit(Lagged(site))} > {Threshold()}))",
        10 or 11 when draft.Sets.Count > 0 => Local(site.Deeper, SomeAxes()),
        12 when draft.Sets.Count > 0 => $"largest_in({SomeAxes()}, risk({Count(site.Deeper)} / population))",
        13 when site.Summed is null => Campaign(),
        _ => $"risk({random.Between(0.5, 4)} * {Count(site.Deeper)} / population)",
    };

    private string Local(Site site, string axes) => $"risk(3 * total_in({axes}, {Count(site)}) / total_in({axes}, population))";

    private string Matrix(Site site) => random.Next(6) switch
    {
        0 when AgesMatter => "transpose(contacts)",
        1 => "balance(contacts)",
        2 => $"{Unit(site.BeforeTheRun)} * contacts",
        3 when draft.Sets.Count > 0 => $"balance({draft.Values.Parameter(() => draft.Values.ByGroup(draft.Values.Contacts))})",
        _ => "contacts",
    };

    private string BeforeTheRun(Site site) => random.Next(21) switch
    {
        0 => $"(1 + {random.Pick("sin", "cos")}(2 * pi * day / 17.3)) / 2",
        1 => $"at({Unit(site.BeforeTheRun)}, {draft.AnyDay()})",
        2 => $"risk(cumulative({Unit(site.BeforeTheRun)}) / 20)",
        3 or 4 => $"baseline({Unit(site.BeforeTheRun with { HasPlan = false })})",
        5 when AgesMatter => "age / 101",
        6 => "step_days",
        7 when draft.HasDoses && site.HasPlan => $"risk(9 * {random.Pick(DosesByAge)} / population)",
        8 when draft.HasDoses && site.HasPlan => $"risk({random.Pick(DosesOfStocks)} / total(population))",
        9 => $"risk(spectral_radius(contacts, 0.7 + 0.3 * {Unit(site.BeforeTheRun)}) / 9)",
        10 when AgesMatter => $"total(pyramid({random.Next(50, 85)}, 0.01)) / 2",
        11 when AgesMatter => $"total(population * mix(plausible_contacts({random.Next(3, 15)}), 1)) / total(population) / 15",
        12 => $"({OfTheDay()})",
        13 when AgesMatter => "risk(age_width_days / 3000)",
        14 => $"risk(sum_last({Unit(site.BeforeTheRun)}, {LagDays()}))",
        15 => $"(1 / days_since({Condition(site.BeforeTheRun)}))",
        16 when AgesMatter => "group_share",
        17 when AgesMatter => $"shared_out({draft.Values.UnitParameter()})",
        18 or 19 when AgesMatter => $"risk({TotalOfFewAxes()} / 4)",
        _ => $"({Condition(site.BeforeTheRun)})",
    };

    /// <summary>It shows which axes a value is by, since it is added up along those alone.</summary>
    private string TotalOfFewAxes()
    {
        string parameter = draft.Values.UnitParameter();
        string term = random.Next(5) switch
        {
            0 => $"{parameter} * {draft.Values.UnitParameter()}",
            1 => $"mix(contacts, {parameter}) / 9",
            2 => $"{random.Pick("baseline", "cumulative")}({parameter})",
            _ => parameter,
        };
        return draft.Sets.Count > 0 && random.Chance(0.5) ? $"total_in({SomeAxes()}, {term})" : $"total({term})";
    }

    /// <summary>A variable that looks back at itself: it holds for a day, and then rests.</summary>
    private string Campaign()
    {
        string name = draft.NewName('s');
        string trigger = random.Chance(0.5) ? OfTheDay() : $"risk(3 * {random.Pick(draft.Compartments).Name} / population) > {Threshold()}";
        string rested = random.Pick($"days_since({name}) > 2", $"sum_last({name}, 3) < 2");
        draft.File.Section("variables")[name] = $"{trigger} and {rested}";
        return name;
    }

    /// <summary>A variable that lags itself.</summary>
    private string Switch()
    {
        string name = draft.NewName('s');
        string level = $"risk(3 * total({random.Pick(draft.Compartments).Name}) / total(population))", threshold = Threshold();
        draft.File.Section("variables")[name] = $"{level} > {threshold} or (lag({name}, 1) and {level} > {threshold} / 2)";
        return name;
    }

    /// <summary>Variables are used again wherever they are valid: inside and outside sums, in flows and in outcomes.</summary>
    private string UnitVariable(Site site)
    {
        bool StateFits(Site needs) => !needs.HasState || (site.HasState && (site.Summed is null || site.Summed == needs.Summed));
        bool Fits(Site needs) =>
            StateFits(needs) && (site.HasPlan || !needs.HasPlan) && (needs.Levels is null || needs.Levels == site.Levels);
        string[] known = [.. unitVariables.Where(variable => Fits(variable.Needs)).Select(variable => variable.Name)];
        if (known.Length > 0 && random.Chance(0.7))
        {
            return random.Pick(known);
        }

        Site needs = site.BeforeTheRun with
        {
            HasState = site.HasState,
            Levels = random.Chance(0.5) ? site.Levels : null,
            Summed = site.Summed ?? random.Pick(draft.Compartments).Across,
            Depth = Math.Min(site.Depth - 1, 1),
        };
        string value = Unit(needs), name = draft.NewName('v');
        draft.File.Section("variables")[name] = value;
        unitVariables.Add((name, needs));
        return name;
    }

    private string CountVariable(Stratum? across)
    {
        string[] known = [.. countVariables.Where(each => across is null || each.Across == across).Select(each => each.Name)];
        if (known.Length > 0 && random.Chance(0.8))
        {
            return random.Pick(known);
        }

        across ??= random.Pick(draft.Compartments).Across;
        Compartment[] parts = random.Some(draft.Compartments.Where(compartment => compartment.Across == across), 2);
        string name = draft.NewName('v');
        draft.File.Section("variables")[name] = string.Join(" + ", parts.Select(part => part.Name));
        countVariables.Add((name, across));
        return name;
    }
}
