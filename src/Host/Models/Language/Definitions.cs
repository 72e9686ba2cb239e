using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Models.Vaccination;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Language;

/// <summary>The names that a scenario declares, and the expressions behind them.</summary>
internal sealed class Definitions
{
    private static readonly string[] BuiltInNames = ["day", "step_days", "age", "pi", "inf", "true", "false", .. DoseTotals.ReservedNames];
    private static readonly string[] ReservedWords = ["rest", "all", "and", "or", "not"];
    private static readonly string[] FunctionsOfRun = [Lags.Lag, "at_start", "at_end", "current", "sum_over"];

    /// <summary>Built-in names that a file may declare as its own, and so hide.</summary>
    private static readonly string[] YieldingNames = [.. CalendarNames.All, GroupNodes.ShareName, .. DoseTotals.YieldingNames];

    private readonly Dictionary<string, Entry> declared = [];
    private readonly Dictionary<TextEntry, Expression> parsed = [];
    private readonly Dictionary<(Expression Expression, bool WithinLevel), bool> dependsOnLevel = [];
    private readonly Dictionary<Expression, bool> needsRun = [];
    private readonly HashSet<string> properties;
    private readonly TableEntry compartments, flows, outcomes;

    public Definitions(TableEntry document, Scenario scenario)
    {
        (compartments, flows) = (document.Section("compartments"), document.Section("flows"));
        (Variables, outcomes) = (document.Section("variables"), document.Section("outcomes"));
        KeyValuePair<string, Entry>[] ofLevels =
            [.. document.Section("strata").Items.Values.SelectMany(stratum => stratum.AsTable().Section("properties").Items)];
        properties = [.. ofLevels.Select(property => property.Key)];
        foreach ((string name, Entry entry) in compartments.Items.Concat(flows.Items).Concat(Variables.Items).Concat(ofLevels))
        {
            Declare(name, entry);
        }
        foreach (Parameter parameter in scenario.Parameters.Values)
        {
            Declare(parameter.Name, parameter.Value);
        }
    }

    public TableEntry Variables { get; }

    public IEnumerable<string> Names => declared.Keys.Union(BuiltInNames).Union(YieldingNames);

    public bool IsProperty(string name) => properties.Contains(name);

    /// <summary>Whether a name is a compartment, a flow, or a flow's destination.</summary>
    public bool IsState(string name) => compartments[name] is not null || flows[name.Split('.')[0]] is not null;

    /// <summary>What a variable stands for, or an outcome that no other name hides; null for any other name.</summary>
    public Entry? FormulaOf(string name)
    {
        if (declared.ContainsKey(name) || BuiltInNames.Contains(name))
        {
            return Variables[name];
        }
        Entry? value = outcomes[name]?.AsTable().Required("value");
        return value is not null && ReportsBuiltIn(name, value) ? null : value;
    }

    /// <summary>Whether a value rests on no state, no level and no count of doses, so that the planner can be told it.</summary>
    public bool IsKnownBeforePlan(Entry value)
    {
        Expression[] expressions = [.. value.Walk().OfType<TextEntry>().Where(text => Calendar.DateOf(text) is null).Select(Parse)];
        bool ComesLater(string name) => IsProperty(name) || (DoseTotals.Has(name) && !declared.ContainsKey(name));
        return !PartsOf(expressions).Any(part => IsOfRun(part) || (part is Expression.Name name && ComesLater(name.Text)));
    }

    public Expression Parse(TextEntry text)
    {
        if (!parsed.TryGetValue(text, out Expression? expression))
        {
            parsed[text] = expression = ExpressionParser.Parse(text.Value, text.Place);
        }
        return expression;
    }

    /// <summary>The scope without its level, if an expression is the same at all levels; it is then worked out only once.</summary>
    public Scope Narrowed(Expression expression, Scope scope)
    {
        if (scope.Level is null)
        {
            return scope;
        }
        if (!dependsOnLevel.TryGetValue((expression, scope.WithinLevel), out bool depends))
        {
            dependsOnLevel[(expression, scope.WithinLevel)] = depends = DependsOnLevel(expression, scope.WithinLevel);
        }
        return depends ? scope : new Scope(scope.Moment);
    }

    /// <summary>Whether an expression rests on a compartment or a flow.</summary>
    public bool UsesState(Expression expression) => PartsOf([expression]).OfType<Expression.Name>().Any(name => IsState(name.Text));

    /// <summary>Whether a call can be worked out only as the run goes, because it rests on state or on something's own past.</summary>
    public bool NeedsRun(Expression.Call call)
    {
        if (!needsRun.TryGetValue(call, out bool needs))
        {
            needsRun[call] = needs = PartsOf([call]).Any(IsOfRun);
        }
        return needs;
    }

    /// <summary>Whether an outcome has a built-in's name and uses it, which it cannot mean as its own unless it lags it.</summary>
    private static bool ReportsBuiltIn(string outcome, Entry value)
    {
        if (!YieldingNames.Contains(outcome))
        {
            return false;
        }
        HashSet<string> words = [.. value.Walk().OfType<TextEntry>().SelectMany(text => ExpressionParser.WordsIn(text.Value))];
        return words.Contains(outcome) && !words.Contains(Lags.Lag);
    }

    private bool IsOfRun(Expression part) => part switch
    {
        Expression.Name name => IsState(name.Text),
        Expression.Call { Function: Lags.SumLast or Lags.DaysSince } call => PartsOf(call.Arguments).Contains(call),
        Expression.Call call => FunctionsOfRun.Contains(call.Function),
        _ => false,
    };

    private bool DependsOnLevel(Expression expression, bool withinLevel) =>
        PartsOf([expression]).OfType<Expression.Name>().Any(name => IsProperty(name.Text) || (withinLevel && IsState(name.Text)));

    /// <summary>Some expressions and all that they rest on, through variables, but not inside a sum, which belongs to no level.</summary>
    private IEnumerable<Expression> PartsOf(Expression[] expressions)
    {
        HashSet<string> seen = [];
        var pending = new Stack<Expression>(expressions);
        while (pending.TryPop(out Expression? next))
        {
            yield return next;
            if (next is Expression.Call { Function: not "sum_over" } call)
            {
                Array.ForEach(call.Arguments, pending.Push);
            }
            if (next is not Expression.Name { Text: var name } || !seen.Add(name))
            {
                continue;
            }
            foreach (TextEntry text in FormulaOf(name)?.Walk().OfType<TextEntry>().Where(text => Calendar.DateOf(text) is null) ?? [])
            {
                pending.Push(Parse(text));
            }
        }
    }

    private void Declare(string name, Entry entry)
    {
        if (!ExpressionParser.IsName(name) || BuiltInNames.Contains(name) || ReservedWords.Contains(name))
        {
            throw entry.Error($"'{Spelling.Shorten(name)}' cannot be a name: use letters, digits and underscores, and no reserved word.");
        }
        if (!declared.TryAdd(name, entry))
        {
            throw entry.Error($"the name '{name}' is already taken, at {declared[name].Place}.");
        }
    }
}
