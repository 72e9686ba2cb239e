using SvEir.Host.Inputs.Toml;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Calibration;

internal enum FitMethod { Optimum, Likelihood, Posterior }

/// <summary>The ways to fit, and which options belong to each.</summary>
internal static class FitMethods
{
    /// <summary>In the order of <see cref="FitMethod"/>.</summary>
    public static readonly string[] Names = ["optimum", "likelihood", "posterior"];

    private static readonly Dictionary<string, FitMethod[]> Users = new()
    {
        ["--vary"] = [FitMethod.Optimum, FitMethod.Posterior],
        ["--starts"] = [FitMethod.Optimum],
        ["--iterations"] = [FitMethod.Optimum, FitMethod.Posterior],
        ["--particles"] = [FitMethod.Likelihood, FitMethod.Posterior],
        ["--filters"] = [FitMethod.Likelihood],
        ["--chains"] = [FitMethod.Posterior],
        ["--ess"] = [FitMethod.Posterior],
    };

    public static FitMethod Of(TableEntry section) =>
        section["method"] is { } method ? (FitMethod)Array.IndexOf(Names, method.AsOneOf("method", Names)) : FitMethod.Optimum;

    /// <summary>
    /// Refuses an option that the method would not use. A file may hold the keys of all the methods, and another --loss overrules
    /// its size.
    /// </summary>
    /// <param name="given">What was typed, by the option's name.</param>
    public static TableEntry Checked(TableEntry section, IReadOnlyDictionary<string, Entry> given, bool deterministic)
    {
        FitMethod method = Of(section);
        foreach ((string option, Entry typed) in given)
        {
            if (Users.TryGetValue(option, out FitMethod[]? users) && !users.Contains(method))
            {
                throw typed.Error($"this does not go with --method {Names[(int)method]}; allowed with: "
                    + $"{Spelling.List([.. users.Select(user => Names[(int)user])])}.");
            }
            if (deterministic && option is "--particles" or "--filters")
            {
                throw typed.Error("a deterministic run needs no particle filter. Leave this out, or make the run stochastic: drop "
                    + "--deterministic, or give --replicates 1000 if the scenario itself is deterministic.");
            }
        }
        bool otherLoss = given.TryGetValue("--loss", out Entry? loss) && Loss.KindOf(loss) != LossKind.NegativeBinomial;
        return otherLoss && !given.ContainsKey("--size") ? section.Without("size") : section;
    }

    public static string ReplicatesNote(FitMethod method) => method switch
    {
        FitMethod.Optimum => "The fit is to a deterministic run; --replicates applies only to the fitted scenario.",
        FitMethod.Likelihood => "A filter's size is --particles; --replicates only makes the run stochastic.",
        _ => "A filter's size is --particles; the number of --replicates applies only to the fitted scenario.",
    };
}
