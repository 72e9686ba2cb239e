namespace SvEir.Host.Rollout;

/// <summary>Who is waiting for each dose. It writes into the plan the people to whom the planner gives one.</summary>
internal abstract class Roll
{
    /// <summary>Nobody had a dose before this day.</summary>
    public virtual int EarliestDay => 0;

    public virtual void BeginDay(int day)
    {
    }

    public virtual void EndDay(int day)
    {
    }

    /// <summary>Whether anyone in the queues that a schedule serves can start it.</summary>
    public abstract bool AnyoneWaits(int schedule);

    /// <summary>Whether a schedule must still wait for other tiers to be served.</summary>
    public abstract bool HoldsBack(int schedule);

    /// <summary>For each member of a queue, the people who can start a schedule. It holds until the next call.</summary>
    public abstract ReadOnlySpan<long> Waiting(int schedule, int queue, out long total);

    /// <param name="people">For each member of the queue; some or all of <see cref="Waiting"/>.</param>
    public abstract void GiveFirstDoses(int schedule, int queue, int day, ReadOnlySpan<long> people);

    /// <summary>Gives a second or later dose to those who had the one before on some day, as far as the stock goes.</summary>
    /// <param name="affordable">The people for whom there are doses.</param>
    public abstract (double People, bool AreAll) GiveLaterDoses(int dose, int dosedOn, int day, double affordable);
}
