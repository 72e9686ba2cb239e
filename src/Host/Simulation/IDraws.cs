using SvEir.Host.Scenarios;

namespace SvEir.Host.Simulation;

/// <summary>Gives each replicate its own values of the uncertain inputs, which all policies share.</summary>
internal interface IDraws
{
    /// <summary>How many replicates there are, in a deterministic run too.</summary>
    int Replicates { get; }

    /// <summary>What the replicates differ by, in words, such as "chance and doubt about rt".</summary>
    string Spread { get; }

    /// <summary>One replicate as a point, in which any policy can be put. It is asked for from any thread.</summary>
    Point PointOf(int replicate);

    /// <summary>A replicate by its values, for a message.</summary>
    string NameOf(int replicate);
}
