using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host;

/// <summary>The options of <c>sveir calibrate</c>. What is left null, and any other, comes from the scenario's [calibrate].</summary>
public sealed class FitOptions
{
    /// <summary>A file of counts by date or day, in place of the scenario's series.</summary>
    public string? Observed { get; init; }

    /// <summary>The model's outcome or series that the file measures.</summary>
    public string? Outcome { get; init; }

    /// <summary>The ages that were observed, such as "65+".</summary>
    public string? Ages { get; init; }

    /// <summary>The days that each count covers: day, week-from, week-to, month or so-far.</summary>
    public string? Covers { get; init; }

    /// <summary>The share of the outcome that is reported.</summary>
    public double? ReportingFraction { get; init; }

    /// <summary>The noise in the counts: poisson, negative-binomial or binomial.</summary>
    public string? Loss { get; init; }

    /// <summary>The negative binomial's size, which is otherwise fitted.</summary>
    public double? Size { get; init; }

    /// <summary>The particles in each filter. A posterior otherwise chooses its own.</summary>
    public int? Particles { get; init; }

    /// <summary>For a likelihood: how many filters to average.</summary>
    public int? Filters { get; init; }

    /// <summary>For a posterior: how many chains.</summary>
    public int? Chains { get; init; }

    /// <summary>For a posterior: the effective draws that are wanted of each parameter.</summary>
    public int? Ess { get; init; }

    /// <summary>For a posterior: the most iterations of each chain.</summary>
    public int? Iterations { get; init; }

    /// <summary>Those that are set, as if they had been typed.</summary>
    internal Dictionary<string, Entry> AsGiven()
    {
        (string Option, string? Value)[] words =
            [("--observed", Observed), ("--outcome", Outcome), ("--ages", Ages), ("--covers", Covers), ("--loss", Loss)];
        (string Option, double? Value)[] numbers =
        [
            ("--reporting-fraction", ReportingFraction), ("--size", Size), ("--particles", Particles), ("--filters", Filters),
            ("--chains", Chains), ("--ess", Ess), ("--iterations", Iterations),
        ];
        Dictionary<string, Entry> given = [];
        foreach ((string option, string? word) in words.Where(one => one.Value is not null))
        {
            given[option] = new TextEntry(word!, new Place(option));
        }
        foreach ((string option, double? number) in numbers.Where(one => one.Value is not null))
        {
            given[option] = new NumberEntry(number!.Value, new Place(option));
        }
        return given;
    }
}
