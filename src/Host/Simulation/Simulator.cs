using System.Text.Json.Nodes;
using SvEir.Host.Models;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Simulation;

/// <summary>
/// The one call that every analysis makes: evaluate these points, this many replicates each, and give these measures.
/// It uses all the back end's threads or devices, and is called from one thread at a time.
/// </summary>
internal sealed class Simulator
{
    private readonly ModelCache models;
    private readonly StepAdvice stepAdvice;

    /// <summary>Compiles and checks every policy that is to run, so that bad input is refused before any simulation.</summary>
    public Simulator(Scenario scenario, IBackend backend, IDraws? draws = null)
    {
        (Scenario, Backend, Settings, Draws) = (scenario, backend, RunSettings.Read(scenario), draws);
        Settings = Settings with { Replicates = draws?.Replicates ?? Settings.Replicates };
        models = new ModelCache(scenario, Settings.Deterministic);
        (Cautions, stepAdvice) = (new Cautions(this), new StepAdvice(this));
        Workers = new Workers(backend);

        // The first is compiled alone: threads that meet the same code for the first time only wait for one another.
        Model(new Point(Policies[0]));
        models.Prepare(Policies.Skip(1).Select(policy => new Point(policy)), Workers);
        Outcomes = [.. Policies.SelectMany(policy => Model(new Point(policy)).Outcomes)
            .GroupBy(outcome => outcome.Name)
            .Select(each => each.First() with
            {
                ByAge = each.Any(one => one.ByAge),
                Sets = each.Aggregate(Along.None, (sets, one) => sets | one.Sets),
                Certain = each.All(one => one.Certain),
            })];

        // Each policy has its exact model, which is the quickest to run.
        models.LeavesRoom = true;
    }

    public Scenario Scenario { get; }

    public IBackend Backend { get; }

    public Workers Workers { get; }

    public RunSettings Settings { get; }

    /// <summary>What each replicate has of its own besides chance; null if no input is uncertain.</summary>
    public IDraws? Draws { get; }

    /// <summary>Those named in the run, or else all; the reference first if it is among them.</summary>
    public IReadOnlyList<string> Policies => Settings.ChosenPolicies ?? Scenario.Policies;

    /// <summary>The outcomes, then the daily series.</summary>
    public IReadOnlyList<Outcome> Outcomes { get; }

    public Cautions Cautions { get; }

    /// <summary>Told how many replicates have just finished, from any thread.</summary>
    public Action<long>? Progress { get; set; }

    /// <summary>The compiled model of a point, whose values have been checked.</summary>
    public CompiledModel Model(Point point)
    {
        Overrides overrides = Scenario.OverridesOf(point);
        CompiledModel model = UncheckedModel(overrides);
        model.Check(overrides);
        return model;
    }

    /// <summary>For a caller that binds the point, which checks it.</summary>
    public CompiledModel UncheckedModel(Overrides overrides)
    {
        models.ClearIfFull();
        return models.For(overrides).Model;
    }

    /// <summary>The values at a point that do not depend on state.</summary>
    public InputValues Inputs(Point point) => new(Scenario, Scenario.OverridesOf(point));

    /// <summary>A measure by its names. The period is the scenario's last, and the ages are all, unless named.</summary>
    /// <param name="age">An age group, a group or both, as a <see cref="Subpopulation"/> is named.</param>
    public Measure Measure(string outcome, string? age, string? period, Place place)
    {
        if (Outcomes.FirstOrDefault(other => other.Name == outcome) is not { } known)
        {
            throw Spelling.Unknown(place, "outcome", outcome, Outcomes.Select(other => other.Name));
        }
        Subpopulation people = PeopleNamed(age ?? AgeGroups.All, known, place);
        return new Measure(outcome, period is null ? Scenario.Periods[^1] : Scenario.PeriodNamed(period, place), people);
    }

    public Subpopulation PeopleNamed(string name, Outcome outcome, Place place)
    {
        PopulationAxes axes = Scenario.Axes;
        (GroupChoice group, string? ages) = Subpopulation.Split(name, axes, place);
        if (axes.In(group.Sets & ~outcome.Sets).FirstOrDefault() is { } set)
        {
            throw new InputException(place, $"the outcome '{outcome.Name}' is not by {set.Name}, so it has no value for '{name}'.");
        }
        int age = ages is not null && outcome.ByAge ? axes.Each[^1].Find(ages) : -1;
        if (ages is not null && age < 0)
        {
            IEnumerable<string> groups = axes.In(outcome.Sets).SelectMany(known => known.Labels);
            string kind = outcome.Sets == Along.None ? "age group" : "age group or group";
            string[] labels = [.. outcome.ByAge ? axes.Ages.Labels : [], AgeGroups.All, .. groups];
            throw Spelling.Unknown(place, $"{kind} of {outcome.Name}", ages, labels);
        }
        return new Subpopulation(ages is null ? null : age, group);
    }

    public Manifest ManifestFor(string command, JsonObject? details = null) => new(
        command, Scenario.Name, Scenario.ToToml(), Settings.Seed, Settings.Replicates, Settings.Deterministic, Backend.Name, details ?? []);

    /// <summary>An outcome's age groups, then null for all together.</summary>
    public IEnumerable<int?> AgesOf(Outcome outcome) =>
        Enumerable.Range(0, outcome.ByAge ? Scenario.Ages.Count : 0).Cast<int?>().Append(null);

    /// <summary>An outcome's ages in each combination of its groups, with the totals of each; everyone comes last.</summary>
    public IEnumerable<Subpopulation> PeopleOf(Outcome outcome) =>
        Scenario.Axes.Choices(outcome.Sets).SelectMany(group => AgesOf(outcome).Select(age => new Subpopulation(age, group)));

    /// <summary>Evaluates a job of any size, a slice at a time. The points of a group are always in the same slice.</summary>
    public IEnumerable<(Slice Slice, Evaluation Values)> Stream(
        IEnumerable<IReadOnlyList<Point>> groups, int replicates, IReadOnlyList<Measure> measures)
    {
        foreach (Slice slice in Slice.Cut(groups, replicates, measures.Count, () => Backend.WantedLanes))
        {
            yield return (slice, Evaluate(slice.Points, slice.Replicates, measures));
        }
    }

    /// <summary>
    /// A point that is invalid is noted in <see cref="Evaluation.Errors"/> and does not stop the others. The result holds
    /// points x replicates x measures numbers, which the caller keeps within bounds. Pass the same list of measures each time
    /// to reuse the step programs.
    /// </summary>
    /// <param name="spent">An earlier result whose memory may be used again.</param>
    public Evaluation Evaluate(IReadOnlyList<Point> points, int replicates, IReadOnlyList<Measure> measures, Evaluation? spent = null) =>
        Draws is null
            ? EvaluateAsGiven(points, replicates, measures, spent)
            : new DrawnRuns(this, Draws).Evaluate(points, replicates, measures, spent);

    /// <summary>As <see cref="Evaluate"/>, but with no <see cref="Draws"/> put in.</summary>
    public Evaluation EvaluateAsGiven(
        IReadOnlyList<Point> points, int replicates, IReadOnlyList<Measure> measures, Evaluation? spent = null)
    {
        Evaluation evaluation = Simulate(points, replicates, measures, spent);
        Heed(evaluation, points, measures);
        return evaluation;
    }

    /// <summary>Turns what a simulation has noted into errors and cautions.</summary>
    public void Heed(Evaluation evaluation, IReadOnlyList<Point> points, IReadOnlyList<Measure> measures)
    {
        HeedAlarms(evaluation, points, measures);
        evaluation.BlankFailedPoints();
        if (points.Count > 0 && evaluation.Errors[0] is null)
        {
            Cautions.SeeSettings(points[0]);
        }
    }

    /// <summary>As <see cref="Evaluate"/>, but with the alarms only noted.</summary>
    public Evaluation Simulate(IReadOnlyList<Point> points, int replicates, IReadOnlyList<Measure> measures, Evaluation? spent = null) =>
        new Batcher(this, models, points, measures).Run(replicates, spent);

    /// <summary>Turns each point's first alarm that refuses into its error, and those of the other points into warnings.</summary>
    private void HeedAlarms(Evaluation evaluation, IReadOnlyList<Point> points, IReadOnlyList<Measure> measures)
    {
        List<(int Point, Alarm Alarm)> tooLong = [];
        foreach (int index in evaluation.Alarmed)
        {
            Alarm[] alarms = [.. evaluation.AlarmsOf(index)];
            if (alarms.Where(alarm => alarm.Guard.Refuses).ToArray() is not [Alarm refusal, ..])
            {
                Array.ForEach(alarms, alarm => Cautions.Warn(alarm, points[index]));
            }
            else if (refusal.Guard.IsStepLength)
            {
                tooLong.Add((index, refusal));
            }
            else
            {
                evaluation.Errors[index] = new InputException(refusal.Message(Scenario, refusal.Guard.Remedy));
            }
        }
        string[] remedies = stepAdvice.For([.. tooLong.Select(failure => points[failure.Point])], measures);
        foreach (((int index, Alarm alarm), string remedy) in tooLong.Zip(remedies))
        {
            evaluation.Errors[index] = new InputException(alarm.Message(Scenario, remedy));
        }
    }
}
