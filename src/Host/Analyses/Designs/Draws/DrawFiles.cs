using System.Globalization;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Numerics;
using SvEir.Host.Scenarios;
using SvEir.Host.Statistics;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Designs.Draws;

/// <summary>Reads one or more files of draws, such as one for each chain, into one table.</summary>
internal sealed class DrawFiles
{
    public const string FileKey = "file";

    /// <summary>Looser than a fit's own limit, since draws are often thinned.</summary>
    private const double MostRhat = 1.05;

    /// <summary>In shorter chains, chance alone would often pass that.</summary>
    private const int LeastToJudge = 50;

    private readonly Scenario scenario;
    private readonly TableEntry reference;
    private readonly DrawHeader matcher;
    private readonly OrderedDictionary<string, List<Entry>> values = [];
    private readonly List<double> logWeights = [];
    private readonly List<string> notes = [];

    /// <summary>By draw: its file, and its chain within that.</summary>
    private readonly List<(string File, string Chain)> chains = [];
    private int warmUpRows, count;

    /// <param name="given">A file's name, a list of names, or a table that has those under 'file'.</param>
    public DrawFiles(Scenario scenario, Entry given)
    {
        this.scenario = scenario;
        reference = ReferenceOf(given).Allow(FileKey, DrawHeader.RenameKey, DrawHeader.IgnoreKey);
        matcher = new DrawHeader(scenario, reference);
    }

    /// <summary>What was left out or had to be interpreted.</summary>
    public IEnumerable<string> Notes => notes.Distinct();

    public static TableEntry ReferenceOf(Entry given) => given as TableEntry ?? new TableEntry(given.Place, (FileKey, given));

    public DrawTable Read()
    {
        string[] paths = [.. reference.Required(FileKey).AsList().SelectMany(PathsOf)];
        if (paths.Length == 0 || paths.DistinctBy(Path.GetFullPath).Count() < paths.Length)
        {
            throw reference.Error("name at least one file of draws, and each only once.");
        }
        foreach (string path in paths)
        {
            Add(path);
        }
        if (warmUpRows > 0)
        {
            notes.Add($"Note: {warmUpRows:N0} rows of warm-up were left out of the draws.");
        }
        WarnIfUnconverged();
        string source = paths.Length > 2 ? $"{Path.GetFileName(paths[0])} and {paths.Length - 1} more files" : NamesOf(paths);
        return new DrawTable([.. values.Select(column => new DrawColumn(column.Key, column.Value))], Weights(), source);
    }

    private static string NamesOf(string[] paths) => string.Join(" and ", paths.Select(Path.GetFileName));

    /// <summary>A * in a file's name stands for anything, as in output_*.csv.</summary>
    private static IEnumerable<string> PathsOf(Entry file)
    {
        if (string.IsNullOrWhiteSpace(file.AsText()))
        {
            throw file.Error("this is empty; give the name of a file of draws.");
        }
        string path = Layers.PathOf(file), pattern = Path.GetFileName(path);
        if (!pattern.Contains('*', StringComparison.Ordinal))
        {
            return [path];
        }
        string folder = AnalysisTable.FolderOf(path);
        string[] found = Directory.Exists(folder) ? Directory.GetFiles(folder, pattern) : [];
        if (found.Length == 0)
        {
            throw file.Error($"no file matches '{path}'.");
        }
        return found.Order(StringComparer.Ordinal);
    }

    /// <summary>R writes monty's array of draws with a parameter in each row, and a draw in each column.</summary>
    private static List<DrawRow> Transposed(List<DrawRow> rows, int[] wanted)
    {
        int width = rows[wanted[0]].Cells.Length;
        if (rows.Find(row => row.Cells.Length != width) is { } ragged)
        {
            throw new InputException(ragged.Place, $"this row has {ragged.Cells.Length} cells, but the others have {width}.");
        }
        DrawRow DrawIn(int column) =>
            new(new Place($"{rows[0].Place.Source}, column {column + 1}"), [.. wanted.Select(row => rows[row].Cells[column])]);
        return [.. Enumerable.Range(1, width - 1).Select(DrawIn)];
    }

    private static double NumberOf(string text, bool hasDecimalCommas)
    {
        string plain = hasDecimalCommas ? text.Replace(',', '.') : text;
        if (plain.Equals("-inf", StringComparison.OrdinalIgnoreCase))
        {
            return double.NegativeInfinity;
        }
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
    }

    private void Add(string path)
    {
        using var file = new SamplerFile(path);
        file.ReadHeader();
        string[] header = file.Header;
        List<DrawRow>? byParameter = null;
        if (!header.Any(matcher.NamesParameter))
        {
            List<DrawRow> whole = file.ReadWholeRows();
            if (whole.Exists(row => matcher.NamesParameter(row.Cells[0])))
            {
                (byParameter, header) = (whole, [.. whole.Select(row => row.Cells[0])]);
            }
        }
        (MatchedColumn[] columns, int? weights, string[] unused) = matcher.Match(header, file.HeaderPlace);
        CheckAlike(columns, weights is not null, file.HeaderPlace);
        Describe(columns, weights is null ? null : header[weights.Value], unused);

        int chain = Array.FindIndex(header, name => name is ".chain" or "chain" or "chain__");
        int[] wanted = [.. columns.Select(column => column.Index), .. ((int[])[chain, weights ?? -1]).Where(index => index >= 0)];
        List<DrawRow> rows = byParameter is null ? file.ReadRows(wanted) : Transposed(byParameter, wanted);
        CheckCount(rows.Count, columns.Length, file);
        foreach (DrawRow row in rows)
        {
            for (int column = 0; column < columns.Length; column++)
            {
                values[columns[column].Name].Add(ValueOf(columns[column].Name, row.Cells[column], row.Place, file.HasDecimalCommas));
            }
            chains.Add((path, chain < 0 ? "" : row.Cells[columns.Length]));
            if (weights is not null)
            {
                logWeights.Add(LogWeightOf(header[weights.Value], row, file.HasDecimalCommas));
            }
        }
        count += rows.Count;
        warmUpRows += file.WarmUpRows;
    }

    private void WarnIfUnconverged()
    {
        int[][] byChain = [.. Enumerable.Range(0, count).GroupBy(draw => chains[draw]).Select(draws => draws.ToArray())];
        int length = byChain.Min(draws => draws.Length);
        if (byChain.Length < 2 || length < LeastToJudge || logWeights.Count > 0)
        {
            return;
        }
        foreach ((string name, List<Entry> column) in values.Where(column => column.Value.TrueForAll(value => value is NumberEntry)))
        {
            double[][] numbers = [.. byChain.Select(draws => Array.ConvertAll(draws[..length], draw => column[draw].AsNumber()))];
            double rhat = ChainSummary.Of(name, numbers).Rhat;
            if (rhat > MostRhat)
            {
                notes.Add($"Warning: the chains of these draws disagree: {name} has an R-hat of {rhat:0.00}. The fit has not converged.");
                return;
            }
        }
    }

    private void CheckAlike(MatchedColumn[] columns, bool hasWeights, Place place)
    {
        string[] names = [.. columns.Select(column => column.Name)];
        if (count == 0)
        {
            Array.ForEach(names, name => values[name] = []);
        }
        else if (!values.Keys.ToHashSet().SetEquals(names) || hasWeights != (logWeights.Count > 0))
        {
            throw new InputException(
                place, $"this file gives {Spelling.List(names)}, and the first gives {Spelling.List(values.Keys)}. " +
                "All must give the same parameters, and have weights or none.");
        }
    }

    private void CheckCount(int rows, int columns, SamplerFile file)
    {
        if (rows == 0)
        {
            string only = file.WarmUpRows > 0 ? ", only warm-up" : "";
            throw new InputException(file.HeaderPlace, $"there are no draws under this header{only}.");
        }
        if ((long)(count + rows) * columns > DrawTable.MaxValues)
        {
            throw new InputException(file.HeaderPlace, $"the draws pass the limit of {DrawTable.MaxValues:N0} values; thin them first.");
        }
    }

    private void Describe(MatchedColumn[] columns, string? weights, string[] unused)
    {
        if (weights is not null)
        {
            notes.Add($"Note: the draws are weighted by their column {weights}. For all to count the same, give --ignore {weights}.");
        }
        string[] interpreted = [.. columns.Where(one => one.Header != one.Name).Select(one => $"{one.Header} as {one.Name}")];
        if (interpreted.Length > 0)
        {
            notes.Add($"Note: in the draws, read {Spelling.List(interpreted)}.");
        }
        if (unused.Length > 0)
        {
            notes.Add($"Note: these columns of the draws name no parameter, and were left out: {Spelling.List(unused)}. " +
                "To use one, give --rename COLUMN=PARAMETER.");
        }
    }

    private Entry ValueOf(string name, string text, Place place, bool hasDecimalCommas)
    {
        var parser = new VariationParser(scenario, name, place);
        if (scenario.ParameterOf(name, place).Choices is not null)
        {
            return parser.Typed(text).Value;
        }
        double number = NumberOf(text, hasDecimalCommas);
        if (double.IsFinite(number))
        {
            return new NumberEntry(parser.Allowed(number), place);
        }
        if (!DateOnly.TryParseExact(text, "yyyy-MM-dd", out DateOnly date))
        {
            throw new InputException(place, $"{name} is '{Spelling.Shorten(text)}' here, but every draw needs a finite number or a date.");
        }
        return new DateEntry(date, place);
    }

    private static double LogWeightOf(string header, DrawRow row, bool hasDecimalCommas)
    {
        double given = NumberOf(row.Cells[^1], hasDecimalCommas);
        double logWeight = SamplerColumns.IsLogWeight(header) ? given : Portable.Log(given);
        if (double.IsNaN(logWeight) || double.IsPositiveInfinity(logWeight))
        {
            throw new InputException(
                row.Place, $"{header} is '{Spelling.Shorten(row.Cells[^1])}' here, but a weight must be a finite number, 0 or more.");
        }
        return logWeight;
    }

    /// <summary>Scaled so that the largest is 1; null if all are the same.</summary>
    private double[]? Weights()
    {
        if (logWeights.Count == 0)
        {
            return null;
        }
        double largest = logWeights.Max();
        if (double.IsNegativeInfinity(largest))
        {
            throw reference.Error("every draw has a weight of 0.");
        }
        return logWeights.Min() == largest ? null : [.. logWeights.Select(logWeight => Portable.Exp(logWeight - largest))];
    }
}
