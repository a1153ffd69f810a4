namespace PointMass.Adaptation;

/// <summary>Counts warm-up iterations, reports them, and stops when asked to.</summary>
internal sealed class WarmupClock(
    int iterations, WarmupSettings settings, Action<double> progress, CancellationToken cancellation)
{
    private int done;

    public int Iterations => iterations;

    public WarmupSettings Settings => settings;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Calls <paramref name="iteration"/> with a falling gain until a share of the warm-up is done.</summary>
    public void RunUntil(double share, Action<double> iteration)
    {
        var (first, halvingIterations, least) = settings.Gain;
        while (done < share * iterations)
        {
            cancellation.ThrowIfCancellationRequested();
            iteration(Math.Max(least, first / Math.Sqrt(1 + (done / (halvingIterations / 3)))));
            progress((double)++done / iterations);
        }
    }

    /// <summary>Gives up the iterations that are left.</summary>
    public void Finish()
    {
        if (done < iterations)
        {
            done = iterations;
            progress(1);
        }
    }
}
