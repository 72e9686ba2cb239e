using System.Diagnostics;

namespace SvEir.Cli.Terminal;

/// <summary>
/// Shows long work on standard error: a bar on a terminal, and a line now and then in a log. Work that ends quickly shows nothing.
/// </summary>
internal sealed class ProgressBar(string label, double total) : IDisposable
{
    private const int Width = 30;

    private static readonly bool OnTerminal = !Console.IsErrorRedirected;
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(OnTerminal ? 0.2 : 10);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private TimeSpan next = TimeSpan.FromSeconds(OnTerminal ? 0.7 : 5);
    private double done;
    private int shown;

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
            string line = $"{label} [{bar}] {100 * share,3:0}%, {Duration(left)} left";
            Console.Error.Write(OnTerminal ? $"\r{line.PadRight(shown)}" : $"{line}\n");
            shown = OnTerminal ? line.Length : 0;
        }
    }

    public static string Duration(double seconds) =>
        seconds < 90 ? $"{Math.Ceiling(seconds)} s" : seconds < 5400 ? $"{seconds / 60:0} min" : $"{seconds / 3600:N1} h";

    public void Dispose() => Console.Error.Write(shown > 0 ? $"\r{new string(' ', shown)}\r" : "");
}
