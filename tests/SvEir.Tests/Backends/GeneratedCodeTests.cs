using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using SvEir.Host.Backends.Gpu;

namespace SvEir.Tests.Backends;

/// <summary>Needs no driver: these tests generate GPU code and read it, but do not run it.</summary>
public class GeneratedCodeTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_kernel_compiles_to_PTX_in_which_every_operation_rounds_once(bool deterministic)
    {
        using Context context = KernelSource.CreateContext(_ => { });
        using var backend = new PTXBackend(context, CudaArchitecture.SM_80, CudaInstructionSet.ISA_78, null!);
        string ptx = ((PTXCompiledKernel)Compile(backend, deterministic)).PTXAssembly;

        Assert.Contains(deterministic ? "fma.rn.f64" : "fma.rn.f32", ptx, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"\.approx|\.ftz|\b(add|sub|mul|mad|div)\.f(32|64)|copysign|\bcall\b|\.local", ptx);
        Assert.DoesNotContain(deterministic ? ".rn.f32" : ".f64", ptx, StringComparison.Ordinal);
        AssembleIfPossible(ptx);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_kernel_compiles_to_OpenCL_without_platform_maths(bool deterministic)
    {
        using Context context = KernelSource.CreateContext(_ => { });
        var capabilities = new CLCapabilityContext(
            float16: false, float64: true, genericAddressSpace: true, int64_Atomics: false, subGroups: false);
        using var backend = new CLBackend(context, capabilities, CLDeviceVendor.Other, CLCVersion.CL20);
        string source = ((CLCompiledKernel)Compile(backend, deterministic)).Source;

        Assert.Contains("fma(", source, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"\b(exp|exp2|log|log2|pow|fmin|fmax|native_\w+)\s*\(", source);
    }

    /// <summary>NVIDIA's assembler is not part of a usual set-up, so it adds to the checks above where it is present.</summary>
    private static void AssembleIfPossible(string ptx)
    {
        if (Needs.OnPath("ptxas") is { } ptxas)
        {
            using var scratch = new Scratch();
            Finished assembled = Tool.Run(scratch.Folder, ptxas, ["-v", "-arch=sm_86", scratch.Write("kernel.ptx", ptx)]);
            string report = assembled.Succeeded() + assembled.Errors;
            TestContext.Current.TestOutputHelper?.WriteLine(report);
            Assert.Contains(" 0 bytes spill stores", report, StringComparison.Ordinal);
        }
    }

    private static CompiledKernel Compile(Backend backend, bool deterministic) =>
        backend.Compile(EntryPointDescription.FromImplicitlyGroupedKernel(KernelSource.EntryPoint(deterministic)), default);
}
