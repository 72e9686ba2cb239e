using System.Diagnostics;

namespace SvEir.Tests.Support;

internal sealed record Finished(int ExitCode, string Output, string Errors)
{
    /// <summary>The standard output of a command that must have succeeded.</summary>
    public string Succeeded()
    {
        Assert.True(ExitCode == 0, $"exit {ExitCode}: {Errors}");
        return Output;
    }

    /// <summary>Asserts the contract for bad input: exit 2, no stack trace, and a message with these parts.</summary>
    public void Refused(params string[] parts)
    {
        Assert.True(ExitCode == 2, $"exit {ExitCode}: {Errors}");
        Assert.DoesNotContain("   at ", Errors, StringComparison.Ordinal);
        Assert.All(parts, part => Assert.Contains(part, Errors, StringComparison.Ordinal));
    }
}

/// <summary>Runs programs as a user would.</summary>
internal static class Tool
{
    /// <summary>The tool as its own project built it, precompiled; the copy beside the tests is not.</summary>
    public static string Assembly { get; } = Path.Combine(
        Needs.Repository, "src", "Cli",
        Path.GetRelativePath(Path.Combine(Needs.Repository, "tests", "SvEir.Tests"), AppContext.BaseDirectory),
        "sveir.dll");

    public static Process Start(string folder, string program, string[] arguments, Dictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment ?? [])
        {
            start.Environment[name] = value;
        }
        return Process.Start(start)!;
    }

    public static Finished Run(string folder, string program, string[] arguments, Dictionary<string, string>? environment = null)
    {
        using Process process = Start(folder, program, arguments, environment);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{program} {string.Join(' ', arguments)} hung");
        }
        return new Finished(process.ExitCode, output.Result, errors.Result);
    }
}
