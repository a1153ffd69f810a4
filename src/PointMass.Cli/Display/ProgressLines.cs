using System.Diagnostics;

namespace PointMass.Cli.Display;

/// <summary>Progress as whole lines, for a log or for another program.</summary>
internal sealed class ProgressLines(TextWriter error) : IProgress<FitProgress>
{
    /// <summary>The gap grows with the time so far, so that a week's log is hardly longer than an hour's.</summary>
    private const double ShortestGapSeconds = 0.5, GapShare = 0.02;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double nextLine;

    public void Report(FitProgress value)
    {
        double now = clock.Elapsed.TotalSeconds;
        if (now < nextLine)
        {
            return;
        }

        nextLine = now + Math.Max(ShortestGapSeconds, GapShare * now);
        string stage = value.Stage switch
        {
            FitStage.WarmingUp => "warmup",
            FitStage.Summarising => "summary",
            _ => $"{value.Stage}".ToLowerInvariant(),
        };
        string left = value.Remaining is { } time ? FormattableString.Invariant($"{time.TotalSeconds:F1}") : "NA";
        error.WriteLine(FormattableString.Invariant($"Progress: stage={stage} fraction={value.Fraction:F3} seconds_left={left}"));
        error.Flush();
    }
}
