namespace SvEir.Host.Analyses.Run.Choices;

/// <summary>What makes one policy better than another: a lower loss, which is a weighted sum of the measures of a choice.</summary>
/// <param name="Name">An outcome's, or <see cref="NetCost"/>.</param>
/// <param name="Threshold">For a net cost, the price that is put on a unit of health; otherwise NaN.</param>
internal sealed record Criterion(string Name, double[] Weights, double Threshold = double.NaN)
{
    /// <summary>The cost with a price put on health. Its differences are those of net monetary benefit, with the sign changed.</summary>
    public const string NetCost = "net_cost";
}
