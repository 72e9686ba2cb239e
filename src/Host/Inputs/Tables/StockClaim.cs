using SvEir.Host.Inputs.Tables.Cells;

namespace SvEir.Host.Inputs.Tables;

/// <summary>Finds one stock's part of a file of deliveries. Reading the whole would give each of several stocks all the doses.</summary>
/// <param name="Others">The other stocks that read the same file.</param>
/// <param name="RestMayBeTaken">Whether rows that name none of those may have a reader all the same, as by a select.</param>
internal sealed record StockClaim(string Name, IReadOnlyList<string> Others, bool RestMayBeTaken)
{
    /// <summary>The scenario's other stocks, whatever they read.</summary>
    public IReadOnlyList<string> Rivals { get; init; } = [];

    /// <summary>Whether one of the others names the same column, which then does not tell them apart.</summary>
    public bool SharesColumn { get; init; }

    /// <summary>What no stock takes is said once, for the stock that sorts first.</summary>
    private bool SpeaksOfRest => !RestMayBeTaken && Others.All(other => string.CompareOrdinal(other, Name) > 0);

    /// <summary>In a file with a column for each product.</summary>
    public TableColumn? OwnColumn(List<TableColumn> numbers)
    {
        string key = Vocabulary.Key(Name);
        List<TableColumn> named = numbers.FindAll(column => column.Key == key);
        if (named.Count == 0)
        {
            named = numbers.FindAll(column => column.Key == $"{key}doses" || column.Key == $"doses{key}");
        }
        return named is [TableColumn only] ? only : null;
    }

    /// <summary>In a file with a column for each product, once this stock's are known.</summary>
    /// <param name="isByName">Whether its column was found by its name.</param>
    public void CheckColumns(Table table, List<TableColumn> numbers, bool isByName)
    {
        List<TableColumn> others = [.. Others.Select(other => (this with { Name = other }).OwnColumn(numbers)).OfType<TableColumn>()];
        if (others.Count > 0 && table.NamedColumns.Find(column => Vocabulary.IsTotal(column.Key)) is { } total)
        {
            table.Notes.Add($"Warning: the stock '{Name}' takes {total}, which seems to include another stock's {others[0]}.");
        }
        List<TableColumn> unclaimed = [.. numbers.Except(others).Except(table.NamedColumns).Where(rest => !Vocabulary.IsTotal(rest.Key))];
        if (isByName && SpeaksOfRest && unclaimed.Count > 0)
        {
            table.Notes.Add($"Warning: no stock takes the doses in {Table.List(unclaimed)}.");
        }
    }

    /// <param name="hasOwnColumn">Whether its doses are already known to be apart from the others'.</param>
    public void KeepRows(Table table, bool hasOwnColumn)
    {
        List<TableColumn> words = table.Columns.FindAll(column => column.Kind == CellKind.Text);
        List<TableColumn> products = words.FindAll(column => Vocabulary.NamesProduct(column.Key));
        products.ForEach(column => WarnOfRival(table, column));
        if (products.Exists(column => table.Selectors.Contains(column) || table.Added.Contains(column)))
        {
            return;
        }
        var wanted = new Wanted(Name);
        IEnumerable<TableColumn> labels = (products.Count > 0 ? products : words).Except(table.Added);
        if (labels.FirstOrDefault(column => table.Values(column).Exists(wanted.IsIn)) is { } holding)
        {
            WarnOfUnclaimed(table, holding);
            Selects.Apply(table, [$"{table.HandleOf(holding)}={Name}"]);
            return;
        }

        // A column that lists all the products in use on a date does not tell their doses apart.
        static bool TellsApart(List<TableCell> values) => values.Count > 1 && !values.Exists(cell => cell.Text.Contains(','));
        if (products.Find(column => TellsApart(table.Values(column))) is { } mixed)
        {
            throw NotNamedIn(table, mixed);
        }
        if (Others.Count == 0 || (hasOwnColumn && !SharesColumn) || table.Request.Select.Count > 0)
        {
            return;
        }
        if (labels.FirstOrDefault() is { } likeliest)
        {
            throw NotNamedIn(table, likeliest);
        }
        throw table.Error($"the stocks '{Name}' and '{Others[0]}' both read this file, but no row or column is named '{Name}'. The " +
            $"columns are {Table.List(table.Columns)}. Name its own with {table.Advise("column", "NAME")}.");
    }

    private InputException NotNamedIn(Table table, TableColumn column)
    {
        string handle = table.HandleOf(column);
        List<TableCell> values = table.Values(column);
        return table.Error($"no {column} is called '{Name}', as the stock is; there are {Table.List(values)}. Choose one with " +
            $"select = \"{handle}={values[0].Text}\", or add them up with select = \"{handle}=*\".");
    }

    private void WarnOfRival(Table table, TableColumn products)
    {
        if (table.Values(products) is [TableCell only] && !new Wanted(Name).IsIn(only)
            && Rivals.FirstOrDefault(rival => new Wanted(rival).IsIn(only)) is { } rival)
        {
            table.Notes.Add($"Warning: the stock '{Name}' takes rows where {products} is '{only.Text}', as the stock '{rival}' is called.");
        }
    }

    private void WarnOfUnclaimed(Table table, TableColumn products)
    {
        if (!SpeaksOfRest)
        {
            return;
        }
        Wanted[] stocks = [.. Others.Append(Name).Select(name => new Wanted(name))];
        List<TableCell> unclaimed =
            table.Values(products).FindAll(cell => !Vocabulary.IsTotal(cell.Key) && !stocks.Any(stock => stock.IsIn(cell)));
        if (unclaimed.Count > 0)
        {
            table.Notes.Add($"Warning: no stock takes the rows where {products} is {Table.List(unclaimed)}.");
        }
    }
}
