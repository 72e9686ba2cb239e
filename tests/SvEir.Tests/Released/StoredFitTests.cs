namespace SvEir.Tests.Released;

/// <summary>
/// The folder fit-0.2.0 holds a posterior's scenario, with its draws and filtered states, and what a run of it printed. The states are
/// replayed, so a change to any random number of a fitted model would leave users' fits unusable.
/// </summary>
public class StoredFitTests
{
    [Fact]
    public void A_stored_fit_goes_on_from_its_states_with_the_same_results()
    {
        string stored = Path.Combine(Needs.Repository, "tests", "SvEir.Tests", "Released", "fit-0.2.0");
        using var scratch = new Scratch();
        var expected = Runs.Rows(File.ReadAllText(Path.Combine(stored, "run.csv")));
        var printed = Runs.Rows(
            scratch.Sveir("run", Path.Combine(stored, "fitted.toml"), "--replicates", "200", "--format", "csv").Succeeded());

        Assert.Equal(expected.Length, printed.Length);
        Assert.All(expected.Zip(printed), rows => Assert.All(rows.First, cell => Assert.Equal(cell.Value, rows.Second[cell.Key])));
    }
}
