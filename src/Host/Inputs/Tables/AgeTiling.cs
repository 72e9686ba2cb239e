namespace SvEir.Host.Inputs.Tables;

/// <summary>Picks, from bands that may overlap, some that do not.</summary>
internal static class AgeTiling
{
    /// <summary>The most bands that run from one age to the other with no gap or overlap; null if none do.</summary>
    public static List<AgeBand>? Finest(IEnumerable<AgeBand> bands, double from, double until)
    {
        var reaching = new Dictionary<double, List<AgeBand>> { [from] = [] };
        foreach (AgeBand band in bands.OrderBy(band => band.From).ThenBy(band => band.Until))
        {
            int best = reaching.GetValueOrDefault(band.Until)?.Count ?? 0;
            if (reaching.GetValueOrDefault(band.From) is { } before && before.Count >= best)
            {
                reaching[band.Until] = [.. before, band];
            }
        }
        return reaching.GetValueOrDefault(until);
    }
}
