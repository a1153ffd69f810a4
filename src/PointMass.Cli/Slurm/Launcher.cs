using System.Runtime.InteropServices;

namespace PointMass.Cli.Slurm;

/// <summary>How a batch script starts this program, perhaps days later and with none of the user's environment.</summary>
/// <param name="Words">The words that start this very version, of which the last is its file.</param>
internal sealed record Launcher(string[] Words)
{
    private const string Command = "pointmass";

    /// <summary>What to start if an update has removed this version. Any later one goes on with the run.</summary>
    public string Successor { get; init; } = Command;

    /// <summary>Where .NET is installed, unless the program carries its own.</summary>
    public string? DotnetRoot { get; init; }

    /// <summary>For a node that shares this file system.</summary>
    public static Launcher OfThisProgram()
    {
        string process = Environment.ProcessPath!;
        string[] words = Path.GetFileNameWithoutExtension(process) == "dotnet"
            ? [process, typeof(Launcher).Assembly.Location]
            : [process];

        // An installed runtime lies in ROOT/shared/Microsoft.NETCore.App/VERSION.
        DirectoryInfo? shared = new DirectoryInfo(RuntimeEnvironment.GetRuntimeDirectory()).Parent?.Parent;
        return new Launcher(words)
        {
            Successor = SuccessorOf(words[^1], Environment.GetEnvironmentVariable("PATH")),
            DotnetRoot = shared?.Name == "shared" ? shared.Parent?.FullName : null,
        };
    }

    /// <summary>A .NET tool's versions lie in <c>.store</c>, beside a command that starts the current one.</summary>
    public static string SuccessorOf(string program, string? searchPath) =>
        program.LastIndexOf("/.store/", StringComparison.Ordinal) is >= 0 and int store
            ? $"{program[..store]}/{Command}"
            : SearchPath.Find(Command, searchPath) ?? Command;

    /// <summary>Lines of shell that end by running the program with these arguments, which are already quoted.</summary>
    public string Run(string arguments) =>
        (DotnetRoot is null ? "" : $"[ -n \"$DOTNET_ROOT\" ] || export DOTNET_ROOT={Terminal.QuoteForSh(DotnetRoot)}\n")
        + $"set -- {string.Join(' ', Words.Select(Terminal.QuoteForSh))}\n"
        + $"[ -e {Terminal.QuoteForSh(Words[^1])} ] || set -- {Terminal.QuoteForSh(Successor)}\n"
        + $"exec \"$@\" {arguments}\n";
}
