using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation.Filtering;

/// <summary>What one filter runs: a point, with the luck that its key gives.</summary>
/// <param name="Sizes">By series: the size of its negative binomial, from above 0 to 1e30.</param>
internal readonly record struct FilterPoint(Point Point, FilterKey Key, IReadOnlyList<double>? Sizes = null);
