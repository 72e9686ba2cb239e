using SvEir.Host.Analyses.Designs;
using SvEir.Host.Analyses.Inference;
using SvEir.Host.Inputs.Toml;

namespace SvEir.Tests.Inference;

public class PriorTests
{
    private static readonly SvEir.Host.Scenarios.Scenario Limits = Runs.FromText("""
        population = 1
        time.days = 1
        compartments.S = { initial = "rest" }
        outcomes.x = { value = "free + above + below + between" }
        [parameters]
        free = 0.5
        above = { value = 0.5, min = 0.1 }
        below = { value = 0.5, max = 0.9 }
        between = { value = 0.5, min = 0.1, max = 0.9 }
        """);

    public static MatrixTheoryData<string, string> Priors => new(
        ["free", "above", "below", "between"],
        ["0.2:0.8", "log:0.1:0.9", "normal:0.4:0.3", "lognormal:-1:0.5", "gamma:2:5", "beta:2:3", "triangular:0.1:0.3:0.9"]);

    /// <summary>The quantiles come from the distribution function, which shares no code with the density or the Jacobian.</summary>
    [Theory]
    [MemberData(nameof(Priors))]
    public void The_density_of_positions_adds_up_to_the_prior_cut_to_the_range(string parameter, string range)
    {
        var prior = new Prior(new VariationParser(Limits, parameter, default).Parse(new TextEntry(range, default)));
        double MassBelow(double end)
        {
            const int Slices = 4000;
            double width = (end + 30) / Slices;
            return Enumerable.Range(0, Slices).Sum(i => Math.Exp(prior.LogDensityAt(end - (i + 0.5) * width))) * width;
        }

        foreach (double share in (double[])[0.05, 0.5, 0.9])
        {
            double position = prior.PositionAt(share);
            Assert.Equal(prior.Unknown.NumberAt(share), prior.ValueAt(position), 1e-12);
            Assert.Equal(share, MassBelow(position) / MassBelow(30), 1e-4);
        }
    }
}
