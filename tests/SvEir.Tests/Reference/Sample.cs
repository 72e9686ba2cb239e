using SvEir.Tests.Reference.Generation;

namespace SvEir.Tests.Reference;

/// <summary>Runs a check on seeded random models. SVEIR_MODELS sets how many, and SVEIR_FIRST_MODEL the first seed.</summary>
internal static class Sample
{
    /// <summary>Of a value, or of one person if that is more.</summary>
    public const double Tolerance = 1e-9;

    /// <param name="wanted">Which models count; by default, all.</param>
    public static void Check(
        int usualCount, Action<RandomScenario> check, AgeUse ageUse = AgeUse.Any, Func<RandomScenario, bool>? wanted = null)
    {
        int count = Variable("SVEIR_MODELS") ?? usualCount;
        List<(int Seed, Exception Failure)> failures = [];
        IEnumerable<RandomScenario> scenarios =
            Enumerable.InfiniteSequence(Variable("SVEIR_FIRST_MODEL") ?? 1, 1).Select(seed => new RandomScenario(seed, ageUse));
        foreach (RandomScenario scenario in scenarios.Where(wanted ?? (_ => true)).Take(count))
        {
            if (Record.Exception(() => check(scenario)) is { } failure)
            {
                failures.Add((scenario.Seed, failure));
            }
        }
        if (failures.Count > 0)
        {
            IEnumerable<string> lines = failures.Take(40).Select(each => $"Seed {each.Seed}: {each.Failure.Message}\n");
            Written first = new RandomScenario(failures[0].Seed, ageUse).Write();
            Assert.Fail($"{failures.Count} of {count} models failed.\n{string.Concat(lines)}\nThe first:\n{first}\n{failures[0].Failure}");
        }
    }

    /// <summary>Asserts that two deterministic values agree, and gives their relative difference.</summary>
    public static double Agree(double expected, double actual, object what, double tolerance = Tolerance)
    {
        double difference = Math.Abs(actual - expected) / Math.Max(1, Math.Abs(expected));
        if (!(difference <= tolerance))
        {
            Assert.Fail($"{what}: expected {expected}, but the engine gives {actual}");
        }
        return difference;
    }

    private static int? Variable(string name) => Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text) : null;
}
