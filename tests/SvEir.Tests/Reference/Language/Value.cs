namespace SvEir.Tests.Reference.Language;

/// <summary>A set of axes. Age is the lowest bit, and the sets of groups follow in the order written.</summary>
[Flags]
internal enum By { Nothing = 0, Age = 1, Everything = ~0 }

/// <summary>A word, one number, a number for each subgroup, or a matrix with a row for each subgroup and a column for each age.</summary>
/// <param name="By">The axes that it was made from. It is the same along the others.</param>
/// <param name="Columns">0 unless it is a matrix.</param>
internal sealed record Value(By By, double[] Numbers, int Columns = 0, string? Word = null)
{
    public double Number => Assert.Single(Numbers);

    /// <summary>One number stands for every subgroup, and a subgroup's number for every column of its row.</summary>
    public double this[int subgroup, int column = 0]
    {
        get
        {
            if (By == By.Nothing)
            {
                return Numbers[0];
            }
            return Columns == 0 ? Numbers[subgroup] : Numbers[subgroup * Columns + column];
        }
    }

    public static implicit operator Value(double number) => new(By.Nothing, [number]);

    public static implicit operator Value(double[] bySubgroup) => new(By.Everything, bySubgroup);

    public static Value OfWord(string word) => new(By.Nothing, [double.NaN], Word: word);

    public static Value Combine(Value left, Value right, Func<double, double, double> operation)
    {
        int columns = Math.Max(left.Columns, right.Columns);
        double[] numbers = new double[Math.Max(left.Numbers.Length, right.Numbers.Length)];
        for (int index = 0; index < numbers.Length; index++)
        {
            (int row, int column) = Math.DivRem(index, Math.Max(1, columns));
            numbers[index] = operation(left[row, column], right[row, column]);
        }
        return new Value(left.By | right.By, numbers, columns);
    }

    public static Value Sum(IEnumerable<Value> values) => values.Aggregate((Value)0, (sum, value) => Combine(sum, value, (a, b) => a + b));

    public Value Map(Func<double, double> operation) => this with { Numbers = Array.ConvertAll(Numbers, number => operation(number)) };
}
