using PointMass.Cli.Protocol;

namespace PointMass.Cli;

/// <summary>A command's way to its user.</summary>
/// <param name="Out">For results.</param>
/// <param name="Error">For progress, warnings and errors.</param>
/// <param name="ShowsProgress">Whether someone is watching the error stream, so that it can hold a progress bar.</param>
/// <param name="Stop">Set by Ctrl-C.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool ShowsProgress, CancellationToken Stop)
{
    /// <summary>Takes the place of all text on the error stream, if a program asked for the protocol.</summary>
    public EventLines? Events { get; init; }

    /// <summary>Prints a warning, if there is one. Only a program sees its code.</summary>
    public void Warn(string? message, string? code = null)
    {
        if (message is not null)
        {
            Say("warning", "Warning: ", message, code);
        }
    }

    public void Warn(IEnumerable<string> messages) => Array.ForEach([.. messages], message => Warn(message));

    public void Fail(string message, string code) => Say("error", "Error: ", message, code);

    public void Stopped(string message) => Say("error", "", message, "stopped");

    /// <summary>Prints a remark that must stay out of the results.</summary>
    public void Note(string message) => Say("note", "", message, null);

    /// <summary>A path as it must be typed in a command that we suggest.</summary>
    public static string Quote(string path) =>
        !OperatingSystem.IsWindows() ? QuoteForSh(path)
        : path.All(letter => IsPlain(letter) || letter == '\\') ? path
        : $"\"{path}\"";

    /// <summary>Any text as one word of a POSIX shell, in which nothing is expanded.</summary>
    public static string QuoteForSh(string text) =>
        text != "" && text.All(IsPlain) ? text : $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static bool IsPlain(char letter) => char.IsLetterOrDigit(letter) || "._-:/".Contains(letter);

    private void Say(string type, string prefix, string message, string? code)
    {
        if (Events is null)
        {
            Error.WriteLine(prefix + message);
        }
        else
        {
            Events.Say(type, message, code);
        }
    }
}
