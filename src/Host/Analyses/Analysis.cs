using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation;
using SvEir.Host.Storage;

namespace SvEir.Host.Analyses;

/// <summary>An analysis's section of a scenario, read and checked.</summary>
internal interface IPlan
{
    Simulator Simulator { get; }
}

/// <summary>The steps that every analysis goes through. It supplies two of them: <see cref="Plan"/> and <see cref="Run"/>.</summary>
internal abstract class Analysis<TPlan> : IAnalysis where TPlan : IPlan
{
    public abstract string Name { get; }

    public abstract string Description { get; }

    public abstract IReadOnlyList<AnalysisOption> Options { get; }

    public virtual bool Resumes => false;

    public Conclusion Execute(Scenario scenario, Request request)
    {
        using IBackend backend = BackendFor(request).Create(request.Note);
        TPlan plan = Plan(WithOptions(scenario, request), backend, request);
        using ResultFolder folder = Resumes ? ResultFolder.ToExtend(request.Folder) : ResultFolder.ToReplace(request.Folder);

        Conclusion conclusion = Run(plan, folder.Files, request).WithCautions(plan.Simulator.Cautions.All);
        if (conclusion is { Manifest: { } manifest, Report: { } report })
        {
            folder.Commit(manifest, report);
        }
        return conclusion;
    }

    /// <summary>Refuses bad input, before anything is written or simulated.</summary>
    /// <param name="scenario">With the options written into its section.</param>
    protected abstract TPlan Plan(Scenario scenario, IBackend backend, Request request);

    /// <summary>Computes the result, and stages its tables.</summary>
    protected abstract Conclusion Run(TPlan plan, StagedFolder folder, Request request);

    protected virtual BackendChoice BackendFor(Request request) => request.Backend;

    /// <summary>Options become keys, so that the stored scenario repeats the job.</summary>
    public Scenario WithOptions(Scenario scenario, Request request)
    {
        TableEntry section = scenario.Document.Section(Name);
        TableEntry written = AnalysisOption.Write(section, Options.Where(option => option.InSection), request.Given);
        return written == section ? scenario : scenario.With(Name, written);
    }
}
