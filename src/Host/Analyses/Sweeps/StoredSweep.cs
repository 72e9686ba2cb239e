using System.Globalization;
using System.Text.Json.Nodes;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>A sweep's parts as its manifest describes them, for reading with no plan.</summary>
internal sealed class StoredSweep
{
    private readonly string folder, fingerprint;

    public StoredSweep(string folder, Manifest manifest)
    {
        this.folder = folder;
        var place = new Place(Path.Combine(folder, Manifest.FileName));
        if (WholeNumber(manifest.Details["design_format"]) is > SweepFolder.Format and var format)
        {
            throw new InputException(place, $"the design is in format {format}, which needs a newer sveir.");
        }
        JsonObject design = manifest.Details["design"] as JsonObject ?? [];
        long points = WholeNumber(design["points"]);
        long partPoints = WholeNumber(manifest.Details["part_points"]);
        if (points < 1 || partPoints is < 1 or > int.MaxValue || points / partPoints > Part.MaxParts || design["tables kept"] is null)
        {
            throw new InputException(place, "this manifest has lost its design.");
        }
        fingerprint = SweepPlan.FingerprintOf(new(design.Select(item => KeyValuePair.Create(item.Key, $"{item.Value}"))));
        Parts = [.. Part.Divide(points, (int)partPoints)];
        Tables = $"{design["tables kept"]}".Split(", ");
    }

    public IReadOnlyList<Part> Parts { get; }

    public IReadOnlyList<string> Tables { get; }

    /// <summary>The files of a table that are whole and of this design, in order. Every byte of each is read.</summary>
    public IEnumerable<string> WholeFiles(string table) =>
        from part in Parts
        let path = Path.Combine(folder, part.FileIn(table))
        where new Seal(fingerprint, table, part).Check(path) == PartState.Whole
        select path;

    /// <summary>0 if it is anything else.</summary>
    private static long WholeNumber(JsonNode? node) => long.TryParse($"{node}", CultureInfo.InvariantCulture, out long number) ? number : 0;
}
