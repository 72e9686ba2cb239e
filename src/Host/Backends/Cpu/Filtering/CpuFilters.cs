using System.Collections.Concurrent;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Cpu.Filtering;

/// <summary>Gives each thread whole filters, so that none waits at an observation and the particles stay in its cache.</summary>
internal sealed class CpuFilters(int vectorBits, int threads) : IDisposable
{
    private readonly ConcurrentBag<IFilterRunner> runners = [];

    public void Run(FilterRun[] runs)
    {
        int workers = Math.Clamp(runs.Length, 1, threads), taken = 0;
        Workers.SideBySide(workers, workers, (_, _) =>
        {
            IFilterRunner runner = runners.TryTake(out IFilterRunner? spare) ? spare : NewRunner();
            for (int next = Interlocked.Increment(ref taken); next <= runs.Length; next = Interlocked.Increment(ref taken))
            {
                runner.Run(runs[next - 1], threads / workers);
            }
            runners.Add(runner);
        });
    }

    public void Dispose()
    {
        while (runners.TryTake(out IFilterRunner? runner))
        {
            runner.Dispose();
        }
    }

    private IFilterRunner NewRunner() => vectorBits switch
    {
        512 => new FilterRunner<Real512<float>, Sampled<Word512, Real512<float>>, Real512<double>>(),
        256 => new FilterRunner<Real256<float>, Sampled<Word256, Real256<float>>, Real256<double>>(),
        128 => new FilterRunner<Real128<float>, Sampled<Word128, Real128<float>>, Real128<double>>(),
        _ => new FilterRunner<Single1, Sampled<Word1, Single1>, Double1>(),
    };
}
