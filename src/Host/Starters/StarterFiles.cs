using SvEir.Host.Inputs.Toml;
using SvEir.Host.Scenarios;
using SvEir.Host.Text;

namespace SvEir.Host.Starters;

/// <summary>Saves a scenario for the user to edit.</summary>
internal static class StarterFiles
{
    /// <summary>The built-in model that a built-in scenario runs on, itself or through its bases; null if it holds its own.</summary>
    public static string? ModelOf(string scenario)
    {
        TableEntry document = TomlReader.ReadDocument(BuiltIns.Scenarios.Text(scenario), scenario);
        if (document["model"] is { } model)
        {
            return model.AsText();
        }
        return document["base"] is { } parent ? ModelOf(parent.AsText()) : null;
    }

    /// <summary>Refuses a path at which <see cref="Save"/> would have to overwrite a file.</summary>
    public static void CheckFree(string path, string? model)
    {
        string[] paths = model is null ? [path] : [path, ModelPath(path)];
        if (paths.FirstOrDefault(Path.Exists) is { } existing)
        {
            throw new InputException(new Place(existing), "this exists already, and is left as it is; choose another name with --out.");
        }
    }

    /// <summary>
    /// With <paramref name="model"/>, a copy of it is saved beside the scenario, which then uses that. Nothing is overwritten.
    /// </summary>
    public static IReadOnlyList<string> Save(string path, string text, string? model)
    {
        List<(string Path, string Text)> files = [(path, text)];
        if (model is not null)
        {
            files = [(path, OnModel(text, Path.GetFileName(ModelPath(path)))), (ModelPath(path), BuiltIns.Models.Text(model))];
        }
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            foreach ((string target, string content) in files)
            {
                using var writer = new StreamWriter(new FileStream(target, FileMode.CreateNew));
                writer.Write(content);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(new Place("--out"), $"cannot write '{path}': {error.Message}");
        }
        return [.. files.Select(file => file.Path)];
    }

    private static string ModelPath(string scenario) =>
        Path.Combine(Path.GetDirectoryName(scenario) ?? "", $"{Path.GetFileNameWithoutExtension(scenario)}-model.toml");

    private static string OnModel(string text, string modelFile)
    {
        List<string> lines = [.. text.Split('\n').Where(line => !line.StartsWith("model = ", StringComparison.Ordinal))];
        int title = lines.FindIndex(line => line.StartsWith("title = ", StringComparison.Ordinal));
        lines.Insert(title + 1, TomlWriter.Line("model", new TextEntry(modelFile, default)).TrimEnd());
        return string.Join('\n', lines);
    }
}
