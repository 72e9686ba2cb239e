using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using SvEir.Host.Models;
using SvEir.Host.Simulation;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;
using SvEir.Kernels.Lanes;

namespace SvEir.Host.Backends.Gpu.Filtering;

/// <summary>
/// The particles of some filters of one batch, on a device. They are stepped, weighed and resampled there, and only three numbers
/// for each filter and observation come back, unless the filters are traced.
/// </summary>
internal sealed class DeviceParticles
{
    private const int LeastChunkSize = 8;

    private readonly AcceleratorStream stream;
    private readonly DeviceSteps steps;
    private readonly FilterLauncher launcher;
    private readonly DeviceBuffer state, rows, chunks, parents, indices, additions, evidence, luck, sums;
    private HaltLaunches? launches;
    private FilterShape shape;
    private Views views;

    public DeviceParticles(ComputeDevice device, Kernel kernel)
    {
        stream = device.Accelerator.CreateStream();
        steps = new DeviceSteps(device, stream);
        launcher = kernel.CreateLauncherDelegate<FilterLauncher>();
        (state, rows, chunks, parents) = (new(device), new(device), new(device), new(device));
        (indices, additions, evidence, luck, sums) = (new(device), new(device), new(device), new(device), new(device));
    }

    private delegate void FilterLauncher(
        AcceleratorStream stream, Index1D threads, FilterShape shape, FilterLaunch launch, ArrayView<Single1> state,
        ArrayView<Double1> rows, ArrayView<Double1> chunks, ArrayView<int> parents, ArrayView<int> indices, ArrayView<Addition> additions,
        ArrayView<Evidence> evidence, ArrayView<LegLuck> luck, ArrayView<WeightSums> sums);

    private int Lanes => shape.Filters * shape.Particles;

    public static long BytesPerParticle(FilterPlan plan) =>
        (long)plan.Program.Slots * sizeof(float) + (ParticleRows.Sums + plan.Sums + 1L) * sizeof(double);

    /// <summary>Gives each filter its result, but not yet its faults, and says how long stepping took.</summary>
    /// <param name="compiled">The model's own kernel, if it has one.</param>
    public TimeSpan Run(FilterRun[] runs, Kernel? compiled)
    {
        FilterBatch batch = runs[0].Batch;
        launches = launches?.Plan == batch.Plan ? launches : new HaltLaunches(batch.Plan);
        Arrange(runs, launches);
        LegRunner<Single1> advance = steps.Load(
            batch.Program, compiled, batch.Pool.Numbers<Single1>(), [.. runs.SelectMany(run => run.Offsets)],
            [.. Enumerable.Range(0, Lanes).Select(lane => lane / shape.Particles * batch.Program.Coefficients.Length)]);
        Genealogy[] genealogies = batch.Traces ? [.. runs.Select(_ => new Genealogy(batch.Plan.Table, batch.Particles))] : [];

        TimeSpan stepping = TimeSpan.Zero;
        foreach ((int index, Halt halt) in batch.Plan.Halts.Index())
        {
            Launch(Lanes, new FilterLaunch(FilterPhase.Number, halt.Leg));
            stepping += advance(views.State, shape.Stride, new Leg(halt.FirstStep, halt.EndStep, batch.Seed));
            Launch(Lanes, launches.Emptying[index]);
            foreach (int observation in halt.Observations)
            {
                Weigh(launches.Weighing[observation], genealogies);
            }
            if (halt.Observations.Length > 0)
            {
                Resample(launches.Resampling[index], genealogies);
            }
        }
        Report(runs, genealogies);
        return stepping;
    }

    /// <summary>For the filters that ran last.</summary>
    public void CollectFaults(FilterRun[] runs)
    {
        FilterBatch batch = runs[0].Batch;
        StepProgram program = batch.Program;
        if (!batch.MayHaveFaults)
        {
            return;
        }
        Single1[] received = Receive(views.State.SubView((long)program.FirstTallySlot * shape.Stride));
        ReadOnlySpan<float> tallies = MemoryMarshal.Cast<Single1, float>(received.AsSpan());
        for (int filter = 0; filter < runs.Length; filter++)
        {
            batch.CollectFaults(runs[filter], tallies[(filter * shape.Particles)..], shape.Stride, shape.Particles);
        }
    }

    public void Release()
    {
        steps.Release();
        foreach (DeviceBuffer buffer in (DeviceBuffer[])[state, rows, chunks, parents, indices, additions, evidence, luck, sums])
        {
            buffer.Release();
        }
    }

    private void Arrange(FilterRun[] runs, HaltLaunches lists)
    {
        (FilterPlan plan, int particles) = (lists.Plan, runs[0].Batch.Particles);
        int chunkSize = Math.Max(LeastChunkSize, (int)Math.Sqrt(particles)), stride = DeviceSteps.StrideFor(runs.Length * particles);
        shape = new FilterShape(runs[0].Batch.Unit, runs.Length, particles, stride, (particles + chunkSize - 1) / chunkSize, chunkSize);
        Evidence[] byObservation = [.. from item in Enumerable.Range(0, plan.Table.Count) from run in runs select run.Evidence[item]];
        LegLuck[] byLeg = [.. from leg in Enumerable.Range(0, plan.Table.LastDays.Length) from run in runs select run.LuckIn(leg)];
        views = new Views(
            state.Reserve<Single1>((long)plan.Program.Slots * stride),
            rows.Reserve<Double1>((long)(ParticleRows.Sums + plan.Sums) * stride),
            chunks.Reserve<Double1>(runs.Length * shape.Chunks * WeightScans.Fields), parents.Reserve<int>(Lanes),
            indices.Upload<int>(stream, lists.Indices), additions.Upload<Addition>(stream, lists.Additions),
            evidence.Upload<Evidence>(stream, byObservation), luck.Upload<LegLuck>(stream, byLeg),
            sums.Reserve<WeightSums>(byObservation.Length));
        views.State.MemSetToZero(stream);
        views.Rows.MemSetToZero(stream);
    }

    private void Weigh(FilterLaunch weighing, Genealogy[] genealogies)
    {
        Launch(Lanes, weighing);
        Launch(shape.Filters * shape.Chunks, weighing with { Phase = FilterPhase.FindLargest });
        Launch(shape.Filters * shape.Chunks, weighing with { Phase = FilterPhase.AddWeights });
        Launch(shape.Filters, weighing with { Phase = FilterPhase.JoinWeights });
        if (genealogies.Length > 0)
        {
            double[] values = Receive(views.Rows.SubView(ParticleRows.Value * shape.Stride, Lanes).Cast<double>());
            foreach ((int filter, Genealogy genealogy) in genealogies.Index())
            {
                values.AsSpan(filter * shape.Particles, shape.Particles).CopyTo(genealogy.ValuesAt(weighing.Item));
            }
        }
    }

    private void Resample(FilterLaunch resampling, Genealogy[] genealogies)
    {
        Launch(shape.Filters * shape.Chunks, resampling with { Phase = FilterPhase.CountSurvivors });
        Launch(shape.Filters, resampling with { Phase = FilterPhase.JoinSurvivors });
        Launch(Lanes, resampling);
        if (genealogies.Length > 0)
        {
            int[] slots = Receive(views.Parents);
            foreach ((int filter, Genealogy genealogy) in genealogies.Index())
            {
                slots.AsSpan(filter * shape.Particles, shape.Particles).CopyTo(genealogy.ParentsAfter(resampling.Item));
            }
        }
    }

    private void Report(FilterRun[] runs, Genealogy[] genealogies)
    {
        WeightSums[] received = Receive(views.Sums);
        foreach ((int filter, FilterRun run) in runs.Index())
        {
            run.Start();
            foreach (int observation in run.Batch.Plan.Table.InOrder)
            {
                run.Record(observation, received[observation * runs.Length + filter]);
            }
            if (genealogies.Length > 0)
            {
                run.Trace(genealogies[filter]);
            }
        }
    }

    private void Launch(int threads, FilterLaunch launch) => launcher(
        stream, threads, shape, launch, views.State, views.Rows, views.Chunks, views.Parents, views.Indices, views.Additions,
        views.Evidence, views.Luck, views.Sums);

    private T[] Receive<T>(ArrayView<T> view) where T : unmanaged
    {
        T[] received = GC.AllocateUninitializedArray<T>(view.IntLength);
        view.CopyToCPU(stream, received.AsSpan());
        return received;
    }

    private readonly record struct Views(
        ArrayView<Single1> State, ArrayView<Double1> Rows, ArrayView<Double1> Chunks, ArrayView<int> Parents, ArrayView<int> Indices,
        ArrayView<Addition> Additions, ArrayView<Evidence> Evidence, ArrayView<LegLuck> Luck, ArrayView<WeightSums> Sums);
}
