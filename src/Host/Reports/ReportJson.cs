using System.Text.Json;
using System.Text.Json.Serialization;
using SvEir.Host.Inputs;

namespace SvEir.Host.Reports;

/// <summary>The stored form of a report, from which its page and charts can be drawn again.</summary>
internal static partial class ReportJson
{
    public const string FileName = "report.json";
    private const int Format = 1, MaxBytes = 64 << 20;

    public static string Write(Report report) => JsonSerializer.Serialize(new Stored(Format, report), Context.Default.Stored) + "\n";

    public static Report Read(string path)
    {
        string text = TextFile.Read(path, MaxBytes);
        try
        {
            int format = JsonSerializer.Deserialize(text, Context.Default.Header)?.Format ?? throw new JsonException();
            Report report = format <= Format
                ? JsonSerializer.Deserialize(text, Context.Default.Stored)!.Report
                : throw new InputException(new Place(path), $"format {format} needs a newer sveir; this one reads formats up to {Format}.");
            return ReportCheck.FaultIn(report) is { } fault ? throw Damaged(path, fault) : report;
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw Damaged(path, (error as JsonException)?.Path);
        }
    }

    private static InputException Damaged(string path, string? where) => new(
        new Place(path), $"this report is damaged{(where is null ? "" : $" (see {where})")}; repeat the job to replace it.");

    private sealed record Header(int Format);

    private sealed record Stored(int Format, Report Report);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals, UseStringEnumConverter = true,
        AllowOutOfOrderMetadataProperties = true, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Header))]
    [JsonSerializable(typeof(Stored))]
    private sealed partial class Context : JsonSerializerContext;
}
