using SvEir.Host.Reports;
using static SvEir.Host.Analyses.Inference.InferenceNotes;

namespace SvEir.Host.Analyses.Inference;

/// <summary>A likelihood in words, a table and charts.</summary>
internal sealed class LikelihoodReport(LikelihoodResult result)
{
    private readonly InferencePlan plan = result.Plan;

    public Report Build()
    {
        double[] terms = result.Terms();
        Chart[] charts = [.. new ObservationCharts(plan).OfFilter(terms, result.Health)];
        return new Report(plan.Simulator.Scenario.Title, Answer(), result.Collapsed ? [] : [BySeries(terms)], charts, [.. Notes()]);
    }

    private string Answer()
    {
        if (result.Collapsed)
        {
            string count = plan.Describe(result.Health.Failures.UsualCollapse()!.Value);
            return plan.IsDeterministic
                ? $"The likelihood is 0: the model cannot give {count}. {FilterWarnings.CollapseRemedy}"
                : $"There is no estimate: every filter collapsed, most often at {count}.";
        }
        string error = result.StandardError > 0 ? $", with a standard error of {result.StandardError:g2}" : "";
        return $"At the scenario's values, the log-likelihood of {Data(plan)} is {result.LogLikelihood:N3}{error}.";
    }

    private ReportTable BySeries(double[] terms)
    {
        List<string[]> rows = [];
        foreach (IGrouping<string, double> series in plan.Observations.Zip(terms).GroupBy(pair => pair.First.Series, pair => pair.Second))
        {
            rows.Add([series.Key, $"{series.Count():N0}", $"{series.Sum():N3}"]);
        }
        return new ReportTable("Each series' part, with all constants", ["series", "counts", "log-likelihood"], rows);
    }

    private IEnumerable<string> Notes()
    {
        foreach (string note in OnModel(plan))
        {
            yield return note;
        }
        foreach ((Prior prior, double size) in plan.Priors.Zip(result.Sizes).Where(_ => !result.Collapsed))
        {
            yield return $"The likeliest {prior.Unknown.Name} is about {size:g3}, and was used; --size fixes it.";
        }
        if (!plan.IsDeterministic)
        {
            string spread = result.Sd > 0 ? $" One filter's log-likelihood has a standard deviation of {result.Sd:g2}." : "";
            yield return $"The likelihood is the mean of {Counted(plan.Filters, "bootstrap filter")} of "
                + $"{Counted(result.Particles, "particle")}.{spread}";
        }
    }
}
