using SvEir.Host.Inputs.Tables;
using SvEir.Host.Inputs.Tables.Cells;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Designs.Draws;

/// <summary>A column of a file of draws, by its place in the header, and the parameter or entry of one that it gives.</summary>
internal sealed record MatchedColumn(int Index, string Header, string Name);

/// <summary>Decides what each column of a file of draws is: a parameter, the weights, the sampler's own, or something else.</summary>
internal sealed class DrawHeader
{
    public const string RenameKey = "rename", IgnoreKey = "ignore";

    private readonly Scenario scenario;
    private readonly TableEntry renames;
    private readonly IReadOnlyList<Entry> ignored;
    private readonly ILookup<string, Parameter> byKey;

    /// <param name="reference">The table that names the files.</param>
    public DrawHeader(Scenario scenario, TableEntry reference)
    {
        this.scenario = scenario;
        renames = reference.Section(RenameKey);
        ignored = reference[IgnoreKey]?.AsList() ?? [];
        byKey = scenario.Parameters.Values.ToLookup(parameter => Vocabulary.Key(parameter.Name));
    }

    public bool NamesParameter(string header) => Find(header) is not null;

    public (MatchedColumn[] Parameters, int? Weights, string[] Unused) Match(string[] header, Place place)
    {
        CheckNamed(header, place);
        int[] wanted = [.. Enumerable.Range(0, header.Length).Where(index => !IsRowName(header, index) && !IsIgnored(header, index))];
        MatchedColumn[] matched = WholesFirst([.. Parameters(header, wanted, place).OrderBy(column => column.Index)]);
        int[] others = [.. wanted.Except(matched.Select(column => column.Index))];
        string[] unused = [.. others.Select(index => header[index]).Where(name => !SamplerColumns.IsSamplersOwn(name))
            .Select(name => Split(name).Stem).Distinct()];
        RefuseSlips(unused, matched, place);
        if (matched.Length is 0 or > Variations.MaxCount)
        {
            throw new InputException(
                place, $"{matched.Length} of the columns ({Spelling.List(header)}) name parameters, but 1 to {Variations.MaxCount} must. " +
                $"The parameters are {Spelling.List(scenario.Parameters.Keys)}; to use a column for one, give --rename COLUMN=PARAMETER. " +
                "From R's posterior, write as_draws_df(draws), and not an array.");
        }
        int[] weights = [.. others.Where(index => SamplerColumns.IsWeight(header[index]))];
        if (weights is [int one, int another, ..])
        {
            throw new InputException(place, $"both {header[one]} and {header[another]} are weights; leave one out with --ignore.");
        }
        return (matched, weights is [int only] ? only : null, unused);
    }

    /// <summary>beta[1], beta.1 and R's beta.1. all have the stem beta. A name that starts with a point is all stem.</summary>
    private static (string Stem, string? Key) Split(string header)
    {
        int end = header.AsSpan().IndexOfAny('.', '[');
        return end <= 0 ? (header, null) : (header[..end], header[(end + 1)..].TrimEnd(']'));
    }

    /// <summary>R's write.csv leaves the header blank, and its readers then call that column X or ...1.</summary>
    private bool IsRowName(string[] header, int index) =>
        header[index] == "" || (index == 0 && header[0] is "X" or "...1" && !NamesParameter(header[0]));

    /// <summary>A stem stands for all its columns, unless it is a column itself.</summary>
    private bool IsIgnored(string[] header, int index) => ignored.Select(name => name.AsText())
        .Any(name => name == header[index] || (name == Split(header[index]).Stem && !header.Contains(name)));

    /// <summary>A parameter's own column is set before those of its entries, which then change it, as they do in a fit.</summary>
    private static MatchedColumn[] WholesFirst(MatchedColumn[] columns)
    {
        bool HasEntries(MatchedColumn whole) => columns.Any(other => other != whole && Split(other.Name).Stem == whole.Name);
        return [.. columns.OrderByDescending(HasEntries)];
    }

    private void CheckNamed(string[] header, Place place)
    {
        string[] known = [.. header.Concat(header.Select(name => Split(name).Stem)).Where(name => name != "").Distinct()];
        IEnumerable<string> named = renames.Items.Keys.Concat(ignored.Select(name => name.AsText()));
        if (named.FirstOrDefault(name => !known.Contains(name)) is { } absent)
        {
            throw Spelling.Unknown(place, "column to rename or ignore", absent, known);
        }
    }

    private (Parameter Parameter, string? Key)? Find(string header)
    {
        (string stem, string? key) = Split(header);
        if (renames[header] is { } whole)
        {
            return (scenario.ParameterOf(whole.AsText(), whole.Place), Split(whole.AsText()).Key);
        }
        if (renames[stem] is { } renamed)
        {
            return (scenario.Parameters[renamed.AsOneOf("parameter", scenario.Parameters.Keys)], key);
        }
        if (header.StartsWith('.') || header.EndsWith("__", StringComparison.Ordinal))
        {
            return null;
        }
        if (scenario.Parameters.TryGetValue(stem, out Parameter? exact))
        {
            return (exact, key);
        }

        // R's read.csv puts points for spaces.
        if (byKey[Vocabulary.Key(header)].ToArray() is [Parameter alike])
        {
            return (alike, null);
        }
        return byKey[Vocabulary.Key(stem)].ToArray() is [Parameter alikeStem] ? (alikeStem, key) : null;
    }

    private List<MatchedColumn> Parameters(string[] header, int[] wanted, Place place)
    {
        var byParameter =
            from index in wanted
            let found = Find(header[index])
            where found is not null
            group (Index: index, found.Value.Key) by found.Value.Parameter;
        List<MatchedColumn> matched = [];
        foreach (var columns in byParameter)
        {
            var entries = new DrawEntries(scenario, columns.Key, [.. columns.Select(column => column.Key)]);
            foreach ((int index, string? key) in columns)
            {
                string name = entries.NameOf(key) ?? throw entries.Unknown(header[index], place);
                if (matched.Find(other => Clashes(other, new MatchedColumn(index, header[index], name))) is { } twin)
                {
                    throw new InputException(place, $"both {twin.Header} and {header[index]} give {name}; leave one out with --ignore.");
                }
                matched.Add(new MatchedColumn(index, header[index], name));
            }
        }
        return matched;
    }

    /// <summary>A whole and an entry go together only under the very names that a fit gives them.</summary>
    private static bool Clashes(MatchedColumn one, MatchedColumn other)
    {
        bool isPart = one.Name == Split(other.Name).Stem || other.Name == Split(one.Name).Stem;
        bool areExact = one.Header == one.Name && other.Header == other.Name;
        return one.Name == other.Name || (isPart && !areExact);
    }

    /// <summary>Left out, a misspelt or transformed column would leave its parameter fixed, and the intervals too narrow.</summary>
    private void RefuseSlips(string[] unused, MatchedColumn[] matched, Place place)
    {
        string[] undrawn = [.. scenario.Parameters.Keys.Except(matched.Select(column => Split(column.Name).Stem))];
        foreach (string column in unused)
        {
            if (Array.Find(undrawn, parameter => Resembles(column, parameter)) is { } meant)
            {
                throw new InputException(
                    place, $"the column '{Spelling.Shorten(column)}' is no parameter, but looks like {meant}, which has no column. " +
                    $"If it holds the values of {meant}, on the same scale, give --rename {TableRequest.ForShell(column)}={meant}; " +
                    $"otherwise give --ignore {TableRequest.ForShell(column)}. In a scenario, those are keys of [run.draws].");
            }
        }
    }

    /// <summary>A wrong letter in four, two letters swapped, or the whole name as a part, as in log_beta or beta2.</summary>
    private static bool Resembles(string column, string parameter)
    {
        string typed = Spelling.Shorten(Vocabulary.Key(column)), known = Spelling.Shorten(Vocabulary.Key(parameter));
        int distance = Spelling.EditDistance(typed, known);
        bool isNear = distance <= Math.Max(1, known.Length / 4) && distance < known.Length;
        bool isSwapped = distance == 2 && typed.Order().SequenceEqual(known.Order());
        bool holdsIt = $"_{column}_".Contains($"_{parameter}_", StringComparison.OrdinalIgnoreCase);
        bool isTransformed = typed == $"log{known}" || typed == $"logit{known}";
        return isNear || isSwapped || holdsIt || isTransformed;
    }
}
