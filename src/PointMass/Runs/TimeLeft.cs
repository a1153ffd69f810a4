namespace PointMass.Runs;

/// <summary>
/// Estimates the time left from the recent pace. Compiling and finding a start make no progress and are not repeated, so the
/// clock starts with the first progress, and what lies far back is forgotten.
/// </summary>
internal sealed class TimeLeft
{
    private const double ShortestSeconds = 1, ShortestWindowSeconds = 2;

    /// <summary>The pace is that of the last one or two windows, each this share of the time so far.</summary>
    private const double WindowShare = 0.25;

    private double firstFraction = double.NaN, startSeconds = double.NaN;
    private double olderSeconds, olderFraction, newerSeconds, newerFraction;

    /// <summary>Null until there is a pace to go by.</summary>
    /// <param name="seconds">The time now, from any origin.</param>
    /// <param name="fraction">The share of the work that is done.</param>
    public TimeSpan? Estimate(double seconds, double fraction)
    {
        firstFraction = double.IsNaN(firstFraction) ? fraction : firstFraction;
        if (double.IsNaN(startSeconds))
        {
            startSeconds = fraction > firstFraction ? seconds : double.NaN;
            (olderSeconds, olderFraction, newerSeconds, newerFraction) = (seconds, fraction, seconds, fraction);
        }
        else if (seconds - newerSeconds > Math.Max(ShortestWindowSeconds, WindowShare * (seconds - startSeconds)))
        {
            (olderSeconds, olderFraction, newerSeconds, newerFraction) = (newerSeconds, newerFraction, seconds, fraction);
        }

        return seconds - olderSeconds >= ShortestSeconds && fraction > olderFraction
            ? TimeSpan.FromSeconds(Math.Min(1e9, (seconds - olderSeconds) * (1 - fraction) / (fraction - olderFraction)))
            : null;
    }
}
