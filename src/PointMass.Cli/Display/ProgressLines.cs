using System.Diagnostics;

namespace PointMass.Cli.Display;

/// <summary>Progress as whole lines, for a log or for another program.</summary>
internal sealed class ProgressLines(Terminal terminal) : IProgress<FitProgress>
{
    /// <summary>The gap grows with the time so far, so that a week's log is hardly longer than an hour's.</summary>
    private const double ShortestGapSeconds = 0.5, GapShare = 0.02;

    /// <summary>A client draws a bar from its events, and keeps none.</summary>
    private const double EventGapSeconds = 0.25;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double nextLine;

    public void Report(FitProgress value)
    {
        double now = clock.Elapsed.TotalSeconds;
        if (now < nextLine)
        {
            return;
        }

        string stage = value.Stage switch
        {
            // Programs that read the plain lines know only three stages of a fit.
            FitStage.Compiling or FitStage.Starting when terminal.Events is null => "warmup",
            FitStage.WarmingUp => "warmup",
            FitStage.Summarising => "summary",
            _ => $"{value.Stage}".ToLowerInvariant(),
        };
        if (terminal.Events is { } events)
        {
            nextLine = now + EventGapSeconds;
            events.Progress(stage, value);
            return;
        }

        nextLine = now + Math.Max(ShortestGapSeconds, GapShare * now);
        string left = value.Remaining is { } time ? FormattableString.Invariant($"{time.TotalSeconds:F1}") : "NA";
        terminal.Error.WriteLine(
            FormattableString.Invariant($"Progress: stage={stage} fraction={value.Fraction:F3} seconds_left={left}"));
        terminal.Error.Flush();
    }
}
