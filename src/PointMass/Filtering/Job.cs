namespace PointMass.Filtering;

/// <summary>How some work after a fit is to be done. Its results depend on the seed, and not on the threads.</summary>
internal sealed record Job(long Seed, int Threads, IProgress<FitProgress>? Progress, CancellationToken Cancellation)
{
    private readonly Lock reporting = new();

    /// <summary>Also stops the work, if that has been asked for. Thread-safe.</summary>
    public void Report(FitStage stage, double fraction)
    {
        Cancellation.ThrowIfCancellationRequested();
        lock (reporting)
        {
            Progress?.Report(new FitProgress(stage, fraction, null));
        }
    }
}
