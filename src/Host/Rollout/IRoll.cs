namespace SvEir.Host.Rollout;

/// <summary>Who is waiting for each dose. It writes into the plan the people to whom the planner gives one.</summary>
internal interface IRoll
{
    /// <summary>Nobody had a dose before this day.</summary>
    int EarliestDay { get; }

    void BeginDay(int day);

    void EndDay(int day);

    /// <summary>Whether anyone in the queues that a schedule serves can start it.</summary>
    bool AnyoneWaits(int schedule);

    /// <summary>Whether a schedule must still wait for other tiers to be served.</summary>
    bool HoldsBack(int schedule);

    /// <summary>For each member of a queue, the people who can start a schedule; or nothing, if the total is 0.</summary>
    /// <remarks>It holds until the next call.</remarks>
    ReadOnlySpan<long> Waiting(int schedule, int queue, out long total);

    /// <param name="people">For each member of the queue; some or all of <see cref="Waiting"/>.</param>
    void GiveFirstDoses(int schedule, int queue, int day, ReadOnlySpan<long> people);

    /// <summary>Gives a second or later dose to those who had the one before on some day, as far as the stock goes.</summary>
    /// <param name="affordable">The people for whom there are doses.</param>
    (double People, bool AreAll) GiveLaterDoses(int dose, int dosedOn, int day, double affordable);
}
