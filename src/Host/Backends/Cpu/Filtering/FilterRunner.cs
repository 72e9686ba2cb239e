using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;
using SvEir.Kernels.Lanes;
using SvEir.Kernels.Steps;

namespace SvEir.Host.Backends.Cpu.Filtering;

/// <summary>One thread's memory for running filters, reused from each to the next.</summary>
internal interface IFilterRunner : IDisposable
{
    /// <param name="threads">How many may step its particles.</param>
    void Run(FilterRun run, int threads);
}

/// <summary>Takes one filter from the first day to its last observation, with lanes R for the model and D for the weights.</summary>
internal sealed class FilterRunner<R, C, D> : IFilterRunner
    where R : unmanaged, IReal<R, float> where C : ICounting<R> where D : unmanaged, IReal<D>, IReal<D, double>
{
    private readonly ParticleBlocks<R, C> blocks = new();
    private readonly ParticleWeights<D> weights = new();
    private readonly Births births = new();
    private Genealogy? spareGenealogy;

    public void Run(FilterRun run, int threads)
    {
        Genealogy? genealogy = run.Batch.Traces ? GenealogyFor(run.Batch) : null;
        run.Start();
        blocks.Start(run.Batch);
        weights.Start(run.Batch, blocks.Lanes);
        foreach (Halt halt in run.Batch.Plan.Halts)
        {
            LegLuck luck = run.LuckIn(halt.Leg);
            blocks.Advance(run, halt, luck.FirstReplicate, threads);
            EmptyTallies(run.Batch.Plan, halt);
            Weigh(run, halt, genealogy);
            if (run.EndedAt is not null)
            {
                break;
            }
            if (halt.Observations.Length > 0)
            {
                Resample(run.Batch.Plan, halt, luck.Uniform, genealogy);
            }
        }
        if (run.Batch.MayHaveFaults)
        {
            blocks.CollectFaults(run);
        }
        if (genealogy is not null)
        {
            run.Trace(genealogy);
        }
    }

    public void Dispose()
    {
        blocks.Dispose();
        weights.Dispose();
    }

    private Genealogy GenealogyFor(FilterBatch batch)
    {
        if (spareGenealogy is null || !spareGenealogy.Fits(batch))
        {
            spareGenealogy = new Genealogy(batch.Plan.Table, batch.Particles);
        }
        return spareGenealogy;
    }

    private void EmptyTallies(FilterPlan plan, Halt halt)
    {
        foreach (Addition addition in halt.Additions)
        {
            blocks.Read(addition.Slot, weights.Values);
            weights.Add(addition);
        }
        foreach (int slot in plan.TallySlots)
        {
            blocks.Clear(slot);
        }
    }

    private void Weigh(FilterRun run, Halt halt, Genealogy? genealogy)
    {
        foreach (int observation in halt.Observations)
        {
            run.Record(observation, weights.Weigh(run.Batch.Plan.SumOf[observation], run.Evidence[observation]));
            if (genealogy is not null)
            {
                weights.Values[..run.Batch.Particles].CopyTo(genealogy.ValuesAt(observation));
            }
        }
    }

    private void Resample(FilterPlan plan, Halt halt, double uniform, Genealogy? genealogy)
    {
        births.Plan(weights.ChildrenSoFar(uniform));
        blocks.Copy(plan.Program.StoreSlots, births.Parents, births.Children);
        foreach (int sum in halt.OpenSums)
        {
            weights.Copy(sum, births.Parents, births.Children);
        }
        if (genealogy is not null)
        {
            births.WriteParents(genealogy.ParentsAfter(halt.Leg));
        }
    }
}
