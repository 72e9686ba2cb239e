using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Simulation;

/// <summary>Steps through which each lane keeps one replicate's random numbers. A run with no <see cref="Past"/> is one leg.</summary>
internal readonly record struct Leg(int FirstStep, int EndStep, Seed Seed)
{
    /// <summary>The step that runs a program's set-up.</summary>
    public const int SetUp = -1;

    public static Seed SeedOf(long seed) => new((int)seed, (int)(seed >> 32));

    /// <summary>Those of the points' past, as far as the program goes, and then one with the run's own seed.</summary>
    public static Leg[] Of(StepProgram program, Seed seed, ReadOnlySpan<BatchPoint> points)
    {
        Past? past = points[0].Point.Past;
        foreach (BatchPoint member in points)
        {
            if (member.Point.Past?.LastDays != past?.LastDays || (past is not null && program.Deterministic))
            {
                throw new InvalidOperationException("Points that run together need pasts from one fit, and a stochastic run.");
            }
        }

        List<Leg> legs = [];
        int step = SetUp;
        for (int leg = 0; leg < past?.LastDays.Length && step < program.Steps; leg++)
        {
            int end = Math.Min(program.Sections.LeadInDays + past.LastDays[leg] + 1, program.Steps);
            legs.Add(new Leg(step, end, SeedOf(past.Seed)));
            step = end;
        }
        if (step < program.Steps)
        {
            legs.Add(new Leg(step, program.Steps, seed));
        }
        return [.. legs];
    }
}
