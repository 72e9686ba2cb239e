using SvEir.Host.Inputs.Expressions;
using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;

namespace SvEir.Host.Models.Language;

/// <summary>Rewrites an expression about everyone for each part of them: its outermost totals are kept apart along some axes.</summary>
internal sealed class Narrowing(Definitions definitions, PopulationAxes axes, Along kept)
{
    private readonly Dictionary<string, Expression> variables = [];

    public Expression Of(TextEntry text) => Of(definitions.Parse(text));

    private Expression Of(Expression expression) => expression switch
    {
        Expression.Call { Function: "total" or "largest" } call => new Expression.Call(
            $"{call.Function}_in", [.. axes.In(kept).Select(axis => new Expression.Name(axis.Name)), .. call.Arguments]),
        Expression.Call { Function: "spectral_radius" } => expression,
        Expression.Call call => WithArguments(call),
        Expression.Name name => Variable(name),
        _ => expression,
    };

    private Expression.Call WithArguments(Expression.Call call)
    {
        Expression[] arguments = Array.ConvertAll(call.Arguments, Of);
        return arguments.SequenceEqual(call.Arguments) ? call : call with { Arguments = arguments };
    }

    /// <summary>A variable that looks back on itself stays as it is there.</summary>
    private Expression Variable(Expression.Name name)
    {
        if (variables.TryAdd(name.Text, name) && definitions.FormulaOf(name.Text) is TextEntry formula && Calendar.DateOf(formula) is null)
        {
            Expression narrowed = Of(formula);
            variables[name.Text] = narrowed == definitions.Parse(formula) ? name : narrowed;
        }
        return variables[name.Text];
    }
}
