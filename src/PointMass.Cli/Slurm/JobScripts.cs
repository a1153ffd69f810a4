using System.Text.RegularExpressions;

namespace PointMass.Cli.Slurm;

/// <summary>
/// The two batch scripts of a submission: an array that samples, and a job that gathers after it. A task only resumes its part of
/// the folder, so one that is requeued goes on from its checkpoints. Tasks know groups by number, never by name.
/// </summary>
/// <param name="Sample">The array's script.</param>
/// <param name="Gather">The gathering job's script.</param>
/// <param name="Condition">When the gathering job may start, as <c>sbatch --dependency</c> calls it.</param>
internal sealed record JobScripts(string Sample, string Gather, string Condition)
{
    private const string Marker = "#SBATCH ";

    // A word of a directive, by sbatch's rules: quotes of either kind hold spaces, and a backslash keeps the next character.
    private const string Word = """(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\\.|[^\s"'\\#])+|#.*""";
    private const string Quoting = """\\(?<kept>.)|(?<quote>["'])(?:\\(?<kept>.)|(?<kept>[^\\]))*?\k<quote>""";

    /// <summary>Holds the scripts and the logs, within the folder of the run.</summary>
    public const string Subfolder = "slurm";

    private const string Task = "$SLURM_ARRAY_TASK_ID", Options = "--threads \"${SLURM_CPUS_PER_TASK:-1}\" --progress lines";

    /// <summary>A task for each chain. A summary needs them all, so the gathering job is dropped if one fails.</summary>
    /// <param name="tool">How to start this program.</param>
    /// <param name="folder">The run's full path.</param>
    /// <param name="chains">The number of its chains.</param>
    /// <param name="request">What to ask of Slurm.</param>
    /// <param name="report">Whether to write the report.</param>
    public static JobScripts ForChains(Launcher tool, string folder, int chains, JobRequest request, bool report)
    {
        string resume = $"resume {Terminal.QuoteForSh(folder)} {Options}";
        return new JobScripts(
            Script(folder, request, chains, tool.Run($"{resume} --chain \"{Task}\"")),
            Script(folder, request, null, tool.Run(resume + (report ? "" : " --no-report"))),
            "afterok");
    }

    /// <summary>Tasks that share the groups. The tables are written however the tasks end, and say which groups failed.</summary>
    public static JobScripts ForGroups(Launcher tool, string folder, int tasks, JobRequest request, bool report)
    {
        string resume = $"resume {Terminal.QuoteForSh(folder)} {Options} --part \"{Task}/{tasks}\"";
        return new JobScripts(
            Script(folder, request, tasks, tool.Run(resume + (report ? "" : " --no-report"))),
            Script(folder, request, null, tool.Run($"report {Terminal.QuoteForSh(folder)}")),
            "afterany");
    }

    /// <summary>
    /// A script's directives as arguments of sbatch. SBATCH_ACCOUNT and its like, which many sites set, overrule a script but
    /// not the command line.
    /// </summary>
    public static string[] OptionsOf(string script) =>
    [
        .. script.Split('\n').Skip(1).TakeWhile(line => line.StartsWith(Marker, StringComparison.Ordinal))
            .SelectMany(line => Regex.Matches(line[Marker.Length..], Word)).Where(word => !word.Value.StartsWith('#'))
            .Select(word => Regex.Replace(word.Value, Quoting, quoted => string.Concat(quoted.Groups["kept"].Captures))),
    ];

    /// <summary>Shell commands that submit the two scripts, which lie at these paths, as <see cref="Sbatch"/> does.</summary>
    public string[] Recipe(string sample, string gather) =>
    [
        $"job=$(sbatch --parsable {ForSh(Sample)} {Terminal.QuoteForSh(sample)})",
        "case $job in *\\;*) cluster=--clusters=${job#*;} ;; *) cluster= ;; esac",
        $"sbatch {ForSh(Gather)} $cluster --dependency={Condition}:${{job%%;*}} {Terminal.QuoteForSh(gather)}",
    ];

    private static string ForSh(string script) => string.Join(' ', OptionsOf(script).Select(Terminal.QuoteForSh));

    private static string Script(string folder, JobRequest request, int? tasks, string commands)
    {
        (string Name, string? Value)[] options =
        [
            ("job-name", tasks is null ? "pointmass-gather" : "pointmass"),
            ("array", tasks is null ? null : $"1-{tasks}"),
            ("output", LogOf(folder, tasks is null ? "gather-%j" : "task-%A-%a")),
            ("open-mode", "append"),
            ("kill-on-invalid-dep", tasks is null ? "yes" : null),
            ("cpus-per-task", $"{request.Cpus}"),
            ("partition", request.Partition),
            ("time", request.Time),
            ("mem", request.Memory),
            ("account", request.Account),
        ];
        IEnumerable<string> directives =
        [
            "--requeue",
            .. options.Where(option => option.Value is not null).Select(option => $"--{option.Name}={Value(option.Value!)}"),
            .. request.Extra.Select(option => FitArray(option, tasks)).Where(option => option != ""),
        ];
        return $"#!/bin/sh\n{string.Concat(directives.Select(Directive))}\n{commands}";
    }

    /// <summary>
    /// The user's <c>--array</c> is for the tasks that sample, and never for the gathering job. If it is only a limit on how
    /// many run at once, such as <c>%10</c>, it gets their range.
    /// </summary>
    private static string FitArray(string options, int? tasks) =>
        Regex.Replace(options, @"(?<!\S)(?:--ar(?:r|ra|ray)?(?:=|\s+)|-a\s*)(\S+)", array =>
            tasks is null ? "" : array.Groups[1].Value is ['%', ..] limit ? $"--array=1-{tasks}{limit}" : array.Value).Trim();

    /// <summary>Slurm expands each % in a log's path, but none if the path has a backslash. Then the jobs share one.</summary>
    private static string LogOf(string folder, string pattern) => folder.Contains('\\', StringComparison.Ordinal)
        ? $"{folder.Replace("\\", "\\\\", StringComparison.Ordinal)}/{Subfolder}/jobs.log"
        : $"{folder.Replace("%", "%%", StringComparison.Ordinal)}/{Subfolder}/{pattern}.log";

    /// <summary>The shell takes the line for a comment, so only its end could let anything out.</summary>
    private static string Directive(string option) => option.Any(char.IsControl)
        ? throw new UsageException($"A batch script cannot hold a line break or another control character, as in: {option}")
        : $"{Marker}{option}\n";

    /// <summary>sbatch has quoting rules of its own, with no expansion.</summary>
    private static string Value(string text) => text.All(sign => char.IsAsciiLetterOrDigit(sign) || "._-:/%,".Contains(sign))
        ? text
        : $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}
