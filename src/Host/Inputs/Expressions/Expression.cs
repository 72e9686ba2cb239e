namespace SvEir.Host.Inputs.Expressions;

internal abstract record Expression
{
    public sealed record Number(double Value) : Expression;

    public sealed record Date(DateOnly Value) : Expression;

    /// <summary>A word in single quotes, to compare a parameter with.</summary>
    public sealed record Word(string Text) : Expression;

    public sealed record Name(string Text) : Expression;

    /// <summary>A function by its name, or an operator by its symbol.</summary>
    public sealed record Call(string Function, params Expression[] Arguments) : Expression;
}
