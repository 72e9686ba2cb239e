using SvEir.Host.Models;

namespace SvEir.Host.Backends.Gpu;

/// <summary>Cuts a run into launches that cover many steps and yet stay far below a display's watchdog.</summary>
internal static class Pacing
{
    /// <summary>Days cost more as an epidemic spreads, so one launch says only so much about the next.</summary>
    private const int MostGrowth = 4, MostSteps = 128;

    /// <param name="launch">Runs the steps from the first up to the second, and says how long that took.</param>
    public static void Run(StepProgram program, int firstStep, int endStep, TimeSpan aim, Func<int, int, TimeSpan> launch)
    {
        // The set-up, the lead-in and the days cost differently, so each starts again from one step.
        int step = firstStep;
        foreach (int end in (int[])[0, Math.Min(program.Sections.LeadInDays, endStep), endStep])
        {
            for (int count = 1; step < end;)
            {
                count = Math.Min(count, end - step);
                TimeSpan taken = launch(step, step + count);
                step += count;
                double fitting = count * (aim.Ticks / (taken.Ticks + 1.0));
                count = (int)Math.Clamp(fitting, 1, Math.Min(MostGrowth * count, MostSteps));
            }
        }
    }
}
