namespace SvEir.Host.Inputs.Tables;

/// <summary>A table's file, and what the user says about how to read it.</summary>
internal sealed record TableRequest(string Path)
{
    /// <summary>Each is a sheet, a value column, a value that the rows hold, or COLUMN=VALUE. COLUMN=* adds that column's rows.</summary>
    public IReadOnlyList<string> Select { get; init; } = [];

    public double Scale { get; init; } = 1;

    /// <summary>The column of values.</summary>
    public string? Column { get; init; }

    public string? TimeColumn { get; init; }

    public bool Transpose { get; init; }

    public bool? Cumulative { get; init; }

    /// <summary>Contact layers to be added.</summary>
    public IReadOnlyList<string> Layers { get; init; } = [];

    public bool? DayFirst { get; init; }

    public char? DecimalMark { get; init; }

    /// <summary>How to give an option, both on the command line and beside the file's name in a scenario.</summary>
    public static string Advice(string key, string value)
    {
        string flag = value.All(char.IsLetterOrDigit) ? value : $"\"{value}\"";
        string toml = value is "true" or "false" || key == "scale" ? value : $"\"{value}\"";
        return $"--{key.Replace('_', '-')} {flag} (in a scenario, {key} = {toml})";
    }
}

/// <summary>What a file holds, with plain sentences on how it was read.</summary>
internal sealed record Reading<T>(T Value, IReadOnlyList<string> Notes);
