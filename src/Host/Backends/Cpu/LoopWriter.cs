using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using SvEir.Host.Backends.Emitting;
using SvEir.Kernels.Devices;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Cpu;

/// <summary>Some elementwise instructions as one pass over a block's state.</summary>
internal delegate void FusedLoop(nint state, int day);

/// <summary>
/// Writes a <see cref="FusedLoop"/> of a deterministic program in IL. Values pass from one instruction to the next in registers,
/// and only the rows that are read later are stored.
/// </summary>
internal sealed class LoopWriter<R> where R : unmanaged, IReal<R>
{
    /// <summary>A row that one of this many instructions will read again is kept, not loaded again.</summary>
    private const int LookAhead = 32;

    private static readonly Type Vector = typeof(R)
        .GetFields(BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.Public)[0].FieldType;
    private static readonly Type Shared = typeof(VectorFormulas<,>).MakeGenericType(Vector, typeof(R));

    // The JIT knows these by name, and has nothing to inline; through the lane types, a long loop takes six times as long to compile.
    private static readonly MethodInfo Add = Vector.GetMethod("op_Addition", [Vector, Vector])!;
    private static readonly MethodInfo Subtract = Vector.GetMethod("op_Subtraction", [Vector, Vector])!;
    private static readonly MethodInfo Multiply = Vector.GetMethod("op_Multiply", [Vector, Vector])!;
    private static readonly Type Functions = Vector.Assembly.GetType($"{Vector.Namespace}.{Vector.Name.Split('`')[0]}")!;
    private static readonly MethodInfo Fma = Functions.GetMethod("FusedMultiplyAdd", [Vector, Vector, Vector])!;

    private readonly Dictionary<int, Term> computed = [], loaded = [];
    private readonly DynamicMethod method;
    private readonly MethodWriter writer;
    private readonly Term day = new(typeof(int), il => il.Emit(OpCodes.Ldarg_2));
    private readonly int bytesPerSlot;

    /// <summary>Moves along the rows, one vector at a time.</summary>
    private readonly Variable cursor;

    /// <summary>The rows that the next few instructions read, which are worth a register.</summary>
    private HashSet<int> readSoon = [];

    private LoopWriter(int vectors)
    {
        // The first parameter is unused: a delegate that is bound to an object is called without a thunk.
        method = new DynamicMethod(nameof(FusedLoop), null, [typeof(object), typeof(nint), typeof(int)], typeof(LoopWriter<R>).Module, true)
        {
            InitLocals = false,
        };
        writer = new MethodWriter(method.GetILGenerator());
        bytesPerSlot = vectors * Unsafe.SizeOf<R>();
        cursor = writer.Keep(new Term(typeof(nint), il => il.Emit(OpCodes.Ldarg_1)));
    }

    /// <param name="code">Of one width, each with whether its result must be stored.</param>
    public static FusedLoop Write(IReadOnlyList<(Instruction Instruction, bool Stores)> code, int vectors) =>
        new LoopWriter<R>(vectors).Loop(code);

    private static Term ValueOf(Op op, params Term[] x) => op switch
    {
        Op.Copy => x[0],
        Op.Add or Op.Plus => Term.Call(Add, x),
        Op.Subtract or Op.Minus => Term.Call(Subtract, x),
        Op.Multiply => Term.Call(Multiply, x),
        Op.Fma => Term.Call(Fma, x),
        Op.FmaOfProduct => ValueOf(Op.Fma, x[0], x[1], ValueOf(Op.Multiply, x[2], x[3])),
        Op.FmaOfFma => ValueOf(Op.Fma, x[0], x[1], ValueOf(Op.Fma, x[2], x[3], x[4])),
        Op.PlusOfPlus => ValueOf(Op.Plus, ValueOf(Op.Plus, x[0], x[1]), x[2]),
        _ => Term.Call(Shared, op.ToString(), x),
    };

    private FusedLoop Loop(IReadOnlyList<(Instruction Instruction, bool Stores)> code)
    {
        Variable end = writer.Keep(AddressOf(code[0].Instruction.Width));
        writer.CountUp(cursor, end, by: Unsafe.SizeOf<R>(), writeBody: () =>
        {
            foreach ((int index, (Instruction x, bool stores)) in code.Index())
            {
                readSoon = [.. code.Skip(index + 1).Take(LookAhead).SelectMany(next => RowUse.Operands(next.Instruction))];
                Write(x, stores);
            }
        });
        writer.Return();
        return method.CreateDelegate<FusedLoop>(Shared);
    }

    private void Write(Instruction x, bool stores)
    {
        Term[] operands = Array.ConvertAll(RowUse.Operands(x), Read);
        if (x.Op == Op.Watch)
        {
            writer.Do(Term.Call(Shared, nameof(Op.Watch), [AddressOf(x.D), .. operands, day]));
            return;
        }
        computed[x.Target] = writer.Keep(ValueOf(x.Op, operands));
        if (stores)
        {
            writer.Store(AddressOf(x.Target), computed[x.Target]);
        }
    }

    private Term Read(int row)
    {
        if (computed.TryGetValue(row, out Term? result))
        {
            return result;
        }
        loaded.Remove(row, out Term? kept);
        Term value = kept ?? Term.At(AddressOf(row), Vector);
        if (readSoon.Contains(row))
        {
            value = kept ?? writer.Keep(value);
            loaded[row] = value;
        }
        return value;
    }

    private Term AddressOf(int slot) => cursor + checked(slot * bytesPerSlot);
}

/// <summary>The kernel's own formulas, on the vectors inside its lane types. Each is named after its operation.</summary>
internal static unsafe class VectorFormulas<V, R> where V : unmanaged where R : unmanaged, IReal<R>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Min(V a, V b) => Unwrap(R.Min(Wrap(a), Wrap(b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Max(V a, V b) => Unwrap(R.Max(Wrap(a), Wrap(b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Divide(V a, V b) => Unwrap(Formulas<R, Expected<R>>.Divide.Of(Wrap(a), Wrap(b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V IfLess(V a, V b, V then, V otherwise) => Unwrap(R.IfLess(Wrap(a), Wrap(b), Wrap(then), Wrap(otherwise)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Watch(nint firstDay, V lower, V higher, V people, int day)
    {
        if (R.AnyLess(R.IfLess(Wrap(lower), Wrap(higher), 1, 0), 1))
        {
            Note(firstDay, lower, higher, people, day);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Note(nint firstDay, V lower, V higher, V people, int day) =>
        Tallies<BlockRow<R>, R>.Note<Expected<R>>(0, new BlockRow<R>((R*)firstDay), Wrap(lower), Wrap(higher), Wrap(people), R.Of(day + 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static R Wrap(V vector) => Unsafe.BitCast<V, R>(vector);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Unwrap(R lanes) => Unsafe.BitCast<R, V>(lanes);
}
