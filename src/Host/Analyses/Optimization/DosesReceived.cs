using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;

namespace SvEir.Host.Analyses.Optimization;

/// <summary>
/// Where the doses go under shares that are a tier's weights. A weight counts only while its people wait, so a large one may mean
/// being served first and not being given much.
/// </summary>
internal static class DosesReceived
{
    private const string Given = "doses_given";

    /// <summary>Each name's share of all the doses given; null unless the group is a whole parameter that a tier has as weights.</summary>
    public static double[]? SharesAt(Point point, ShareGroup group, Simulator simulator)
    {
        InputValues inputs = simulator.Inputs(point);
        IEnumerable<Entry?> weights = inputs.Document.Section("tiers").Items.Values.Select(tier => tier.AsTable()["weights"]);
        if (group.Axis is not { } axis || !weights.OfType<TextEntry>().Any(text => text.Value == group.Whole))
        {
            return null;
        }

        // The axes repeat, so the days need not be told apart.
        double[] doses = inputs.Of(new TextEntry(Given, default)).Numbers;
        double total = doses.Sum();
        return total > 0 ? Array.ConvertAll(PopulationAxes.SumBy(axis, doses), sum => sum / total) : null;
    }
}
