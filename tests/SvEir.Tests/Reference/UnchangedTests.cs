using System.Text.RegularExpressions;
using SvEir.Host.Simulation;
using SvEir.Tests.Reference.Generation;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference;

/// <summary>Changes to a random model that must change none of the engine's results.</summary>
public partial class UnchangedTests
{
    private const int Models = 3;

    [Fact]
    public void Reordering_changes_nothing() => Sample.Check(Models, scenario => AssertUnchanged(scenario, Reordered));

    [Fact]
    public void Renaming_changes_nothing() => Sample.Check(Models, scenario => AssertUnchanged(scenario, Renamed));

    [Fact]
    public void Inlining_variables_changes_nothing() => Sample.Check(Models, scenario => AssertUnchanged(scenario, Inlined));

    [Fact]
    public void Literals_for_parameters_change_nothing() => Sample.Check(Models, scenario => AssertUnchanged(scenario, WithLiterals));

    [Fact]
    public void Unused_outcomes_change_nothing() => Sample.Check(Models, scenario => AssertUnchanged(scenario, WithUnusedOutcomes));

    [Fact]
    public void Unused_outcomes_change_no_replicate() =>
        Sample.Check(Models, scenario => AssertUnchanged(scenario, WithUnusedOutcomes, replicates: 4));

    [Fact]
    public void Moving_the_model_and_the_population_to_other_files_changes_nothing() =>
        Sample.Check(Models, scenario => AssertUnchanged(scenario, InSeveralFiles), AgeUse.Divisible);

    [Fact]
    public void Moving_the_people_and_the_mixing_of_groups_to_files_changes_nothing() =>
        Sample.Check(Models, scenario => AssertUnchanged(scenario, WithGroupsInFiles), wanted: HasWholePeopleByGroup);

    [Fact]
    public void An_empty_age_group_changes_nothing() => Sample.Check(
        Models, scenario => AssertUnchanged(scenario, same => Split(same, youngerShare: same.Seed % 2)), AgeUse.LabelsOnly);

    [Fact]
    public void Halving_an_age_group_changes_nothing() =>
        Sample.Check(Models, scenario => AssertUnchanged(scenario, same => Split(same, youngerShare: 0.5)), AgeUse.Divisible);

    [Fact]
    public void Halving_everyone_into_two_like_groups_changes_nothing() =>
        Sample.Check(Models, scenario => AssertUnchanged(scenario, InTwoGroups), AgeUse.Divisible);

    /// <summary>A name that the generator gave, but not that of an outcome, group or policy, by which results are asked for.</summary>
    [GeneratedRegex(@"\b[Cdefklpqrstvwz](\d+)\b")]
    private static partial Regex InnerName();

    private static void AssertUnchanged(RandomScenario scenario, Func<RandomScenario, Written> change, int replicates = 0)
    {
        Simulator Simulate(Written written) =>
            replicates > 0 ? Engine.Load(written).Stochastic(replicates) : Engine.Load(written).Deterministic();

        string policy = scenario.Policies[^1];
        (int Ages, bool HasSets) Axes() => (scenario.Groups.Length, scenario.File.ContainsKey("groups"));
        (int, bool) axes = Axes();
        Written original = scenario.Write(), changed = change(scenario);
        Simulator before = Simulate(original), after = Simulate(changed);
        var setup = new Setup(original.Toml, policy, stochastic: false, original.Settings);
        Reading[] readings = Axes() == axes ? before.Readings(setup) : [.. Outcomes.ForAllAges(setup)];
        double[][] expected = before.Read(policy, readings), actual = after.Read(policy, readings);
        for (int index = 0; index < readings.Length; index++)
        {
            foreach ((double unchanged, double value) in expected[index].Zip(actual[index]))
            {
                Sample.Agree(unchanged, value, readings[index]);
            }
        }
    }

    /// <summary>Flows of people happen in the order written, so they keep it.</summary>
    private static Written Reordered(RandomScenario scenario)
    {
        var random = new Random(scenario.Seed);
        void Shuffle(Table table, Func<object, bool> mayMove)
        {
            foreach ((string key, object value) in random.Some(table.Where(entry => mayMove(entry.Value))))
            {
                table.Remove(key);
                table.Insert(random.Next(table.Count + 1), key, value);
            }
        }

        Table file = scenario.File, flows = file.Section("flows");
        Shuffle(flows, flow => !((Table)flow).ContainsKey("people"));
        string[] sections = ["parameters", "variables", "compartments", "strata", "outcomes", "policies"];
        IEnumerable<object?> branches = flows.Values.Select(flow => ((Table)flow).GetValueOrDefault("to"));
        foreach (Table table in sections.Select(name => file.GetValueOrDefault(name)).Concat(branches).OfType<Table>().Append(file))
        {
            Shuffle(table, _ => true);
        }
        return scenario.Write();
    }

    /// <summary>The new names sort the other way round.</summary>
    private static Written Renamed(RandomScenario scenario)
    {
        static string Rename(string text) => InnerName().Replace(text, name => $"name_{9999 - int.Parse(name.Groups[1].Value)}");
        Written written = scenario.Write();
        return new Written(Rename(written.Toml), Array.ConvertAll(written.Settings, Rename));
    }

    /// <summary>All but the switches, which lag themselves. A variable uses only those before it.</summary>
    private static Written Inlined(RandomScenario scenario)
    {
        Table variables = scenario.File.Section("variables");
        KeyValuePair<string, object>[] inlined = [.. variables.Where(variable => variable.Key[0] == 'v').Reverse()];
        return Substituted(scenario, variables, inlined);
    }

    private static Written WithLiterals(RandomScenario scenario)
    {
        static object ValueOf(object parameter) => (parameter as Table)?.GetValueOrDefault("value") ?? parameter;

        Table parameters = scenario.File.Section("parameters");
        IEnumerable<Table> changes = scenario.File.Section("policies").Values.Cast<Table>().Append(scenario.Settings);
        KeyValuePair<string, object>[] numbers =
        [
            .. parameters.Where(parameter => !changes.Any(change => change.ContainsKey(parameter.Key)))
                .Select(parameter => KeyValuePair.Create(parameter.Key, ValueOf(parameter.Value)))
                .Where(parameter => parameter.Value is int or double),
        ];
        return Substituted(scenario, parameters, numbers);
    }

    private static Written Substituted(RandomScenario scenario, Table section, KeyValuePair<string, object>[] definitions)
    {
        Array.ForEach(definitions, definition => section.Remove(definition.Key));
        Written written = scenario.Write();
        string toml = written.Toml;
        foreach ((string name, object value) in definitions)
        {
            toml = toml.Replace($"\"{name}\"", value is string ? $"\"{value}\"" : $"{value}", StringComparison.Ordinal);
            toml = Regex.Replace(toml, $@"\b{name}\b", $"({value})");
        }
        return written with { Toml = toml };
    }

    /// <summary>They come first, and read what the others read: inside a sum, outside it, and lagged.</summary>
    private static Written WithUnusedOutcomes(RandomScenario scenario)
    {
        Table outcomes = scenario.File.Section("outcomes");
        string[] values = [.. outcomes.Values.Select(keys => (string)((Table)keys)["value"]).TakeLast(5)];
        foreach ((int index, string value) in values.Index())
        {
            outcomes.Insert(0, $"unused{index}", new Table { ["value"] = $"lag({value}, 2) + ({value})", ["reduce"] = "max" });
        }
        return scenario.Write();
    }

    /// <summary>The base has other steps and contacts, which the scenario overrides.</summary>
    private static Written InSeveralFiles(RandomScenario scenario)
    {
        Table file = scenario.File;
        var writer = new TomlWriter(scenario.Groups);
        Table model = [], inherited = new() { ["model"] = "model.toml", ["stepping"] = new Table { ["steps_per_day"] = 7 } };
        foreach (string section in file.Keys.Intersect(["strata", "compartments", "flows", "variables", "outcomes"]).ToArray())
        {
            model[section] = file[section];
            file.Remove(section);
        }
        file.Section("stepping").TryAdd("steps_per_day", 1);
        inherited["contacts"] = 1;

        IEnumerable<string> rows = scenario.Groups.Zip(scenario.Population, (group, people) => $"{group.Label},{people}\n");
        file["ages"] = new AgeLabels();
        file["population"] = new Table { ["file"] = "people.csv" };
        file["base"] = "base.toml";
        string people = $"age,people\n{string.Concat(rows)}";
        (string, string)[] others = [("model.toml", writer.Write(model)), ("base.toml", writer.Write(inherited)), ("people.csv", people)];
        return scenario.Write() with { OtherFiles = others };
    }

    /// <summary>A file's counts are rounded.</summary>
    private static bool HasWholePeopleByGroup(RandomScenario scenario) =>
        scenario.File["population"] is Table table && table.ContainsKey("by") && scenario.Population.All(double.IsInteger);

    /// <summary>A mixing that holds expressions stays where it is. The rows of the others are written backwards, a pair on each.</summary>
    private static Written WithGroupsInFiles(RandomScenario scenario)
    {
        Table population = scenario.File.Section("population"), sets = scenario.File.Section("groups");
        IEnumerable<string> people =
            from named in population.Skip(1)
            from age in scenario.Groups
            select $"{named.Key},{age.Label},{((ByAge)named.Value).Values[age.Drawn]}\n";
        List<(string, string)> files = [("people.csv", $"place,age,people\n{string.Concat(people)}")];
        sets.Section((string)population["by"])["column"] = "place";
        scenario.File["population"] = new Table { ["file"] = "people.csv" };

        foreach (string set in sets.Keys.Where(set => sets.Section(set).ContainsKey("mixing")))
        {
            Table rows = sets.Section(set).Section("mixing");
            (string From, string To, object Entry)[] pairs =
            [
                .. from row in rows.Reverse()
                   from entry in row.Value as Table ?? rows.Keys.Zip((object[])row.Value, KeyValuePair.Create)
                   select (row.Key, entry.Key, entry.Value),
            ];
            if (pairs.All(pair => pair.Entry is double))
            {
                files.Add(($"{set}.csv", $"from,to,n\n{string.Concat(pairs.Select(pair => $"{pair.From},{pair.To},{pair.Entry}\n"))}"));
                sets.Section(set)["mixing"] = new Table { ["file"] = $"{set}.csv" };
            }
        }
        return scenario.Write() with { OtherFiles = [.. files] };
    }

    private static Written InTwoGroups(RandomScenario scenario)
    {
        scenario.File.Section("groups").Section("half")["shares"] = new Table { ["one"] = 0.5, ["two"] = "rest" };
        return scenario.Write();
    }

    private static Written Split(RandomScenario scenario, double youngerShare)
    {
        int age = scenario.Seed / 2 % scenario.Groups.Length;
        AgeGroup whole = scenario.Groups[age];
        AgeGroup younger = whole with { Until = whole.From + 36, Share = youngerShare };
        AgeGroup older = whole with { From = whole.From + 36, Share = 1 - youngerShare };
        scenario.Groups = [.. scenario.Groups[..age], younger, older, .. scenario.Groups[(age + 1)..]];
        return scenario.Write();
    }
}
