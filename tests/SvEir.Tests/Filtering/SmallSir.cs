using MathNet.Numerics.Distributions;
using SvEir.Host.Scenarios;
using SvEir.Host.Simulation.Filtering;
using SvEir.Kernels.Filtering;

namespace SvEir.Tests.Filtering;

/// <summary>An outbreak among 50 people, few enough for the forward algorithm to go through every state. Its counts are made up.</summary>
internal static class SmallSir
{
    public const int People = 50;

    public const string Toml = """
        population = 50
        time.days = 60
        stepping = { scheme = "exponential", steps_per_day = 1 }
        compartments = { S = { initial = "rest" }, I = { initial = 2 }, R = {} }
        periods.after7 = { from = 8, to = 60 }
        policies = { none = {}, distancing = { cut = 0.6 }, early = { cut = 0.6, cut_from = 5 } }

        [parameters]
        beta = { value = 0.4, min = 0 }
        gamma = { value = 0.15, min = 0 }
        cut = { value = 0, min = 0, max = 1 }
        cut_from = 8

        [flows]
        infection = { from = "S", to = "I", rate = "beta * if(day >= cut_from, 1 - cut, 1) * I / population" }
        recovery = { from = "I", to = "R", rate = "gamma" }

        [outcomes]
        infections = { value = "infection" }
        cases = { value = "0.8 * infection + 0.1" }
        infectious = { value = "at_end(I)", reduce = "last" }
        background = { value = "beta / 4" }
        """;

    private static readonly int?[] DailyCases = [0, 1, 2, 7, 5, 2, 2, 6, null, 2, 3, 2, 0, 0, 2, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0];

    public static Scenario Scenario { get; } = Runs.FromText(Toml);

    /// <summary>Poisson counts of cases: daily, weekly, or the first 7 of the daily ones.</summary>
    public static ObservedCount[] Cases(string data)
    {
        if (data == "weekly")
        {
            return [.. ((int[])[19, 15, 3, 2]).Select((count, week) => Counts.Of("cases", 7 * week, 7 * week + 6, count))];
        }
        return [.. DailyCases.Take(data == "daily" ? 28 : 7).Index().Where(day => day.Item is not null)
            .Select(day => Counts.Of("cases", day.Index, day.Index, day.Item!.Value))];
    }

    public static Point At(double beta, double gamma) => new("none", Scenario.Settings($"beta={beta}", $"gamma={gamma}"));

    /// <summary>
    /// By the forward algorithm, with MathNet's probabilities. Counts of infections or cases must not overlap one another.
    /// </summary>
    /// <returns>The log-likelihood, and the mean of the people infectious at the end of the last day, given the counts.</returns>
    public static (double LogLikelihood, double Infectious) Exact(double beta, double gamma, ObservedCount[] counts, double size = 1)
    {
        // By the susceptible when the latest count began, then the susceptible and the infectious now.
        Dictionary<(int Opening, int S, int I), double> states = new() { [(People - 2, People - 2, 2)] = 1 };
        for (int day = 0; day <= counts.Max(count => count.Day); day++)
        {
            bool opens = counts.Any(count => count.FirstDay == day && count.Parts[0].Measure.Outcome != "infectious");
            ObservedCount[] ending = [.. counts.Where(count => count.Day == day)];
            states = Step(states, beta, gamma, opens).ToDictionary(
                state => state.Key, state => ending.Aggregate(state.Value, (p, count) => p * Probability(count, state.Key, size)));
        }
        double total = states.Values.Sum();
        return (Math.Log(total), states.Sum(state => state.Key.I * state.Value) / total);
    }

    private static Dictionary<(int Opening, int S, int I), double> Step(
        Dictionary<(int Opening, int S, int I), double> states, double beta, double gamma, bool opens)
    {
        static double[] Binomials(int trials, double rate) =>
            [.. Enumerable.Range(0, trials + 1).Select(k => Binomial.PMF(1 - Math.Exp(-rate), trials, k))];

        double[,,] next = new double[People + 1, People + 1, People + 1];
        foreach (var alike in states.GroupBy(state => (state.Key.S, state.Key.I)))
        {
            (int s, int i) = alike.Key;
            double[] infections = Binomials(s, beta * i / People), recoveries = Binomials(i, gamma);
            (int, double)[] openings =
                opens ? [(s, alike.Sum(state => state.Value))] : [.. alike.Select(state => (state.Key.Opening, state.Value))];
            foreach ((int opening, double p) in openings)
            {
                for (int infected = 0; infected <= s; infected++)
                {
                    for (int recovered = 0; recovered <= i; recovered++)
                    {
                        next[opening, s - infected, i + infected - recovered] += p * infections[infected] * recoveries[recovered];
                    }
                }
            }
        }
        IEnumerable<int> all = Enumerable.Range(0, People + 1);
        return (from opening in all from s in all from i in all where next[opening, s, i] > 0 select (opening, s, i))
            .ToDictionary(state => state, state => next[state.opening, state.s, state.i]);
    }

    private static double Probability(ObservedCount count, (int Opening, int S, int I) state, double size)
    {
        double modelled = count.Parts[0].Measure.Outcome switch
        {
            "infectious" => state.I,
            "infections" => state.Opening - state.S,
            _ => 0.8 * (state.Opening - state.S) + 0.1 * count.Parts.Length,
        };
        double mean = count.Fraction * modelled;
        int seen = (int)count.Count;
        if (mean == 0)
        {
            return seen == 0 ? 1 : 0;
        }
        return count.Noise switch
        {
            CountNoise.Poisson => Poisson.PMF(mean, seen),
            CountNoise.NegativeBinomial => NegativeBinomial.PMF(size, size / (size + mean), seen),
            CountNoise.Binomial => Binomial.PMF(count.Fraction, (int)modelled, seen),
            _ => Binomial.PMF(Math.Min(mean, 1), (int)count.Trials, seen),
        };
    }
}
