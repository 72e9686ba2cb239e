namespace SvEir.Host.Analyses.Optimization;

/// <summary>A way to choose which positions a <see cref="TrialLog"/> tries.</summary>
internal interface ISearchMethod
{
    /// <summary>The best trial so far, or the front of two objectives.</summary>
    List<Trial> Front { get; }

    /// <summary>Goes on from the best of the log. False if it reached the log's limit before it had stopped improving.</summary>
    bool Run();
}
