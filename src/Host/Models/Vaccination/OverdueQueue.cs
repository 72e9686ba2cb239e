using System.Numerics;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Models.Language;

namespace SvEir.Host.Models.Vaccination;

/// <summary>
/// Which daily cohorts of a schedule have their second dose take effect on each day. They are served in turn, so two numbers
/// say it all: how late the oldest cohort is that is still waiting at night, and the share of it that was served.
/// </summary>
internal sealed class OverdueQueue
{
    /// <param name="delay">The days from a second dose to its effect.</param>
    public OverdueQueue(Graph graph, Schedule schedule, int delay)
    {
        var ages = new AgeMaths(graph);
        Node[] inputs = [.. schedule.Doses.Select(dose => ages.Total(dose.People)), schedule.Doses[1].Gap];
        DaysLate = graph.Host(null, Shape.Single, Varies.ByDay, inputs, x => Serve(x[0], x[1], (int)x[2][0], delay).DaysLate);
        ShareServed = graph.Host(null, Shape.Single, Varies.ByDay, inputs, x => Serve(x[0], x[1], (int)x[2][0], delay).ShareServed);

        // Rounded up, so that points with like plans share one structure.
        LongestWait = graph.HostVarying(null, Shape.Single, Varies.ByPoint, inputs, (_, x, result) =>
            result[0] = BitOperations.RoundUpToPowerOf2((uint)Serve(x[0], x[1], (int)x[2][0], delay).LongestWait));
    }

    /// <summary>By day. Every cohort that is later than this is served whole.</summary>
    public HostNode DaysLate { get; }

    public HostNode ShareServed { get; }

    /// <summary>At least the most days by which a second dose that takes effect is late.</summary>
    public HostNode LongestWait { get; }

    private static (double[] DaysLate, double[] ShareServed, int LongestWait) Serve(double[] first, double[] second, int gap, int delay)
    {
        double[] waiting = [.. first];
        double[] daysLate = new double[first.Length];
        double[] shareServed = [.. first.Select(_ => 1.0)];
        int longestWait = 0, oldest = 0;
        for (int day = gap; day + delay < first.Length; day++)
        {
            double doses = second[day];
            for (; oldest <= day - gap; oldest++)
            {
                int late = day - gap - oldest;
                double served = Math.Min(doses, waiting[oldest]);
                if (served > 0)
                {
                    longestWait = Math.Max(longestWait, late);
                }
                if (served < waiting[oldest])
                {
                    (daysLate[day + delay], shareServed[day + delay]) = (late, served / waiting[oldest]);
                    waiting[oldest] -= served;
                    break;
                }
                doses -= served;
            }
        }
        return (daysLate, shareServed, longestWait);
    }
}
