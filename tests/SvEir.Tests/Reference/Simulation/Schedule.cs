using SvEir.Tests.Reference.Language;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Simulation;

internal sealed class Schedule
{
    private readonly Setup setup;
    private readonly int waitDays;

    public Schedule(Setup setup, string name, TomlTable keys)
    {
        this.setup = setup;
        Name = name;
        Keys = keys;
        Scope scope = setup.Start;
        waitDays = (int)scope.Number(keys, "wait_days", 0);
        Uptake = scope.BySubgroup(keys.Find("uptake") ?? 1.0);
        Take = scope.BySubgroup(keys.Find("take") ?? 1.0);

        TomlTable stratum = setup.File.Members("strata").Single(member => member.Keys.ContainsKey("doses_move")).Keys;
        Unprotected = new Level($"{name}/unprotected", stratum.Table("properties").ToDictionary());
        AddDose("first", scope.Number(keys, "dose_size", 1), 0, keys["first_dose"]);
        if (keys.Find("second_dose") is { } second)
        {
            AddDose("second", scope.Number(keys, "second_dose_size", First.Size), scope.Number(keys, "gap_days"), second);
        }
        foreach (TomlTable later in Documents.Items(keys.Find("later_doses")).Cast<TomlTable>())
        {
            double size = scope.Number(later, "dose_size", Last.Size);
            AddDose($"dose-{Doses.Count + 1}", size, scope.Number(later, "gap_days"), later["phases"]);
        }
        if (First.OnsetDays > 0)
        {
            First.Phases.Insert(0, new Level($"{name}/first/0", Unprotected.Properties) { Dose = First });
        }
        Overdue = new Level($"{name}/overdue", Unprotected.Properties) { Dose = First, IsOverdue = true };
    }

    public string Name { get; }

    public TomlTable Keys { get; }

    public List<Dose> Doses { get; } = [];

    public Dose First => Doses[0];

    public Dose Last => Doses[^1];

    /// <summary>The rank below which people accept it, if they are asked.</summary>
    public double[] Uptake { get; }

    public double[] Take { get; }

    public Level Unprotected { get; }

    /// <summary>Used only if it is plain, and its cohorts are not followed.</summary>
    public Level Overdue { get; }

    /// <summary>Empty for the rollout's own supply.</summary>
    public string Stock => Keys.Find("stock") as string ?? "";

    /// <summary>The doses that people must have had last, in the order written. Null stands for none.</summary>
    public Dose?[] Follows => field ??=
    [
        .. Keys.Words("follows").DefaultIfEmpty("unvaccinated")
            .Select(name => setup.Schedules.SingleOrDefault(schedule => schedule.Name == name)?.Last),
    ];

    public bool IsPlain => Follows is [null] && Doses.Count <= 2 && !Keys.ContainsKey("already") && !setup.Demography.IsFollowed;

    public IEnumerable<Level> Levels
    {
        get
        {
            IEnumerable<Level> levels = Doses.SelectMany(dose => dose.Phases);
            levels = Doses.Count == 2 && IsPlain ? levels.Append(Overdue) : levels;
            return Keys.ContainsKey("take") ? levels.Append(Unprotected) : levels;
        }
    }

    /// <summary>The fewest days from a dose that it follows to its own first.</summary>
    public int WaitAfter(Dose last) => Math.Max(Math.Max(1, waitDays), last.OnsetDays + 1 - First.OnsetDays);

    private void AddDose(string label, double size, double gapDays, object phases)
    {
        Level previous = Doses.Count == 0 ? Unprotected : Last.Phases[^1];
        var dose = new Dose(this, Doses.Count + 1, size, (int)gapDays);
        foreach (TomlTable phase in Documents.Items(phases).Cast<TomlTable>())
        {
            int days = (int)setup.Start.Number(phase, "after_days");
            previous = new Level($"{Name}/{label}/{days}", previous.PropertiesWith(phase)) { Dose = dose, AfterDays = days };
            dose.Phases.Add(previous);
        }
        dose.OnsetDays = dose.Phases[0].AfterDays;
        Doses.Add(dose);
    }
}
