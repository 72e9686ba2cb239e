using System.CommandLine;
using System.Text.Json;

namespace SvEir.Cli.Terminal;

/// <summary>With --events, standard error is for a program to read: a JSON object a line, whose "event" names its kind.</summary>
internal static class Events
{
    private const int Format = 1;

    public static readonly Option<bool> Option = new("--events")
    {
        Description = "For programs: write notes, progress and errors as lines of JSON.",
        Arity = ArgumentArity.Zero,
        Recursive = true,
    };

    public static bool AreOn { get; private set; }

    public static void Begin(string version)
    {
        AreOn = true;
        Write("start", json =>
        {
            json.WriteNumber("format", Format);
            json.WriteString("version", version);
        });
    }

    public static void Note(string text) => Write("note", json => json.WriteString("text", text));

    public static void Error(string text) => Write("error", json => json.WriteString("text", text));

    /// <param name="text">The line that a terminal would show.</param>
    public static void Progress(double share, string text) => Write("progress", json =>
    {
        json.WriteNumber("share", share);
        json.WriteString("text", text);
    });

    public static void Rows(IReadOnlyList<string> columns, IEnumerable<object?[]> rows) => Write("rows", json =>
    {
        json.WritePropertyName("rows");
        Output.WriteJson(json, columns, rows);
    });

    /// <summary>In one piece, since any thread may write.</summary>
    private static void Write(string kind, Action<Utf8JsonWriter> writeFields)
    {
        using var line = new MemoryStream();
        using (var json = new Utf8JsonWriter(line))
        {
            json.WriteStartObject();
            json.WriteString("event", kind);
            writeFields(json);
            json.WriteEndObject();
        }
        Console.Error.WriteLine(Console.OutputEncoding.GetString(line.ToArray()));
    }
}
