using SvEir.Tests.Reference.Language;
using SvEir.Tests.Reference.Simulation;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Planning;

/// <summary>The people, by subgroup, whose latest dose was given on one day before the run.</summary>
internal sealed record PriorDoses(Dose Dose, int Day, double[] People)
{
    public static PriorDoses[] AllOf(Setup setup)
    {
        List<PriorDoses> all = [];
        foreach (Schedule schedule in setup.Schedules)
        {
            foreach (TomlTable entry in Documents.Items(schedule.Keys.Find("already")).Cast<TomlTable>())
            {
                Dose dose = schedule.Doses[(int)setup.Start.Number(entry, "doses", schedule.Doses.Count) - 1];
                int[] ago = [.. Documents.Items(entry["days_ago"]).Select(form => Math.Max(1, (int)setup.Start.Read(form).Number))];
                int days = ago[^1] - ago[0] + 1;
                Value share = setup.Start.Read(entry["share"]);
                double[] people = setup.Axes.Each(subgroup => share[subgroup] * setup.Population[subgroup] / days);
                all.AddRange(Enumerable.Range(ago[0], days).Select(daysAgo => new PriorDoses(dose, setup.FirstDay - daysAgo, people)));
            }
        }
        return [.. all];
    }

    public static double[] Total(Setup setup) => setup.Axes.Each(subgroup => setup.PriorDoses.Sum(prior => prior.People[subgroup]));

    /// <summary>Their doses from the one that is in effect, or else the first, to the latest.</summary>
    public List<PriorDoses> SinceInEffect(Setup setup)
    {
        List<PriorDoses> doses = [this];
        while (doses[0] is { Dose.Previous: { } previous } earliest && earliest.Day + earliest.Dose.OnsetDays >= setup.EarliestDay)
        {
            doses.Insert(0, new PriorDoses(previous, earliest.Day - earliest.Dose.GapDays, People));
        }
        return doses;
    }

    /// <summary>Whether they start with the last dose of a schedule that follows itself, and that will ask them.</summary>
    public bool IsUnasked(Setup setup) =>
        Dose.Schedule.Follows.Contains(Dose) && Dose.Schedule.Keys.ContainsKey("uptake") && SinceInEffect(setup).Count == 1;

    /// <summary>Those in one piece of the line. They stand at its front, evenly mixed with all the others who were dosed before.</summary>
    public double[] In(int piece, Setup setup)
    {
        Cuts pieces = setup.Line.Pieces;
        double[] front = [.. Total(setup).Zip(setup.Population, Functions.Divide)];
        double Overlap(int subgroup) => Math.Clamp(front[subgroup] - pieces.Start(subgroup, piece), 0, pieces.Width(subgroup, piece));
        return setup.Axes.Each(subgroup => People[subgroup] * Functions.Divide(Overlap(subgroup), front[subgroup]));
    }
}
