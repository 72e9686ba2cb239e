using System.Reflection;
using System.Reflection.Emit;

namespace SvEir.Host.Backends.Emitting;

/// <summary>Writes the statements of a static method as IL.</summary>
internal sealed class MethodWriter(ILGenerator il)
{
    public static Term Argument(ParameterInfo parameter) =>
        new(parameter.ParameterType, il => il.Emit(OpCodes.Ldarg_S, (byte)parameter.Position));

    public Variable Declare(Type type) => new(il.DeclareLocal(type));

    public void Assign(Variable variable, Term value)
    {
        value.Push(il);
        il.Emit(OpCodes.Stloc, variable.Local);
    }

    public void Store(Term address, Term value)
    {
        address.Push(il);
        value.Push(il);
        il.Emit(OpCodes.Stobj, value.Type);
    }

    /// <summary>Evaluates a term here, once.</summary>
    public Variable Keep(Term value)
    {
        Variable variable = Declare(value.Type);
        Assign(variable, value);
        return variable;
    }

    /// <summary>A property of a struct, as it is here.</summary>
    public Variable Property(Term owner, string name)
    {
        PropertyInfo property = owner.Type.GetProperty(name)!;
        Variable copy = Keep(owner);
        return Keep(new Term(property.PropertyType, il =>
        {
            il.Emit(OpCodes.Ldloca, copy.Local);
            il.Emit(OpCodes.Call, property.GetMethod!);
        }));
    }

    /// <summary>Makes a call that returns nothing.</summary>
    public void Do(Term call) => call.Push(il);

    /// <summary>Counts on from the counter's value. The test is at the top, since ILGPU 1.5.3 miscompiles other loops for OpenCL.</summary>
    public void CountUp(Variable counter, Term end, Action writeBody, int by = 1)
    {
        Label test = il.DefineLabel(), done = il.DefineLabel();
        il.MarkLabel(test);
        counter.Push(il);
        end.Push(il);
        il.Emit(OpCodes.Bge, done);
        writeBody();
        Assign(counter, counter + by);
        il.Emit(OpCodes.Br, test);
        il.MarkLabel(done);
    }

    public void Return() => il.Emit(OpCodes.Ret);
}
