using System.Text.RegularExpressions;
using SvEir.Tests.Reference.Generation;
using SvEir.Tests.Reference.Language;
using Tomlyn.Model;

namespace SvEir.Tests.Reference;

/// <summary>A key or function that is added to the manual must be added to the random models, and so to the reference simulator.</summary>
public partial class CoverageTests
{
    /// <summary>The analyses' settings, which no simulation reads; and other files, which <see cref="UnchangedTests"/> brings in.</summary>
    private static readonly string[] Elsewhere = ["sweep", "sensitivity", "optimize", "allocate", "calibrate", "base", "model", "column"];

    /// <summary>By the heading of a table's first column, the sections in which its keys stand.</summary>
    private static readonly Dictionary<string, string> Sections = new()
    {
        ["Compartment key"] = "compartments",
        ["Amount"] = "flows",
        ["Destination"] = "flows",
        ["Scheme"] = "stepping",
        ["`[run]` key"] = "run",
        ["`[rollout]` key"] = "rollout",
        ["Tier key"] = "tiers",
        ["Schedule key"] = "schedules",
        ["Stock key"] = "stocks",
        ["`[groups.NAME]` key"] = "groups",
        ["`mixing_as`"] = "groups",
    };

    private static readonly Lazy<HashSet<(string Section, string Word)>> Used = new(() =>
        [.. Enumerable.Range(1, 300).SelectMany(seed => WordsBySection(Documents.Parse(new RandomScenario(seed).Write().Toml)))]);

    [Theory]
    [InlineData("models.md", 40)]
    [InlineData("scenarios.md", 40)]
    [InlineData("campaigns.md", 15)]
    [InlineData("groups.md", 15)]
    public void The_random_models_use_every_key_and_function_in_the_manuals_tables(string page, int fewest)
    {
        List<string> listed = [], unused = [];
        string? heading = null;
        foreach (string line in File.ReadLines(Path.Combine(Needs.Repository, "docs", page)))
        {
            string? cell = line.StartsWith('|') ? line.Split('|')[1].Trim() : null;
            if (cell is null || heading is null)
            {
                heading = cell;
                continue;
            }
            string[] words = [.. FirstWordOfCode().Matches(cell).Select(match => match.Groups[1].Value).Except(Elsewhere)];
            listed.AddRange(words);
            unused.AddRange(words.Where(word => !IsUsed(word, Sections.GetValueOrDefault(heading))));
        }

        Assert.True(listed.Count > fewest, $"Only {listed.Count} keys were found in {page}.");
        Assert.Empty(unused.Except(["flow"]));
    }

    [Theory]
    [InlineData("strata", "properties levels doses_move")]
    [InlineData("compartments", "rest")]
    [InlineData("flows", "from all stages next rest")]
    [InlineData("stepping", "steps_per_day stochastic")]
    [InlineData("outcomes", "sum mean max last first-day")]
    [InlineData("time", "start end days first_day")]
    [InlineData("parameters", "other regroup interpolate before choose doses by")]
    [InlineData("contacts", "by")]
    [InlineData("groups", "rest by")]
    [InlineData("population", "data otherwise regroup by")]
    [InlineData("tiers", "together oldest-first youngest-first by month day_of_year days_since sum_last")]
    [InlineData("ages", "0-5m 9m 9m-4y 10m+")]
    [InlineData("schedules", "stock delivery-left half-delivery after_days unvaccinated phases doses days_ago by")]
    [InlineData("policies", "contacts about")]
    [InlineData("periods", "from to")]
    [InlineData("series", "value all label")]
    public void The_random_models_use_the_keys_and_words_in_the_manuals_text(string section, string words) =>
        Assert.All(words.Split(' '), word => Assert.True(IsUsed(word, section)));

    [GeneratedRegex(@"`\[?(\w+)[^`]*`")]
    private static partial Regex FirstWordOfCode();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();

    private static bool IsUsed(string word, string? section) =>
        Used.Value.Any(used => used.Word == word && used.Section == (section ?? used.Section));

    private static IEnumerable<(string, string)> WordsBySection(TomlTable file) =>
        file.SelectMany(section => WordsIn(section.Value).Append(section.Key).Select(word => (section.Key, word)));

    private static IEnumerable<string> WordsIn(object form) => form switch
    {
        string text => Word().Matches(text).Select(match => match.Value).Append(text),
        TomlTable table => table.Keys.Concat(table.Values.SelectMany(WordsIn)),
        TomlArray or TomlTableArray => Documents.Items(form).SelectMany(WordsIn),
        _ => [],
    };
}
