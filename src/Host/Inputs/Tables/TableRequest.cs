using SvEir.Host.Inputs.Tables.Formats;
using SvEir.Host.Inputs.Toml;

namespace SvEir.Host.Inputs.Tables;

/// <summary>A table's file, and what the user says about how to read it.</summary>
internal sealed record TableRequest(string Path)
{
    /// <summary>Each is a sheet, a column or heading, a value that the rows hold, or a term such as COLUMN=VALUE.</summary>
    public IReadOnlyList<string> Select { get; init; } = [];

    /// <summary>Null unless the file holds a stock's deliveries.</summary>
    public StockClaim? Stock { get; init; }

    public double Scale { get; init; } = 1;

    /// <summary>The column of values.</summary>
    public string? Column { get; init; }

    public string? TimeColumn { get; init; }

    public string? AgeColumn { get; init; }

    /// <summary>The lines of the header, or line 0 if there is none; null to find it.</summary>
    public LineSet? HeaderRows { get; init; }

    public LineSet SkipRows { get; init; } = LineSet.None;

    /// <summary>Null leaves the orientation of a contact matrix to the file.</summary>
    public bool? Transpose { get; init; }

    public bool? Cumulative { get; init; }

    /// <summary>Whether a cumulative series keeps its running totals, for a caller that takes the differences itself.</summary>
    public bool KeepsTotals { get; init; }

    /// <summary>Even a lone row must have its time, and is not a value for all days.</summary>
    public bool NeedsTime { get; init; }

    /// <summary>Whether a population's months of age stay apart even where they make up whole years.</summary>
    public bool KeepsMonths { get; init; }

    /// <summary>Whether a row that names a year and a week or month stands for that number, and not for a date.</summary>
    public bool CountsTime { get; init; }

    /// <summary>True if what is missing is 0, false if it is a gap, and null if the user has not said.</summary>
    public bool? MissingIsZero { get; init; }

    /// <summary>Contact layers to be added.</summary>
    public IReadOnlyList<string> Layers { get; init; } = [];

    /// <summary>Whether a line of text may have any number of fields, for a caller that keeps few of them.</summary>
    public bool AnyWidth { get; init; }

    public bool? DayFirst { get; init; }

    public char? DecimalMark { get; init; }

    /// <summary>Words a key and its value as the user would have to give them for this file.</summary>
    public Func<string, string, string> Advise { get; init; } = Advice;

    /// <summary>How to give an option, both on the command line and beside the file's name in a scenario.</summary>
    public static string Advice(string key, string value) =>
        $"--{key.Replace('_', '-')} {ForShell(value)} (in a scenario, {key} = {TomlWriter.Inline(ValueOf(key, value))})";

    /// <summary>An option's value as a scenario gives it.</summary>
    public static Entry ValueOf(string key, string value) => key switch
    {
        "cumulative" or "transpose" or "day_first" or "scale" => TomlReader.TryReadValue(value, default)!,
        _ => new TextEntry(value, default),
    };

    /// <summary>Double quotes serve in every shell, unless the text holds something that they would expand.</summary>
    public static string ForShell(string text)
    {
        if (text.Length > 0 && text.All(char.IsLetterOrDigit))
        {
            return text;
        }
        bool expands = text.Replace("!=", "", StringComparison.Ordinal).AsSpan().ContainsAny("\"$`\\!");
        return expands ? $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'" : $"\"{text}\"";
    }

    /// <summary>A sentence on how to leave a line out.</summary>
    public string AdviseSkipping(int line) => Transpose == true ? "" : $"To leave this row out, give {Advise("skip_rows", $"{line}")}.";
}

/// <summary>What a file holds, with plain sentences on how it was read. Every command shows those that start "Warning: ".</summary>
internal sealed record Reading<T>(T Value, IReadOnlyList<string> Notes);
