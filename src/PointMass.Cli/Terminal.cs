namespace PointMass.Cli;

/// <summary>A command's way to its user.</summary>
/// <param name="Out">For results.</param>
/// <param name="Error">For progress, warnings and errors.</param>
/// <param name="ShowsProgress">Whether someone is watching the error stream, so that it can hold a progress bar.</param>
/// <param name="Stop">Set by Ctrl-C.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool ShowsProgress, CancellationToken Stop)
{
    /// <summary>Prints a warning, if there is one.</summary>
    public void Warn(string? message)
    {
        if (message is not null)
        {
            Error.WriteLine($"Warning: {message}");
        }
    }

    public void Warn(IEnumerable<string> messages) => Array.ForEach([.. messages], Warn);

    /// <summary>A path as it must be typed in a command that we suggest.</summary>
    public static string Quote(string path) =>
        !OperatingSystem.IsWindows() ? QuoteForSh(path)
        : path.All(letter => IsPlain(letter) || letter == '\\') ? path
        : $"\"{path}\"";

    /// <summary>Any text as one word of a POSIX shell, in which nothing is expanded.</summary>
    public static string QuoteForSh(string text) =>
        text != "" && text.All(IsPlain) ? text : $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static bool IsPlain(char letter) => char.IsLetterOrDigit(letter) || "._-:/".Contains(letter);
}
