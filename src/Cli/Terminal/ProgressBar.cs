using System.Diagnostics;
using SvEir.Host.Analyses;

namespace SvEir.Cli.Terminal;

/// <summary>
/// Shows long work on standard error: a bar on a terminal, events for a program, and a line now and then in a log. Work that ends
/// quickly shows nothing.
/// </summary>
internal sealed class ProgressBar : IDisposable
{
    private const int Width = 30;

    private static readonly bool IsWatched = Events.AreOn || !Console.IsErrorRedirected;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(IsWatched ? 0.2 : 10);

    private readonly Stopwatch clock = new();
    private readonly Lock gate = new();
    private TimeSpan next = TimeSpan.FromSeconds(IsWatched ? 0.7 : 5);
    private string label = "";
    private double done, total;
    private int shown;

    public void Start(string work, double units)
    {
        (label, total) = (work, units);
        clock.Start();
    }

    /// <summary>From any thread.</summary>
    public void Advance(long units)
    {
        lock (gate)
        {
            done += units;
            if (clock.Elapsed < next || done <= 0)
            {
                return;
            }
            next = clock.Elapsed + Interval;
            double share = Math.Min(done / total, 1), left = clock.Elapsed.TotalSeconds * (1 - share) / share;
            string bar = new string('#', (int)(share * Width)).PadRight(Width, '.');
            string line = $"{label} [{bar}] {100 * share,3:0}%, {Wording.Duration(left)} left";
            if (Events.AreOn)
            {
                Events.Progress(share, line);
                return;
            }
            Console.Error.Write(IsWatched ? $"\r{line.PadRight(shown)}" : $"{line}\n");
            shown = IsWatched ? line.Length : 0;
        }
    }

    public void Dispose()
    {
        if (shown > 0)
        {
            Console.Error.Write($"\r{new string(' ', shown)}\r");
        }
    }
}
