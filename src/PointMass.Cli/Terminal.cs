namespace PointMass.Cli;

/// <summary>A command's way to its user.</summary>
/// <param name="Out">For results.</param>
/// <param name="Error">For progress, warnings and errors.</param>
/// <param name="ShowsProgress">Whether someone is watching the error stream, so that it can hold a progress bar.</param>
/// <param name="Stop">Set by Ctrl-C.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool ShowsProgress, CancellationToken Stop)
{
    public void Warn(string message) => Error.WriteLine($"Warning: {message}");

    public void Warn(IEnumerable<string> messages) => Array.ForEach([.. messages], Warn);

    /// <summary>A path as it must be typed in a command that we suggest.</summary>
    public static string Quote(string path) =>
        path.All(letter => char.IsLetterOrDigit(letter) || "._-:/".Contains(letter) || letter == Path.DirectorySeparatorChar)
            ? path
        : OperatingSystem.IsWindows() ? $"\"{path}\""
        : $"'{path.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
