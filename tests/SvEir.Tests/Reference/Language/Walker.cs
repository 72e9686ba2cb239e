using SvEir.Tests.Reference.Planning;
using SvEir.Tests.Reference.Simulation;

namespace SvEir.Tests.Reference.Language;

/// <summary>
/// Works out an expression by walking it. Only parameters and other days' values are remembered, the latter under their whole scope, so
/// no value depends on its first use.
/// </summary>
internal static class Walker
{
    private const double Never = 1_000_000;

    public static Value Walk(this Scope scope, Syntax syntax) => syntax switch
    {
        Literal literal => literal.Value,
        Name name => scope.Named(name.Text),
        _ => scope.Called((Call)syntax),
    };

    public static Value Named(this Scope scope, string name)
    {
        Setup setup = scope.Setup;
        if (setup.ParameterOn(scope.Day, name) is { } parameter)
        {
            return parameter;
        }
        if (setup.File.Table("variables").Find(name) is { } variable)
        {
            return scope.Read(variable);
        }
        if (setup.File.Table("compartments").ContainsKey(name))
        {
            return scope.Moment!.People.Read(name, scope.CountsOf);
        }
        if (setup.File.Table("flows").ContainsKey(name.Split('.')[0]))
        {
            return scope.Moment!.Flows(name).Read(name, scope.CountsOf);
        }
        if (scope.PropertiesOf is { } level && level.Properties.TryGetValue(name, out object? property))
        {
            return level.IsOverdue ? OverduePool.Property(scope, level.Dose!, name) : scope.Read(property);
        }
        if (Plan.Counts(name))
        {
            return setup.Plan.Read(name, scope.Day);
        }
        return name switch
        {
            "day" => scope.Day,
            "month" => setup.DateOf(scope.Day).Month,
            "day_of_year" => setup.DateOf(scope.Day).DayOfYear,
            "step_days" => setup.StepDays,
            "age" => scope.Axes.ByAge(setup.Ages.Middle),
            "age_width_days" => scope.Axes.ByAge(age => 365.25 * setup.Ages.Width(age)),
            "group_share" => setup.SharedOut(1),
            "pi" => Math.PI,
            _ => (scope with { TotalsWithin = By.Nothing }).Read(setup.File.Table("outcomes").Table(name)["value"]),
        };
    }

    /// <summary>The functions that read their argument at another time or level, or that name axes. The rest need only values.</summary>
    private static Value Called(this Scope scope, Call call)
    {
        Syntax first = call.Arguments[0];
        switch (call.Function)
        {
            case "sum_over":
                return Value.Sum(scope.Setup.Model.Strata[((Name)first).Text].Select(level => scope.Inside(level).Walk(call.Arguments[1])));
            case "total" or "largest":
                return scope.Reduced(call, scope.TotalsWithin);
            case "total_in" or "largest_in":
                return scope.Reduced(call, scope.AxesNamedIn(call));
            case "lag":
                return scope.Lagged(call.Arguments);
            case "sum_last":
                int count = (int)scope.Walk(call.Arguments[1]).Number;
                return scope.ShapedLike(first, Value.Sum(scope.Before(first).Take(count)));
            case "days_since":
                return scope.ShapedLike(first, scope.DaysSince(first));
            case "at_start":
                return (scope with { Moment = scope.Moment! with { People = scope.Moment.Start, IsAtNight = false } }).Walk(first);
            case "at_end" or "current":
                Moment latest = scope.Moment! with { People = scope.Moment.Latest, IsAtNight = call.Function == "at_end" };
                return (scope with { Moment = latest }).Walk(first);
            case "at":
                return scope.WithoutState((int)scope.Walk(call.Arguments[1]).Number, first);
            case "cumulative":
                IEnumerable<int> days = Enumerable.Range(scope.Setup.EarliestDay, scope.Day - scope.Setup.EarliestDay + 1);
                return Value.Sum(days.Select(day => scope.WithoutState(day, first)));
            case "baseline":
                return (scope with { Setup = scope.Setup.WithoutPolicy }).WithoutState(scope.Setup.FirstDay, first);
            default:
                return Functions.Apply(scope, call.Function, Array.ConvertAll(call.Arguments, argument => scope.Walk(argument)));
        }
    }

    private static Value Reduced(this Scope scope, Call call, By within)
    {
        Value x = (scope with { TotalsWithin = By.Nothing }).Walk(call.Arguments[^1]);
        return scope.Axes.Reduce(x, within, call.Function is "total" or "total_in" ? Enumerable.Sum : Enumerable.Max);
    }

    private static Value Lagged(this Scope scope, Syntax[] arguments)
    {
        int day = scope.Day - (int)scope.Walk(arguments[1]).Number;
        if (day >= scope.Setup.FirstDay)
        {
            return scope.AsSeenOn(day, arguments[0]);
        }
        return scope.ShapedLike(arguments[0], arguments.Length > 2 ? scope.Walk(arguments[2]) : 0);
    }

    private static Value DaysSince(this Scope scope, Syntax condition)
    {
        Value since = Never;
        foreach ((int index, Value held) in scope.Before(condition).Index())
        {
            since = Value.Combine(since, held, (days, holds) => holds > 0 ? Math.Min(days, index + 1) : days);
        }
        return since;
    }

    /// <summary>Its values from yesterday backwards, as far as they go.</summary>
    private static IEnumerable<Value> Before(this Scope scope, Syntax syntax)
    {
        bool needsTheRun = scope.Setup.NeedsTheRun(syntax);
        int firstDay = needsTheRun ? scope.Setup.FirstDay : scope.Setup.EarliestDay;
        for (int day = scope.Day - 1; day >= firstDay; day--)
        {
            yield return needsTheRun ? scope.AsSeenOn(day, syntax) : scope.WithoutState(day, syntax);
        }
    }

    private static Value AsSeenOn(this Scope scope, int day, Syntax syntax)
    {
        History past = scope.Moment!.Past;
        return (scope with { Day = day, Moment = past.Days[day] }).Once(syntax, past.Remembered);
    }

    private static Value WithoutState(this Scope scope, int day, Syntax syntax) =>
        (scope with { Day = day, Moment = null }).Once(syntax, scope.Setup.Remembered);

    private static Value Once(this Scope scope, Syntax syntax, Dictionary<(Scope, Syntax), Value> remembered)
    {
        if (!remembered.TryGetValue((scope, syntax), out Value? value))
        {
            value = remembered[(scope, syntax)] = scope.Walk(syntax);
        }
        return value;
    }

    private static Value ShapedLike(this Scope scope, Syntax syntax, Value value) =>
        scope.Axes.ValueBy(value.By | scope.AxesOf(syntax, []), subgroup => value[subgroup]);
}
