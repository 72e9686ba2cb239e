using SvEir.Tests.Reference.Planning;

namespace SvEir.Tests.Reference.Language;

/// <summary>The operators, and the functions that need only the values of their arguments.</summary>
internal static class Functions
{
    public static Value Apply(Scope scope, string function, Value[] x) => function switch
    {
        "+" => Value.Combine(x[0], x[1], (a, b) => a + b),
        "-" => Value.Combine(x[0], x[1], (a, b) => a - b),
        "*" => Value.Combine(x[0], x[1], (a, b) => a * b),
        "/" => Value.Combine(x[0], x[1], Divide),
        "^" => Value.Combine(x[0], x[1], (a, b) => a == 0 && b < 0 ? 0 : Math.Pow(a, b)),
        "negate" => x[0].Map(a => -a),
        "==" when x[0].Word is not null => Truth(x[0].Word == x[1].Word),
        "!=" when x[0].Word is not null => Truth(x[0].Word != x[1].Word),
        "==" => Value.Combine(x[0], x[1], (a, b) => Truth(a == b)),
        "!=" => Value.Combine(x[0], x[1], (a, b) => Truth(a != b)),
        "<" => Value.Combine(x[0], x[1], (a, b) => Truth(a < b)),
        "<=" => Value.Combine(x[0], x[1], (a, b) => Truth(a <= b)),
        ">" => Value.Combine(x[0], x[1], (a, b) => Truth(a > b)),
        ">=" => Value.Combine(x[0], x[1], (a, b) => Truth(a >= b)),
        "and" => Value.Combine(x[0], x[1], (a, b) => Truth(a > 0 && b > 0)),
        "or" => Value.Combine(x[0], x[1], (a, b) => Truth(a > 0 || b > 0)),
        "not" => x[0].Map(a => Truth(a <= 0)),
        "if" => Choose(x[0], x[1], x[2]),
        "min" => x.Aggregate((least, next) => Value.Combine(least, next, Math.Min)),
        "max" => x.Aggregate((most, next) => Value.Combine(most, next, Math.Max)),
        "abs" => x[0].Map(Math.Abs),
        "floor" => x[0].Map(Math.Floor),
        "sqrt" => x[0].Map(Math.Sqrt),
        "exp" => x[0].Map(Math.Exp),
        "log" => x[0].Map(Math.Log),
        "sin" => x[0].Map(Math.Sin),
        "cos" => x[0].Map(Math.Cos),
        "risk" => x[0].Map(Risk),
        "mix" => Matrices.Mix(scope, x[0], x[1]),
        "transpose" => Matrices.Transpose(scope.Axes, x[0]),
        "balance" => Matrices.Balance(scope.Setup, x[0]),
        "spectral_radius" => Matrices.SpectralRadius(scope, x[0], x.ElementAtOrDefault(1) ?? 1),
        "shared_out" => scope.Setup.SharedOut(x[0]),
        "shortfall" => Tier.Shortfall(scope, x[0]),

        // The manual does not fix these two shapes. The stand-ins keep what it does promise, and the random models use only that.
        "pyramid" => scope.Axes.ByAge(_ => 1.0 / scope.Axes.Ages),
        "plausible_contacts" => Matrices.EvenMixing(scope.Setup, x[0].Number),
        _ => throw new NotSupportedException(function),
    };

    public static double Divide(double above, double below) => below == 0 ? 0 : above / below;

    /// <summary>1 - exp(-x), by its series where the subtraction would lose digits.</summary>
    public static double Risk(double x) => Math.Abs(x) < 1e-4 ? x * (1 - x / 2 * (1 - x / 3)) : 1 - Math.Exp(-x);

    private static double Truth(bool holds) => holds ? 1 : 0;

    private static Value Choose(Value condition, Value ifTrue, Value ifFalse)
    {
        Value whereTrue = Value.Combine(condition, ifTrue, (holds, a) => holds > 0 ? a : 0);
        Value whereFalse = Value.Combine(condition, ifFalse, (holds, b) => holds > 0 ? 0 : b);
        return Value.Sum([whereTrue, whereFalse]);
    }
}
