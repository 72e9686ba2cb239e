namespace SvEir.Tests.Support;

/// <summary>A folder of its own for one test, removed afterwards.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("sveir-test-").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>Runs the built tool here.</summary>
    public Finished Sveir(params string[] arguments) => Tool.Run(Folder, "dotnet", [Tool.Assembly, .. arguments]);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
