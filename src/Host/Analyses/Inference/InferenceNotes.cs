using SvEir.Host.Text;
using SvEir.Kernels.Filtering;

namespace SvEir.Host.Analyses.Inference;

/// <summary>The words that the reports of a likelihood and a posterior share.</summary>
internal static class InferenceNotes
{
    /// <summary>Such as "14 counts of deaths".</summary>
    public static string Data(InferencePlan plan) =>
        $"{Counted(plan.Counts.Count, "count")} of {Spelling.List([.. plan.Series.Select(series => series.Name)])}";

    public static string Counted(int count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Four significant digits.</summary>
    public static string Shown(double value) => Math.Abs(value) >= 1000 ? Figures.Readable(value) : $"{value:g4}";

    public static IEnumerable<string> OnModel(InferencePlan plan)
    {
        string noise = Spelling.List([.. plan.Counts.Select(count => count.Noise).Distinct().Select(kind => NameOf(kind, plan.FixedSize))]);
        yield return plan.IsDeterministic
            ? $"The noise is {noise}, around a deterministic run of the policy {plan.Policy}. That leaves out chance in the epidemic's "
                + "own course, which can make a fit several times too sure."
            : $"The noise is {noise}, around the stochastic model under the policy {plan.Policy}.";
        foreach (string note in plan.Series.SelectMany(series => series.Notes).Distinct())
        {
            yield return note;
        }
    }

    private static string NameOf(CountNoise noise, double? size) => noise switch
    {
        CountNoise.Poisson => "Poisson",
        CountNoise.NegativeBinomial when size is null => "negative binomial (variance mean + mean^2 / size)",
        CountNoise.NegativeBinomial => $"negative binomial (variance mean + mean^2 / {Figures.Exact(size.Value)})",
        CountNoise.Binomial => "binomial (the model's count, thinned by the reporting fraction)",
        _ => "binomial (the trials, with the model's share as the chance)",
    };
}
