using System.Reflection;
using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;
using ILGPU.IR.Values;
using SvEir.Kernels.Lanes;

namespace SvEir.Host.Backends.Gpu;

/// <summary>Teaches ILGPU's two code generators the methods of <see cref="Exact"/>.</summary>
internal static class ExactInstructions
{
    public static void Register(Context.Builder builder)
    {
        IntrinsicImplementationManager intrinsics = builder.GetIntrinsicManager();
        const IntrinsicImplementationMode Generated = IntrinsicImplementationMode.GenerateCode;
        foreach (MethodInfo method in typeof(Exact).GetMethods(BindingFlags.Public | BindingFlags.Static))
        {
            intrinsics.RegisterMethod(method, new PTXIntrinsic(typeof(ExactInstructions), nameof(WritePtx), Generated));
            intrinsics.RegisterMethod(method, new CLIntrinsic(typeof(ExactInstructions), nameof(WriteOpenCl), Generated));
        }
    }

    /// <summary>An explicit rounding mode (.rn) is what stops ptxas from fusing two instructions.</summary>
    private static (string Ptx, string Before, string Between) SpellingOf(MethodCall call) => call.Target.Source.Name switch
    {
        nameof(Exact.Add) => ("add.rn", "(", "+"),
        nameof(Exact.Subtract) => ("sub.rn", "(", "-"),
        nameof(Exact.Multiply) => ("mul.rn", "(", "*"),
        nameof(Exact.Divide) => ("div.rn", "(", "/"),
        nameof(Exact.Fma) => ("fma.rn", "fma(", ","),
        _ => ("mul.hi", "mul_hi(", ","),
    };

    private static (string Ptx, ArithmeticBasicValueType OpenCl) TypeOf(MethodCall call) => call.BasicValueType switch
    {
        BasicValueType.Float32 => ("f32", ArithmeticBasicValueType.Float32),
        BasicValueType.Float64 => ("f64", ArithmeticBasicValueType.Float64),
        _ => ("u32", ArithmeticBasicValueType.UInt32),
    };

    private static void WritePtx(PTXBackend backend, PTXCodeGenerator generator, Value value)
    {
        var call = (MethodCall)value;
        var operands = call.Nodes.ToArray().Select(operand => generator.LoadPrimitive(operand)).ToList();
        operands.Insert(0, generator.AllocateHardware(call));
        using PTXCodeGenerator.CommandEmitter instruction = generator.BeginCommand($"{SpellingOf(call).Ptx}.{TypeOf(call).Ptx}");
        foreach (var register in operands)
        {
            instruction.AppendArgument(register);
        }
    }

    private static void WriteOpenCl(CLBackend backend, CLCodeGenerator generator, Value value)
    {
        var call = (MethodCall)value;
        var operands = call.Nodes.ToArray().Select(operand => generator.Load(operand)).ToList();
        (_, string separator, string between) = SpellingOf(call);
        using CLCodeGenerator.StatementEmitter statement = generator.BeginStatement(generator.Allocate(call));
        foreach (var operand in operands)
        {
            statement.AppendCommand(separator);
            statement.AppendCast(TypeOf(call).OpenCl);
            statement.Append(operand);
            separator = between;
        }
        statement.AppendCommand(")");
    }
}
