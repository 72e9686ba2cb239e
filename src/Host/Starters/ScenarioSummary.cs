using SvEir.Host.Analyses.Run;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models;
using SvEir.Host.Reports;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Text;

namespace SvEir.Host.Starters;

/// <summary>What was understood of a scenario, as tables to check against what was meant.</summary>
internal sealed class ScenarioSummary(Simulator simulator)
{
    /// <summary>A model's parameter of this name is shown over time, and its series of the other on the first day.</summary>
    private const string Rt = "rt", EffectiveRt = "effective_rt";

    private const int MostColumns = 9, MostChanges = 12;

    private Scenario Scenario => simulator.Scenario;

    private InputValues Inputs { get; } = simulator.Inputs(new Point(simulator.Policies[0]));

    public IEnumerable<ReportTable> Tables()
    {
        List<ReportTable> tables =
            [new("The run", ["what", "understood as"], [.. Facts().Select(fact => (string[])[fact.What, fact.Value])]), People()];
        tables.AddRange(new GroupSummary(Scenario.Axes, Inputs, simulator.Policies[0], simulator.Outcomes).Tables());
        var doses = new DoseReport(simulator, simulator.Policies);
        if (doses.HasDetail)
        {
            tables.AddRange(doses.Tables());
        }
        else if (Inputs.FirstDoses().Count > 0)
        {
            string[] columns = ["policy", "delivered", "first doses", "second doses", "doses given", "unused"];
            tables.Add(new ReportTable("Doses", columns, [.. simulator.Policies.Select(DosesUnder)]));
        }
        return [.. tables, .. new Assumptions(simulator.ManifestFor("check"), null).Tables()];
    }

    private static InputValue Value(InputValues inputs, string expression) => inputs.Of(new TextEntry(expression, new Place("check")));

    private IEnumerable<(string What, string Value)> Facts()
    {
        (CompiledModel model, Calendar calendar, RunSettings settings) =
            (simulator.Model(new Point(simulator.Policies[0])), Scenario.Calendar, simulator.Settings);
        yield return ("days", $"{calendar.NameOf(0)} to {calendar.NameOf(calendar.Days - 1)} ({calendar.Days:N0})");
        yield return ("replicates", settings.Deterministic ? "one, deterministic" : $"{settings.Replicates:N0}, from seed {settings.Seed}");
        yield return ("stepping", $"{model.Scheme.Name}, {model.Scheme.StepsPerDay} a day");
        yield return ("compartments", $"{model.Structure.Compartments.Count}, in {model.Structure.Cells.Count()} cells for each age group");
        yield return ("outcomes",
            Spelling.List([.. simulator.Outcomes.Where(outcome => !outcome.DailyOnly).Select(outcome => outcome.Name)]));
        yield return ("periods", Spelling.List([.. Scenario.Periods.Select(period => period.Name)]));
        yield return ("reference policy", Scenario.Reference);
        if (Scenario.Parameters.ContainsKey(Rt) && !Inputs.IsWord(Rt) && Value(Inputs, Rt) is { ByAge: false, IsMatrix: false } rt)
        {
            yield return ("Rt", Changes([.. rt.Numbers.TakeLast(calendar.Days)]));
        }
        if (model.Outcomes.Any(outcome => outcome.Name == EffectiveRt))
        {
            Evaluation first =
                simulator.Evaluate([new Point(simulator.Policies[0])], 1, [new Measure(EffectiveRt, null, new Period("", 0, 0))]);
            yield return ("Rt with immunity", $"{Figures.Readable(first.ThrowIfAnyFailed()[0, 0][0])} on {calendar.NameOf(0)}");
        }
    }

    /// <summary>Each value with its first day; or only their range, if they are many.</summary>
    private string Changes(double[] byDay)
    {
        int[] days = [.. Enumerable.Range(0, byDay.Length).Where(day => day == 0 || byDay[day] != byDay[day - 1])];
        if (days.Length > MostChanges)
        {
            return $"{Figures.Readable(byDay.Min())} to {Figures.Readable(byDay.Max())}";
        }
        return string.Join(", ", days.Select(day => $"{Figures.Readable(byDay[day])} from {Scenario.Calendar.NameOf(day)}"));
    }

    private ReportTable People()
    {
        IReadOnlyList<string> ages = Scenario.Ages.Labels;
        double[] people = Scenario.Axes.SumByAge(Inputs.Population);
        List<string[]> rows = [.. ages.Select((age, i) => (string[])[age, Figures.Readable(people[i])])];
        rows.Add([AgeGroups.All, Figures.Readable(people.Sum())]);
        if (!Scenario.Parameters.ContainsKey(Parameter.Contacts) || Value(Inputs, Parameter.Contacts) is not { IsMatrix: true } matrix)
        {
            return new ReportTable("Population", ["ages", "people"], rows);
        }

        double[][] contacts = [.. matrix.Numbers.Chunk(ages.Count).Take(ages.Count)];
        double MeanWith(int contacted) => people.Select((count, age) => count * contacts[age][contacted]).Sum() / people.Sum();
        double[] ofAnyone = [.. Enumerable.Range(0, ages.Count).Select(MeanWith)];

        // With many groups the youngest and oldest columns are enough to show which way round the matrix is.
        int[] shown = ages.Count <= MostColumns ? [.. Enumerable.Range(0, ages.Count)] : [0, ages.Count - 1];
        string[] WithContacts(string[] row, double[] made) =>
            [.. row, Figures.Readable(made.Sum()), .. shown.Select(age => Figures.Readable(made[age]))];
        return new ReportTable(
            "Population and contacts: a row is the person making the contacts, a column the people contacted",
            ["ages", "people", "contacts", .. shown.Select(age => $"with {ages[age]}")],
            [.. rows.Zip(contacts.Append(ofAnyone), WithContacts)]);
    }

    private string[] DosesUnder(string policy)
    {
        InputValues inputs = simulator.Inputs(new Point(policy));
        double Total(string name) => Value(inputs, name).Numbers.Sum();
        double given = Total("doses_given"), unused = Value(inputs, "doses_unused").Numbers[^1];
        double[] doses = [given + unused, Total("first_doses"), Total("second_doses"), given, unused];
        return [policy, .. doses.Select(Figures.Readable)];
    }
}
