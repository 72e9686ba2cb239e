using ILGPU.Runtime;
using SvEir.Host.Backends.Cpu;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;

namespace SvEir.Host.Backends.Gpu.Filtering;

/// <summary>Runs as many filters at once as a device holds, with the model's compiled kernel once that has been checked.</summary>
/// <param name="kernel">The one that weighs and resamples.</param>
internal sealed class DeviceFilters(ComputeDevice device, Kernel kernel)
{
    private readonly DeviceParticles particles = new(device, kernel);

    /// <summary>At least one, since a filter is never divided.</summary>
    public int FiltersAtOnce(FilterBatch batch)
    {
        long lanes = Math.Min(device.LanesAtOnce(batch.Program), device.MostBytes / DeviceParticles.BytesPerParticle(batch.Plan));
        if (batch.Traces)
        {
            lanes = Math.Min(lanes, Genealogy.MostValues / batch.Plan.Table.Count);
        }
        return (int)Math.Max(1, lanes / batch.Particles);
    }

    /// <summary>Runs filters of one batch, in smaller parts if the device's memory runs out.</summary>
    public void Run(FilterRun[] runs, DeviceSettings settings)
    {
        device.Accelerator.Bind();
        for (int done = 0; done < runs.Length;)
        {
            FilterRun[] part = runs[done..Math.Min(runs.Length, done + FiltersAtOnce(runs[0].Batch))];
            done += TryRun(part, settings) ? part.Length : 0;
        }
    }

    /// <summary>The CPU's result takes the place of the device's.</summary>
    private static bool AgreesWithCpu(FilterRun run, int threads)
    {
        double[] found = run.Result.Numbers();
        using var simd = new CpuBackend(CpuBackend.WidestVectors, threads);
        simd.Filter([run]);
        return found.SequenceEqual(run.Result.Numbers());
    }

    /// <summary>False if the filters must be run again: fewer at once, or by the interpreter.</summary>
    private bool TryRun(FilterRun[] runs, DeviceSettings settings)
    {
        FilterBatch batch = runs[0].Batch;
        ProgramKernel program = device.Compiled.For(batch.Program, settings);
        Kernel? compiled = settings.Kernel == KernelChoice.Interpreted ? null : program.Loaded;
        try
        {
            TimeSpan taken = particles.Run(runs, compiled);
            device.Timed((long)runs.Length * batch.Particles * Work.InAllSteps(batch.Program), taken);
            program.AddInterpreted(compiled is null ? taken : TimeSpan.Zero);
        }
        catch (AcceleratorException error) when (compiled is not null && DriverErrors.MayComeFromAKernel(error))
        {
            device.Compiled.Withdraw(program, $"with a compiled kernel {DriverErrors.Describe(error)}", settings);
            return false;
        }
        catch (Exception error) when (DriverErrors.IsOutOfMemory(error))
        {
            Shrink(runs.Length, batch);
            return false;
        }

        if (compiled is not null && !program.IsTrusted)
        {
            if (!AgreesWithCpu(runs[^1], settings.Threads))
            {
                device.Compiled.Withdraw(program, "a compiled kernel disagrees with the CPU", settings);
                return false;
            }
            program.AddAgreed(batch.Particles);
        }
        device.Compiled.AnyUsed |= compiled is not null;
        particles.CollectFaults(runs);
        return true;
    }

    private void Shrink(int filters, FilterBatch batch)
    {
        long bytesPerFilter = DeviceParticles.BytesPerParticle(batch.Plan) * batch.Particles;
        particles.Release();
        if (filters == 1)
        {
            throw new DeviceException($"it has too little free memory for even one filter, of {bytesPerFilter:N0} bytes");
        }
        device.MostBytes = Math.Min(device.MostBytes, filters / 2 * bytesPerFilter);
    }
}
