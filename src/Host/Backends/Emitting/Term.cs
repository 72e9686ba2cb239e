using System.Reflection;
using System.Reflection.Emit;

namespace SvEir.Host.Backends.Emitting;

/// <summary>
/// An expression in the method that is being written, evaluated wherever it is used. The operators are on integers and addresses.
/// </summary>
internal class Term(Type type, Action<ILGenerator> push)
{
    public Type Type => type;

    public static implicit operator Term(int constant) => new(typeof(int), il => il.Emit(OpCodes.Ldc_I4, constant));

    public static Term operator +(Term a, Term b) => Binary(OpCodes.Add, a, b);

    public static Term operator -(Term a, Term b) => Binary(OpCodes.Sub, a, b);

    public static Term operator *(Term a, Term b) => Binary(OpCodes.Mul, a, b);

    public static Term operator %(Term a, Term b) => Binary(OpCodes.Rem, a, b);

    public static Term operator &(Term a, Term b) => Binary(OpCodes.And, a, b);

    public static Term operator |(Term a, Term b) => Binary(OpCodes.Or, a, b);

    /// <summary>A call of the public static method that has this name and these parameters.</summary>
    public static Term Call(Type owner, string name, params Term[] arguments)
    {
        Type[] types = [.. arguments.Select(argument => argument.Type)];
        if (owner.GetMethod(name, BindingFlags.Public | BindingFlags.Static, types) is not { } method)
        {
            throw new MissingMethodException(owner.Name, name);
        }
        return Call(method, arguments);
    }

    public static Term Call(MethodInfo method, Term[] arguments) => new(method.ReturnType, il =>
    {
        Array.ForEach(arguments, argument => argument.Push(il));
        il.Emit(OpCodes.Call, method);
    });

    /// <summary>What lies at an address.</summary>
    public static Term At(Term address, Type type) => new(type, il =>
    {
        address.Push(il);
        il.Emit(OpCodes.Ldobj, type);
    });

    public void Push(ILGenerator il) => push(il);

    private static Term Binary(OpCode operation, Term a, Term b) => new(a.Type, il =>
    {
        a.Push(il);
        b.Push(il);
        il.Emit(operation);
    });
}

/// <summary>A local of the method that is being written.</summary>
internal sealed class Variable(LocalBuilder local) : Term(local.LocalType, il => il.Emit(OpCodes.Ldloc, local))
{
    public LocalBuilder Local => local;
}
