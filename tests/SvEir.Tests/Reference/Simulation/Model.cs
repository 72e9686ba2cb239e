using SvEir.Tests.Reference.Language;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Simulation;

/// <summary>The compartments, strata and flows, and where the time since a dose goes on.</summary>
internal sealed class Model
{
    private readonly Dictionary<string, string?> across;

    public Model(Setup setup)
    {
        TomlTable file = setup.File;
        across = file.Members("compartments").ToDictionary(member => member.Name, member => member.Keys.Find("across") as string);
        Flows = setup.Flows;
        Stays = across.Keys.ToDictionary(name => name, name => Flows.SingleOrDefault(flow => flow.IsStay && flow.Sources.Contains(name)));
        foreach ((string name, TomlTable keys) in file.Members("strata"))
        {
            var defaults = new Level("unvaccinated", keys.Table("properties").ToDictionary());
            if (keys.ContainsKey("doses_move"))
            {
                DoseStratum = name;
                Unvaccinated = defaults;
                DosesMove = keys.Words("doses_move");
                Strata[name] = [defaults, .. setup.Schedules.SelectMany(schedule => schedule.Levels)];
            }
            else
            {
                Strata[name] = [.. keys.Members("levels").Select(level => new Level(level.Name, defaults.PropertiesWith(level.Keys)))];
            }
        }

        string[] split = [.. across.Keys.Where(IsAcrossDoses)];
        bool Asks(string name) => DosesMove.Contains(name) || file.Table("compartments").Table(name).Find("keeps_time") is true;
        string[] keepers = [.. split.Where(name => Asks(name) || ReachedFrom(name).Contains(name))];
        KeepsTime = [.. split.Where(name => keepers.Contains(name) || ReachedFrom(name).Overlaps(keepers))];
        FollowsCohorts = KeepsTime.Any(PeopleMoveIn);
    }

    public Flow[] Flows { get; }

    /// <summary>By compartment, its flow with stages or of fixed length, or null.</summary>
    public Dictionary<string, Flow?> Stays { get; }

    public Dictionary<string, Level[]> Strata { get; } = [];

    public string? DoseStratum { get; }

    public Level? Unvaccinated { get; }

    public string[] DosesMove { get; } = [];

    public HashSet<string> KeepsTime { get; }

    /// <summary>If not, people whose second dose of a plain schedule is overdue form one pool.</summary>
    public bool FollowsCohorts { get; }

    public Level[] LevelsOf(string compartment) => across[compartment] is { } stratum ? Strata[stratum] : [Level.None];

    private bool IsAcrossDoses(string compartment) => DoseStratum is not null && across[compartment] == DoseStratum;

    private IEnumerable<Flow> FlowsOutOf(string compartment) => Flows.Where(flow => flow.Sources.Contains(compartment));

    /// <summary>The compartments across the doses' stratum that one flow leads to.</summary>
    private IEnumerable<string> NextAfter(string compartment) =>
        from flow in FlowsOutOf(compartment)
        from next in flow.Branches.Select(branch => branch.Compartment).OfType<string>()
        where IsAcrossDoses(next) && (next != compartment || !flow.KeepsPlace)
        select next;

    private HashSet<string> ReachedFrom(string compartment)
    {
        HashSet<string> reached = [.. NextAfter(compartment)];
        for (int round = 0; round < across.Count; round++)
        {
            reached = [.. reached, .. reached.SelectMany(NextAfter)];
        }
        return reached;
    }

    private bool PeopleMoveIn(string compartment) =>
        Stays[compartment] is not null
        || FlowsOutOf(compartment).Any(flow => flow.ToLevel is null && LeadsWhereTimeIsKept(flow, compartment));

    private bool LeadsWhereTimeIsKept(Flow flow, string source) =>
        flow.Branches.Any(branch => flow.Destination(source, branch.Compartment) is { } next && KeepsTime.Contains(next));
}
