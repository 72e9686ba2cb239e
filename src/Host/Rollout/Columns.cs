using System.Runtime.CompilerServices;

namespace SvEir.Host.Rollout;

/// <summary>How a register divides people: by age, then by their piece of the tiers' line, then by their band of willingness.</summary>
internal sealed class Columns
{
    private readonly int[] starts;

    /// <summary>By age: where the people of each column land in the next group. Made only if people age.</summary>
    private (int From, int To, double Share)[][]? onwards;

    public Columns(Partition pieces, Partition bands)
    {
        (Pieces, Bands) = (pieces, bands);
        starts = new int[pieces.Ages + 1];
        for (int age = 0; age < pieces.Ages; age++)
        {
            starts[age + 1] = starts[age] + pieces.Count(age) * bands.Count(age);
        }
    }

    public Partition Pieces { get; }

    public Partition Bands { get; }

    public int Ages => starts.Length - 1;

    public int Count => starts[^1];

    /// <summary>The first column of an age group; those of the next follow its last.</summary>
    public int StartOf(int age) => starts[age];

    /// <summary>The column of a piece's first band.</summary>
    public int StartOf(int age, int piece) => starts[age] + piece * Bands.Count(age);

    /// <summary>Adds people to a row, with ranks that are evenly spread over the bands.</summary>
    public void Add(double[] row, int age, int piece, double people)
    {
        int first = StartOf(age, piece);
        for (int band = 0; band < Bands.Count(age); band++)
        {
            row[first + band] += people * Bands.Width(age, band);
        }
    }

    /// <summary>A day's ageing and deaths. The oldest go first, so that nobody moves twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Age(double[] row, ReadOnlySpan<double> staying, ReadOnlySpan<double> older)
    {
        onwards ??= [.. Enumerable.Range(0, Ages).Select(OnwardsFrom)];
        for (int age = Ages - 1; age >= 0; age--)
        {
            foreach ((int from, int to, double share) in onwards[age])
            {
                row[to] += row[from] * older[age] * share;
            }
            for (int column = starts[age]; column < starts[age + 1]; column++)
            {
                // What has all but died out would become a slow, subnormal number.
                row[column] = row[column] > 1e-100 ? row[column] * staying[age] : 0;
            }
        }
    }

    private (int From, int To, double Share)[] OnwardsFrom(int age)
    {
        if (age == Ages - 1)
        {
            return [];
        }
        return [..
            from piece in Pieces.Onwards(age)
            from band in Bands.Onwards(age)
            select (StartOf(age, piece.From) + band.From, StartOf(age + 1, piece.To) + band.To, piece.Share * band.Share)];
    }
}
