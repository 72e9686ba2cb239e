using System.Globalization;

namespace SvEir.Tests.Studies;

/// <summary>The independent NumPy model of a study.</summary>
internal static class Reference
{
    /// <summary>Runs a script that sees the model's names, and reads the rows of numbers that it prints.</summary>
    public static double[][] Numbers(string study, string script)
    {
        string folder = Needs.Shared($"studies/{study}");
        string? python = ((string[])["/usr/bin/python3", Needs.Program("python3")])
            .FirstOrDefault(path => File.Exists(path) && Tool.Run(folder, path, ["-c", "import numpy, pandas"]).ExitCode == 0);
        Needs.That(python is not null, "needs Python with NumPy and pandas");
        return [.. Tool.Run(folder, python!, ["-B", "-c", $"from model import *\n{script}"]).Succeeded()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture)).ToArray())];
    }
}
