using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference.Planning;

/// <summary>
/// Cuts each subgroup's line, or its ranks, into parts from 0 to 1. A subgroup with fewer cuts than another has empty parts at the end.
/// </summary>
internal sealed class Cuts
{
    private readonly double[][] ends;

    /// <param name="cutsOf">Where a subgroup is cut. People keep their place as they age, so then every age's cuts apply to all.</param>
    public Cuts(Setup setup, Func<int, IEnumerable<double>> cutsOf)
    {
        By shared = setup.Demography.IsFollowed ? ~By.Age : By.Everything;
        double[] EndsOf(int subgroup) => [.. setup.Axes.Alike(subgroup, shared).SelectMany(cutsOf).Append(0).Append(1).Distinct().Order()];
        ends = Array.ConvertAll(setup.Axes.Subgroups, EndsOf);
        Count = ends.Max(each => each.Length) - 1;
    }

    public int Count { get; }

    public double Start(int subgroup, int part) => part < ends[subgroup].Length ? ends[subgroup][part] : 1;

    public double End(int subgroup, int part) => Start(subgroup, part + 1);

    public double Width(int subgroup, int part) => End(subgroup, part) - Start(subgroup, part);
}
