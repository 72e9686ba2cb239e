using SvEir.Tests.Reference.Language;
using Tomlyn.Model;

namespace SvEir.Tests.Reference.Simulation;

internal sealed class Flow
{
    private static readonly string[] Kinds = ["rate", "mean_days", "chance", "after_days", "people"];

    public Flow(Setup setup, string name, TomlTable keys)
    {
        Name = name;
        Sources = keys.Find("from") is "all" ? [.. setup.File.Table("compartments").Keys] : keys.Words("from");
        Kind = Kinds.Single(keys.ContainsKey);
        Amount = keys[Kind];
        Stages = (int)setup.Start.Number(keys, "stages", 1);
        FromLevel = keys.Find("from_level") as string;
        ToLevel = keys.Find("to_level") as string;
        Ages = keys.ContainsKey("to_age");
        Branches = keys.Find("to") switch
        {
            string compartment => [(compartment, "rest")],
            TomlTable branches => [.. branches.Select(branch => ((string?)branch.Key, branch.Value))],
            _ => [(null, "rest")],
        };
    }

    public string Name { get; }

    public string[] Sources { get; }

    /// <summary>The key that gives the amount.</summary>
    public string Kind { get; }

    public object Amount { get; }

    public int Stages { get; }

    public string? FromLevel { get; }

    public string? ToLevel { get; }

    public bool Ages { get; }

    /// <summary>The compartment is null if the flow names none.</summary>
    public (string? Compartment, object Share)[] Branches { get; }

    public bool IsStepped => Kind is "rate" or "mean_days" or "chance";

    /// <summary>Whether it is the stay of its sources, by stages or of fixed length.</summary>
    public bool IsStay => Stages > 1 || Kind == "after_days";

    public bool ChangesAgeOrLevel => Ages || ToLevel is not null;

    /// <summary>Whether the people whom it leaves in their compartment only change age or level, and do not leave and come back.</summary>
    public bool KeepsPlace => ChangesAgeOrLevel && !IsStay;

    /// <summary>For a flow that is stepped: the rate at which each of its stages is left.</summary>
    public Value Rate(Scope scope)
    {
        double h = scope.Setup.StepDays;
        return scope.Read(Amount).Map(amount => Kind switch
        {
            "rate" => Stages * amount,
            "mean_days" => Functions.Divide(Stages, amount),
            _ when scope.Setup.Scheme == "euler" => (1 - Math.Pow(1 - amount, h)) / h,
            _ => -Math.Log(1 - amount),
        });
    }

    /// <summary>Where a branch leads from a compartment; null is out of the population.</summary>
    public string? Destination(string? source, string? branch) => branch ?? (ChangesAgeOrLevel ? source : null);
}
