using System.Text.Json.Nodes;
using SvEir.Host.Scenarios;
using SvEir.Host.Storage;
using SvEir.Host.Text;

namespace SvEir.Host.Analyses.Sweeps;

/// <summary>The stored design of a sweep, and its parts. Several processes may fill it at once.</summary>
internal sealed class SweepFolder
{
    /// <summary>Of the stored design. It rises whenever the same words would give other points, rows or seals.</summary>
    public const int Format = 1;

    private readonly SweepPlan plan;
    private readonly StagedFolder files;

    /// <summary>Looks, and writes nothing. Refuses a folder that holds anything but this design.</summary>
    public SweepFolder(SweepPlan plan, StagedFolder files)
    {
        (this.plan, this.files, Fingerprint) = (plan, files, plan.Fingerprint);
        ReadStored();
        if (Manifest is null)
        {
            PartPoints = new CostModel(plan).PartPoints();
        }
    }

    public string Location => files.Location;

    /// <summary>Null until the design has been stored here.</summary>
    public Manifest? Manifest { get; private set; }

    public int PartPoints { get; private set; }

    /// <summary>That of the stored design, which its parts are sealed with.</summary>
    public string Fingerprint { get; private set; }

    public IEnumerable<Part> Parts => Part.Divide(plan.Design.Count, PartPoints);

    /// <summary>Stores the design, unless it is there, and takes the sole right to write a shard until the claim is disposed.</summary>
    public IDisposable Claim(Shard shard)
    {
        try
        {
            using IDisposable turn = files.TakeTurn();
            if (files.IsReservedByAnother)
            {
                throw ResultFolder.Busy(Location);
            }
            ReadStored();
            StoreDesign();
            return ShardLocks.Take(files, shard);
        }
        catch (Exception error) when (error is UnauthorizedAccessException || (error is IOException && Manifest is null))
        {
            throw ResultFolder.Unwritable(Location, error);
        }
    }

    /// <summary>Those of the parts whose files are all there, whatever is in them.</summary>
    public List<Part> Present(IEnumerable<Part> parts)
    {
        HashSet<string> listed = ListParts();
        return [.. parts.Where(part => plan.Tables.All(table => listed.Contains(part.FileIn(table))))];
    }

    /// <summary>Reads every byte of these parts, and gives those that are missing or damaged.</summary>
    public List<Part> Unfinished(IEnumerable<Part> parts, Action<string> note)
    {
        HashSet<string> listed = ListParts();
        List<Part> unfinished = [];
        foreach (Part part in parts)
        {
            foreach (string table in plan.Tables)
            {
                if (!listed.Contains(part.FileIn(table)) || !IsWhole(part, table, note))
                {
                    unfinished.Add(part);
                    break;
                }
            }
        }
        return unfinished;
    }

    /// <summary>The version of sveir that computed a part; null unless its summary is whole.</summary>
    public string? VersionOf(Part part) => StateOf(part, SweepPlan.Summaries) == PartState.Whole ? Read(part).Version : null;

    public StoredPart Read(Part part) => StoredPart.Read(files.PathOf(part.FileIn(SweepPlan.Summaries)));

    /// <summary>A part is not forced to the disk: if the power fails, its seal shows the damage.</summary>
    public void WritePart(Part part, string table, Action<ParquetOutput> write, params IReadOnlyList<PartWarning> warnings)
    {
        List<(string, string)> metadata = [(StoredPart.VersionKey, Manifest.CurrentVersion)];
        if (warnings.Count > 0)
        {
            metadata.Add((PartWarning.Key, PartWarning.ToJson(warnings)));
        }
        metadata.Add((Seal.Key, new Seal(Fingerprint, table, part).Blank));

        void WriteAndSeal(Stream stream)
        {
            using (var file = new ParquetOutput(stream, [.. metadata]))
            {
                write(file);
            }
            Seal.Close(stream);
        }
        files.Publish(part.FileIn(table), WriteAndSeal, durable: false);
    }

    private HashSet<string> ListParts() => [.. from table in plan.Tables from name in files.List(table) select $"{table}/{name}"];

    private PartState StateOf(Part part, string table) => new Seal(Fingerprint, table, part).Check(files.PathOf(part.FileIn(table)));

    private bool IsWhole(Part part, string table, Action<string> note)
    {
        string path = files.PathOf(part.FileIn(table));
        PartState state = StateOf(part, table);
        if (state == PartState.Foreign)
        {
            throw new InputException(
                ResultFolder.Option, $"'{path}' is part of a different design; move it away, or choose another folder.");
        }
        if (state == PartState.Damaged)
        {
            note($"{path} is damaged.");
        }
        return state == PartState.Whole;
    }

    /// <summary>The manifest comes before any other file, and a later claim adds what a killed one did not get to.</summary>
    private void StoreDesign()
    {
        if (Manifest is null)
        {
            Manifest manifest = plan.Simulator.ManifestFor(ResultFolder.Sweep, new JsonObject
            {
                ["design_format"] = Format,
                ["part_points"] = PartPoints,
                ["parts"] = Parts.Count(),
                ["design"] = new JsonObject(plan.Identity.Select(item => KeyValuePair.Create(item.Key, (JsonNode?)item.Value))),
            });
            files.Publish(Manifest.FileName, manifest.Write);
            Manifest = manifest;
        }
        string[] present = files.List();
        if (!present.Contains(Manifest.ScenarioFile))
        {
            files.PublishText(Manifest.ScenarioFile, Manifest.Scenario);
        }
        if (plan.Design.Table is { } table && !present.Contains(PointTable.FileName))
        {
            files.Publish(PointTable.FileName, stream => ParquetOutput.Write(stream, table.ToColumns()));
        }
    }

    /// <summary>Adopts the stored design, if there is one and it is the plan's.</summary>
    private void ReadStored()
    {
        // Listed first: another shard may be storing the design just now.
        bool isEmpty = files.List().All(name => name == ShardLocks.Hidden);
        Manifest = Manifest.TryRead(files.PathOf(Manifest.FileName));
        if (Manifest is null)
        {
            if (!isEmpty)
            {
                throw Refusal("files, but no sweep's manifest");
            }
            return;
        }
        if (Manifest.Command != ResultFolder.Sweep)
        {
            throw Refusal($"the result of sveir {Manifest.Command}");
        }
        int format = StoredNumber(Manifest, "design_format");
        if (format > Format)
        {
            throw Refusal($"a design in format {format}, which needs a newer sveir");
        }
        Fingerprint = SweepPlan.FingerprintOf(MatchingIdentity(Manifest));
        PartPoints = StoredNumber(Manifest, "part_points");
        if (plan.PartPoints is { } wanted && wanted != PartPoints)
        {
            throw Refusal($"a different design: its parts have {PartPoints} points, not {wanted}");
        }
    }

    /// <summary>The plan's identity, in the form that the manifest has it. Refuses any difference.</summary>
    private OrderedDictionary<string, string> MatchingIdentity(Manifest stored)
    {
        string Found(string key) => (stored.Details["design"] as JsonObject)?[key]?.ToString() ?? "";
        bool isReleased = stored.ToolVersion != Manifest.CurrentVersion && Found("scenario") == plan.ReleasedIdentity["scenario"];
        OrderedDictionary<string, string> identity = isReleased ? plan.ReleasedIdentity : plan.Identity;
        foreach ((string key, string wanted) in identity)
        {
            if (Found(key) == wanted)
            {
                continue;
            }
            string difference = key is "scenario" or "table"
                ? $"its {key} has other values"
                : $"it has {key} '{Spelling.Shorten(Found(key))}', not '{Spelling.Shorten(wanted)}'";
            throw Refusal($"a different design: {difference}");
        }
        return identity;
    }

    private int StoredNumber(Manifest stored, string key)
    {
        if (stored.Details[key] is not JsonValue value || !value.TryGetValue(out int number) || number <= 0)
        {
            throw Refusal($"a sweep whose manifest has lost its {key}");
        }
        return number;
    }

    private InputException Refusal(string content) =>
        new(ResultFolder.Option, $"'{Location}' holds {content}. Choose another folder with --out.");
}
