namespace SvEir.Host.Inputs;

/// <summary>The ages from <paramref name="From"/> up to, but not including, <paramref name="Until"/>.</summary>
internal readonly record struct AgeBand(int From, int Until)
{
    /// <summary>The upper limit of a band such as 75+.</summary>
    public const int Open = int.MaxValue;

    public bool Contains(AgeBand other) => From <= other.From && other.Until <= Until;

    public bool Overlaps(AgeBand other) => From < other.Until && other.From < Until;

    public override string ToString() => Until == Open ? $"{From}+" : Until == From + 1 ? $"{From}" : $"{From}-{Until - 1}";
}
