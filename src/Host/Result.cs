using System.Collections.ObjectModel;

namespace SvEir.Host;

/// <summary>One row of a comparison: an outcome, summarised over replicates.</summary>
public sealed class Result
{
    internal Result(string policy, string versus, string outcome, string ageGroup, string period, double mean, double sd, double q05,
        double median, double q95) =>
        (Policy, Versus, Outcome, AgeGroup, Period, Mean, Sd, Q05, Median, Q95) =
            (policy, versus, outcome, ageGroup, period, mean, sd, q05, median, q95);

    /// <summary>The policy's name.</summary>
    public string Policy { get; }

    /// <summary>Empty for the policy's own value. Otherwise the reference policy, and the figures are what the policy averts.</summary>
    public string Versus { get; }

    /// <summary>The outcome's name.</summary>
    public string Outcome { get; }

    /// <summary>An age group's label, or "all" for the total.</summary>
    public string AgeGroup { get; }

    /// <summary>By the name of each set of groups, such as "region": the row's group, or "all". Empty if the scenario has none.</summary>
    public IReadOnlyDictionary<string, string> Groups { get; internal init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The period's name.</summary>
    public string Period { get; }

    /// <summary>The mean over replicates.</summary>
    public double Mean { get; }

    /// <summary>Their standard deviation; 0 in a deterministic run with no uncertain inputs.</summary>
    public double Sd { get; }

    /// <summary>The 5% quantile.</summary>
    public double Q05 { get; }

    /// <summary>The median.</summary>
    public double Median { get; }

    /// <summary>The 95% quantile.</summary>
    public double Q95 { get; }
}

/// <summary>One row of a sweep.</summary>
public sealed class PointResult
{
    internal PointResult(long point, IReadOnlyDictionary<string, object> values, Result result) =>
        (Point, Values, Result) = (point, values, result);

    /// <summary>The point's number in the design.</summary>
    public long Point { get; }

    /// <summary>Each varied parameter's value there: a number, or a string for a word.</summary>
    public IReadOnlyDictionary<string, object> Values { get; }

    /// <summary>What was found there.</summary>
    public Result Result { get; }
}
