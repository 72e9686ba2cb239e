using SvEir.Host.Simulation.Filtering;

namespace SvEir.Host.Analyses.Inference;

/// <summary>A position with its estimate of the likelihood, which it keeps: estimating it afresh would bias a chain.</summary>
/// <param name="Key">Repeats the filter that gave the estimate.</param>
internal sealed record ScoredPosition(double[] Position, double LogPrior, double LogLikelihood, FilterKey Key);

/// <summary>All that a fit has done so far. What it does next follows from this and the seed, so a copy resumes it exactly.</summary>
internal sealed class SamplerState
{
    /// <summary>How many rounds of random numbers have been used.</summary>
    public int Rounds { get; set; }

    public int Particles { get; set; }

    /// <summary>Whether the most particles that the warm-up may choose still leave the filter too noisy for chains to mix.</summary>
    public bool IsSwamped { get; set; }

    /// <summary>The power to which the likelihood is raised, which rises from 0 to 1 in the warm-up.</summary>
    public double Temperature { get; set; }

    /// <summary>The temperatures that the warm-up has passed through.</summary>
    public List<double> Temperatures { get; init; } = [];

    /// <summary>The warm-up's, and then the head of each chain.</summary>
    public ScoredPosition[] Population { get; set; } = [];

    public Proposal? Proposal { get; set; }

    /// <summary>How many spells of moves the warm-up has made at a temperature of 1, since it last began to tune.</summary>
    public int Spells { get; set; }

    /// <summary>The lengths of the chains that mixed too slowly, and so became part of the warm-up.</summary>
    public List<int> Abandoned { get; init; } = [];

    /// <summary>Whether the warm-up is over, and the proposal and the particles are fixed.</summary>
    public bool IsWarm { get; set; }

    /// <summary>The draws, by iteration and chain.</summary>
    public List<ScoredPosition[]> Iterations { get; init; } = [];

    /// <summary>Of the chains' proposals, or of the prior's draws while there is no population.</summary>
    public FailedFilters Failures { get; set; } = new();

    public int NextRound() => Rounds++;
}

/// <summary>The filters that gave no likelihood.</summary>
internal sealed class FailedFilters
{
    public long Tried { get; set; }

    /// <summary>By the observation that no particle could explain.</summary>
    public SortedDictionary<int, long> Collapses { get; init; } = [];

    /// <summary>Those whose values the model refused.</summary>
    public long Refused { get; set; }

    public string? FirstRefusal { get; set; }

    public void Count(FilterResult result)
    {
        Tried++;
        if (result.Error is { } error)
        {
            Refused++;
            FirstRefusal ??= error.Message;
        }
        else if (result.CollapsedAt is { } observation)
        {
            Collapses[observation] = Collapses.GetValueOrDefault(observation) + 1;
        }
    }

    /// <summary>The observation at which most collapsed, if any did.</summary>
    public int? UsualCollapse() => Collapses.Count == 0 ? null : Collapses.MaxBy(collapse => collapse.Value).Key;
}
