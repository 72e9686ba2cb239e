using SvEir.Host.Models.Graphs;

namespace SvEir.Host.Models;

/// <summary>
/// The whole numbers that a structure knows only within a range. A sweep over a dose gap then needs a model for each range, and
/// not for each day.
/// </summary>
internal sealed class Leeway
{
    private readonly List<(HostNode Value, int Least, int Most)> ranges = [];

    /// <summary>False builds the structure from exact values, which gives the kernel the least work.</summary>
    public bool IsWanted { get; set; }

    public bool IsUsed => ranges.Count > 0;

    /// <summary>Whether the structure should leave room for other values of this one.</summary>
    public bool IsWantedFor(HostNode value) => IsWanted && value.Varies != Varies.Never;

    /// <summary>Notes that the structure holds only while a value is from one number to another.</summary>
    public void Confine(HostNode value, int least, int most) => ranges.Add((value, least, most));

    public bool Holds(HostValues values)
    {
        foreach ((HostNode value, int least, int most) in ranges)
        {
            double number = values[value][0];
            if (number < least || number > most)
            {
                return false;
            }
        }
        return true;
    }
}
