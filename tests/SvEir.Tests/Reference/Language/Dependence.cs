using SvEir.Tests.Reference.Planning;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference.Language;

/// <summary>What can be told of an expression without working it out.</summary>
internal static class Dependence
{
    private static readonly string[] OfTheRun = ["lag", "sum_over", "at_start", "at_end", "current"];

    /// <summary>Whether it reads the state, or rests on its own past.</summary>
    public static bool NeedsTheRun(this Setup setup, Syntax syntax) =>
        setup.PartsOf(syntax, []).Any(part => setup.ReadsState(part) || setup.RestsOnItself(part));

    /// <summary>Whether the planner can know a flow's amount.</summary>
    public static bool IsKnownToThePlanner(this Setup setup, object amount)
    {
        IEnumerable<string> properties = setup.File.Members("strata").SelectMany(stratum => stratum.Keys.Table("properties").Keys);
        bool IsOfPlanOrLevel(Syntax part) => part is Name name && (Plan.Counts(name.Text) || properties.Contains(name.Text));
        bool IsUnknown(Syntax part) => IsOfPlanOrLevel(part) || setup.ReadsState(part) || setup.RestsOnItself(part);
        return amount is not string text || !setup.PartsOf(Parser.Parse(text), []).Any(IsUnknown);
    }

    /// <summary>The axes of what a look back will give later. A variable that looks back at itself has those of the rest of it.</summary>
    public static By AxesOf(this Scope scope, Syntax syntax, string[] enclosing)
    {
        By OfAll(IEnumerable<By> parts) => parts.Aggregate(By.Nothing, (all, part) => all | part);
        return syntax switch
        {
            Literal => By.Nothing,
            Name name when enclosing.Contains(name.Text) => By.Nothing,
            Name name when scope.Setup.Formula(name.Text) is { } formula => scope.AxesOf(Parser.Parse(formula), [.. enclosing, name.Text]),
            Name name when scope.Setup.IsCounted(name.Text) => By.Everything,
            Name name => scope.Named(name.Text).By,
            Call { Function: "total" or "largest" } => scope.TotalsWithin,
            Call { Function: "spectral_radius" } => By.Nothing,
            Call { Function: "total_in" or "largest_in" } call => scope.AxesNamedIn(call),
            Call { Function: "shortfall" or "shared_out" } => By.Everything,
            Call { Function: "pyramid" or "plausible_contacts" } => By.Age,
            Call { Function: "mix" } call => By.Age | scope.AxesOf(call.Arguments[0], enclosing) | scope.Setup.Mixing.Sets,
            Call { Function: "sum_over", Arguments: [Name stratum, Syntax term] } =>
                OfAll(scope.Setup.Model.Strata[stratum.Text].Select(level => scope.Inside(level).AxesOf(term, enclosing))),
            _ => OfAll(((Call)syntax).Arguments.Select(argument => scope.AxesOf(argument, enclosing))),
        };
    }

    /// <summary>Those that all but its last argument name.</summary>
    public static By AxesNamedIn(this Scope scope, Call call) =>
        call.Arguments[..^1].Cast<Name>().Aggregate(By.Nothing, (all, name) => all | scope.Axes[name.Text].By);

    private static bool ReadsState(this Setup setup, Syntax part) =>
        (part is Name name && setup.IsCounted(name.Text)) || (part is Call call && OfTheRun.Contains(call.Function));

    private static bool RestsOnItself(this Setup setup, Syntax part) =>
        part is Name name && setup.Formula(name.Text) is { } formula && setup.PartsOf(Parser.Parse(formula), []).Contains(name);

    /// <summary>The expression and all within it, through the variables and outcomes that it names.</summary>
    private static IEnumerable<Syntax> PartsOf(this Setup setup, Syntax syntax, string[] enclosing)
    {
        IEnumerable<Syntax> within = syntax switch
        {
            Call call => call.Arguments.SelectMany(argument => setup.PartsOf(argument, enclosing)),
            Name name when !enclosing.Contains(name.Text) && setup.Formula(name.Text) is { } formula =>
                setup.PartsOf(Parser.Parse(formula), [.. enclosing, name.Text]),
            _ => [],
        };
        return within.Prepend(syntax);
    }
}
