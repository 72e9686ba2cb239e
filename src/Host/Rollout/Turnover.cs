namespace SvEir.Host.Rollout;

/// <summary>Births, ageing and deaths. Each array is by age, and by day first if it varies by day.</summary>
/// <param name="LifeCourse">The age groups of one group, which lie in a row.</param>
/// <param name="FirstDay">Nothing happens before it.</param>
/// <param name="Staying">The share who neither age nor die in a day.</param>
/// <param name="Older">The share who move to the next age group.</param>
internal sealed record Turnover(int Ages, int LifeCourse, int FirstDay, double[] Births, double[] Staying, double[] Older)
{
    public ReadOnlySpan<double> BirthsOn(int day) => On(day, Births);

    public ReadOnlySpan<double> StayingOn(int day) => On(day, Staying);

    public ReadOnlySpan<double> OlderOn(int day) => On(day, Older);

    private ReadOnlySpan<double> On(int day, double[] values) => values.Length == Ages ? values : values.AsSpan(day * Ages, Ages);
}
