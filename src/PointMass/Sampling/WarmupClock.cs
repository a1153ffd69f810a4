namespace PointMass.Sampling;

/// <summary>Counts warm-up iterations, reports them, and stops when asked to.</summary>
internal sealed class WarmupClock(int iterations, Action<double> progress, CancellationToken cancellation)
{
    private int done;

    public int Iterations => iterations;

    public void CheckCancellation() => cancellation.ThrowIfCancellationRequested();

    /// <summary>Calls <paramref name="iteration"/> with a falling gain until a share of the warm-up is done.</summary>
    public void RunUntil(double share, Action<double> iteration)
    {
        while (done < share * iterations)
        {
            CheckCancellation();
            iteration(Math.Max(0.04, 0.5 / Math.Sqrt(1 + (done / 3.0))));
            progress((double)++done / iterations);
        }
    }
}
