using SvEir.Host.Inputs;
using SvEir.Host.Models.Graphs;
using SvEir.Host.Numerics;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Models.Language;

/// <summary>Plausible inputs for a country with no table or survey. Their shapes are assumptions, fitted to nothing.</summary>
internal static class Generators
{
    private const int Years = 110;

    /// <summary>Adult mortality doubles about every 8 years of age.</summary>
    private const double GompertzSlope = 0.085;

    /// <summary>
    /// The share of each age group in a stable population: births grow at a steady yearly rate, and survival follows a
    /// Gompertz law with the given life expectancy.
    /// </summary>
    public static Node Pyramid(Node lifeExpectancy, Node growth, Compiler compiler)
    {
        Place place = compiler.Graph.Place;
        Node[] arguments =
        [
            compiler.Checks.Within(lifeExpectancy, new Allowed(20, 100), "the life expectancy of pyramid()", place),
            compiler.Checks.Within(growth, new Allowed(-0.05, 0.05), "the yearly growth of pyramid()", place),
        ];
        HostNode shares = HostMaths.EachDay(compiler.Graph, "pyramid()", Shape.ByAge, arguments, x =>
        {
            (double low, double high) = (1e-8, 1);
            for (int round = 0; round < 60; round++)
            {
                double middle = Math.Sqrt(low * high);
                (low, high) = Enumerable.Range(0, Years).Sum(year => Survival(year, middle)) > x[0][0] ? (middle, high) : (low, middle);
            }
            double[] people = [.. compiler.Scenario.Ages.Bands.Select(band =>
                YearsOf(band).Sum(year => PartWithin(band, year) * Survival(year, low) * Portable.Exp(-x[1][0] * year)))];
            double total = people.Sum();
            return compiler.Scenario.Axes.InEveryGroup([.. people.Select(group => group / total)]);
        });
        return Graph.ByAgeAlone(shares);
    }

    /// <summary>
    /// Daily contacts, with the given mean per person. Two people meet in proportion to how active each is and to an affinity
    /// that peaks at their own age and a generation apart. The affinity is symmetric, so the matrix is balanced.
    /// </summary>
    public static Node Contacts(Node mean, Compiler compiler)
    {
        IReadOnlyList<AgeBand> bands = compiler.Scenario.Ages.Bands;
        Node population = compiler.Groups.PeopleBy(Along.Age);
        return HostMaths.EachDay(compiler.Graph, "plausible_contacts()", Shape.Matrix, [mean, population], x =>
        {
            double[] people = x[1][..bands.Count];
            double[] contacts = [.. bands.SelectMany(row => bands.Select((column, j) =>
                people[j] * TypicalYearsOf(row).Average(a => TypicalYearsOf(column).Average(b => Affinity(a, b)))))];
            double scale = x[0][0] * people.Sum() / contacts.Select((pair, i) => pair * people[i / bands.Count]).Sum();
            return [.. contacts.Select(pair => pair * scale)];
        });
    }

    private static double Survival(int year, double level) =>
        Portable.Exp(-level / GompertzSlope * (Portable.Exp(GompertzSlope * (year + 0.5)) - 1));

    private static IEnumerable<int> YearsOf(AgeBand band) =>
        Enumerable.Range((int)band.From, Math.Max(1, (int)Math.Min(Math.Ceiling(band.Until), Years) - (int)band.From));

    private static double PartWithin(AgeBand band, int year) => Math.Min(band.Until, year + 1) - Math.Max(band.From, year);

    /// <summary>Few people in an open group are near its far end.</summary>
    private static IEnumerable<int> TypicalYearsOf(AgeBand band) =>
        YearsOf(band).Take(band.Until == AgeBand.Open ? Math.Max(10, 85 - (int)band.From) : Years);

    private static double Affinity(int a, int b)
    {
        double gap = Math.Abs(a - b), school = Math.Max(a, b) < 20 && Math.Min(a, b) >= 5 ? 3 : 1;
        return Activity(a) * Activity(b) * (1 + 4 * school * Bell(gap, 4) + Bell(gap - 30, 6));

        static double Bell(double distance, double width) => Portable.Exp(-distance * distance / (2 * width * width));
        static double Activity(int age) => age < 5 ? 0.7 : Math.Clamp(1 - (age - 55) / 50.0, 0.5, 1);
    }
}
