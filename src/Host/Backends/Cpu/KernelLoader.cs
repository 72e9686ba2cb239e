using System.Reflection;
using System.Runtime.CompilerServices;
using SvEir.Kernels.Devices;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Random;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Cpu;

/// <summary>Has the runtime compile the larger loops of the stochastic kernel, which it would otherwise do on their first call.</summary>
internal static class KernelLoader
{
    public static void Load(int vectorBits)
    {
        switch (vectorBits)
        {
            case 512: Load<Word512, Real512<float>>(); break;
            case 256: Load<Word256, Real256<float>>(); break;
            case 128: Load<Word128, Real128<float>>(); break;
        }
    }

    private static void Load<W, R>() where W : unmanaged, IWord<W, R> where R : unmanaged, IReal<R, float>
    {
        Type[] types =
        [
            typeof(SparseStepper<R, float, Sampled<W, R>>),
            typeof(Interpreter<BlockMachine<R, float>, BlockRow<R>, R, Sampled<W, R>>),
            typeof(Philox<BlockRow<R>, W, R>),
            typeof(Draws<BlockRow<R>, R, Sampled<W, R>>),
            typeof(Binomial<BlockRow<R>, W, R>),
            typeof(Summation<BlockRow<R>, W, R>),
            typeof(TimedStage<BlockRow<R>, R, Sampled<W, R>>),
            typeof(MatrixProduct<BlockMachine<R, float>, BlockRow<R>, R>),
        ];
        const BindingFlags All = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;
        foreach (Type type in types)
        {
            RuntimeTypeHandle[] arguments = Array.ConvertAll(type.GenericTypeArguments, argument => argument.TypeHandle);
            foreach (MethodInfo method in type.GetMethods(All).Where(IsLoop))
            {
                RuntimeHelpers.PrepareMethod(method.MethodHandle, arguments);
            }
        }
    }

    /// <summary>The other methods are inlined into these.</summary>
    private static bool IsLoop(MethodInfo method) =>
        method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization) && !method.IsGenericMethod;
}
