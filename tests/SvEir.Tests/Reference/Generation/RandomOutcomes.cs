namespace SvEir.Tests.Reference.Generation;

/// <summary>The outcomes, series and periods.</summary>
internal sealed class RandomOutcomes(Draft draft)
{
    private readonly Random random = draft.Random;
    private readonly Site site = new() { HasState = true, InOutcome = true, Flows = [.. draft.Flows] };

    public void Add()
    {
        AddPlainOutcomes();
        for (int count = 0; count < 5; count++)
        {
            AddRandomOutcome();
        }

        Table series = draft.File.Section("series").Section(draft.NewName('o'));
        series["value"] = draft.Terms.Count(site);
        draft.Maybe(0.3, series, "all", () => $"total({draft.Terms.Count(site)}) / 2");
        draft.Maybe(0.3, series, "label", () => "a series");

        for (int count = random.Pick(0, 1, 2); count > 0; count--)
        {
            Table period = draft.File.Section("periods").Section(draft.NewName('e'));
            int[] ends = [.. Dice.Times(2, draft.AnyDay).Order()];
            draft.Maybe(0.6, period, "from", () => draft.Dated(ends[0]));
            draft.Maybe(0.6, period, "to", () => draft.Dated(ends[1]));
        }
    }

    /// <summary>So that nothing that happens goes unseen.</summary>
    private void AddPlainOutcomes()
    {
        foreach (Compartment compartment in draft.Compartments)
        {
            AddOutcome($"at_end({compartment.Name})", "mean");
            draft.File.Section("series").Section(draft.NewName('o'))["value"] = compartment.Name;
            if (compartment.Across is { } stratum)
            {
                AddOutcome($"at_end(sum_over({stratum.Name}, {compartment.Name} * ({string.Join(" + ", stratum.Properties)})))", "last");
            }
        }
        foreach (string flow in draft.File.Section("flows").Keys)
        {
            AddOutcome(flow, "sum");
        }
        if (draft.HasDoses)
        {
            AddOutcome("day * first_doses", "sum");
            AddOutcome("day * second_doses", "sum");
            AddOutcome("day * later_doses", "sum");
            foreach (string ofStock in draft.Stocks.Select(stock => $".{stock}").Prepend(""))
            {
                AddOutcome($"doses_given{ofStock}", "sum");
                AddOutcome($"doses_unused{ofStock}", "mean");
                AddOutcome($"day * doses_expired{ofStock}", "sum");
                AddOutcome($"day * doses_wasted{ofStock}", "sum");
            }
        }
    }

    private void AddRandomOutcome()
    {
        RandomTerms terms = draft.Terms;
        string reduce = random.Pick("sum", "mean", "max", "last", "first-day");
        int kind = random.Next(8);
        string value = kind switch
        {
            0 when draft.AgeUse == AgeUse.Any => OfOneShape(terms.Unit(site)),
            1 when draft.AgeUse == AgeUse.Any || reduce != "first-day" => $"total({terms.Count(site)})",
            2 or 3 when draft.Strata.Count > 0 => terms.SumOver(random.Pick(draft.Strata), site),
            4 => $"{random.Pick([.. draft.File.Section("outcomes").Keys.Take(3)])} + {terms.Count(site)}",
            5 when draft.Sets.Count > 0 && reduce != "first-day" => $"total_in({terms.SomeAxes()}, {terms.Count(site)})",
            _ => $"{terms.Count(site)} * {terms.Unit(site)}",
        };
        Table keys = reduce == "first-day" ? AddFirstDay(value) : AddOutcome(value, reduce);
        draft.Maybe(0.2, keys, "label", () => "an outcome");
        draft.Maybe(0.2, keys, "headline", () => true);
        draft.Maybe(kind > 1 && reduce != "first-day" ? 0.2 : 0, keys, "all", () => $"total({terms.Count(site)}) / total(population)");
    }

    /// <summary>Whether an 'if' is by age depends on how its condition is written, so a value that may hold one is made so.</summary>
    private string OfOneShape(string unit)
    {
        IEnumerable<object> variables = draft.File.GetValueOrDefault("variables") is Table section ? section.Values : [];
        bool mayChoose = variables.Cast<string>().Append(unit).Any(text => text.Contains("if(", StringComparison.Ordinal));
        return mayChoose ? $"(population >= 0) * {unit}" : unit;
    }

    private Table AddFirstDay(string value)
    {
        string share = $"{random.Between(0, 0.2):0.000}1713", forAllAges = $"total({value}) > {share} * total(population)";
        if (random.Chance(0.5))
        {
            return AddOutcome(forAllAges, "first-day");
        }
        Table keys = AddOutcome($"{value} > {share} * (1 + population)", "first-day");
        keys["all"] = forAllAges;
        return keys;
    }

    private Table AddOutcome(string value, string reduce)
    {
        Table keys = draft.File.Section("outcomes").Section(draft.NewName('o'));
        keys["value"] = value;
        draft.Maybe(reduce == "sum" ? 0.2 : 1, keys, "reduce", () => reduce);
        return keys;
    }
}
