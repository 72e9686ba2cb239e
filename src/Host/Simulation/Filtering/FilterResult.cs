namespace SvEir.Host.Simulation.Filtering;

/// <summary>What one filter found. Its arrays are by observation as given, with NaN for those that it did not reach.</summary>
internal sealed class FilterResult(int observations)
{
    /// <summary>With all constants. Its exponential is unbiased. Minus infinity if the filter collapsed, and NaN with an error.</summary>
    public double LogLikelihood { get; set; }

    /// <summary>Why the point could not be simulated.</summary>
    public InputException? Error { get; set; }

    /// <summary>The observation that no particle could have given.</summary>
    public int? CollapsedAt { get; set; }

    /// <summary>The log of each count's probability, given the counts of earlier days and those before it on its own day.</summary>
    public double[] Terms { get; } = new double[observations];

    /// <summary>The effective sample size of the weights that the day's counts have given, up to this one.</summary>
    public double[] EffectiveParticles { get; } = new double[observations];

    /// <summary>With traces: the model's value in a particle picked at random, given the counts of earlier days.</summary>
    public double[] Predicted { get; } = new double[observations];

    /// <summary>With traces: the same, given that day's counts too.</summary>
    public double[] Filtered { get; } = new double[observations];

    /// <summary>With traces: the model's values along <see cref="Ancestry"/>, and so given all the counts.</summary>
    public double[] Smoothed { get; } = new double[observations];

    /// <summary>With traces, unless the filter failed or is deterministic: that of one particle, picked by its last weight.</summary>
    public Ancestry? Ancestry { get; set; }

    /// <summary>All that it found, for comparing back ends.</summary>
    public double[] Numbers() =>
    [
        LogLikelihood, CollapsedAt ?? -1, .. Terms, .. EffectiveParticles,
        .. Predicted, .. Filtered, .. Smoothed, .. Ancestry?.Slots ?? [],
    ];

    public void Clear()
    {
        (LogLikelihood, Error, CollapsedAt, Ancestry) = (0, null, null, null);
        foreach (double[] values in (ReadOnlySpan<double[]>)[Terms, EffectiveParticles, Predicted, Filtered, Smoothed])
        {
            Array.Fill(values, double.NaN);
        }
    }

    public void Add(int observation, double term, double effectiveParticles)
    {
        (Terms[observation], EffectiveParticles[observation]) = (term, effectiveParticles);
        LogLikelihood += term;
    }

    public void Collapse(int observation)
    {
        Add(observation, double.NegativeInfinity, 0);
        CollapsedAt = observation;
    }

    public void Fail(InputException error)
    {
        Clear();
        (LogLikelihood, Error) = (double.NaN, error);
    }
}
