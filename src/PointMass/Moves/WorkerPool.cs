using System.Runtime.ExceptionServices;

namespace PointMass.Moves;

/// <summary>Numbered tasks that share nothing they write, so that their results do not depend on who runs them.</summary>
internal interface ITasks
{
    /// <param name="task">Which task.</param>
    /// <param name="worker">Which thread runs it, below <see cref="WorkerPool.Size"/>; for choosing scratch space.</param>
    void Run(int task, int worker);
}

/// <summary>The threads of one chain. Handing out work allocates nothing, which the thread pool cannot promise.</summary>
internal sealed class WorkerPool : IDisposable
{
    // Waking a thread costs about this many processor cycles.
    private const double LeastSharedWork = 30_000;

    private readonly ManualResetEventSlim[] starts, ends;
    private ITasks? tasks;
    private int taskCount;
    private ExceptionDispatchInfo? failure;

    public WorkerPool(int size)
    {
        Size = size;
        starts = [.. Enumerable.Range(0, size).Select(_ => new ManualResetEventSlim(false, spinCount: 500))];
        ends = [.. Enumerable.Range(0, size).Select(_ => new ManualResetEventSlim(false, spinCount: 500))];
        foreach (int worker in Enumerable.Range(1, size - 1))
        {
            new Thread(() => Serve(worker)) { IsBackground = true }.Start();
        }
    }

    public int Size { get; }

    /// <summary>Runs tasks 0 to <paramref name="count"/> - 1, on this thread alone if each is small.</summary>
    public void Run(ITasks work, int count, double workPerTask)
    {
        int busy = Math.Min(Size, count);
        if (busy == 1 || workPerTask < LeastSharedWork)
        {
            for (int task = 0; task < count; task++)
            {
                work.Run(task, 0);
            }

            return;
        }

        (tasks, taskCount) = (work, count);
        for (int worker = 1; worker < busy; worker++)
        {
            starts[worker].Set();
        }

        RunShare(0);
        for (int worker = 1; worker < busy; worker++)
        {
            ends[worker].Wait();
            ends[worker].Reset();
        }

        failure?.Throw();
    }

    public void Dispose()
    {
        tasks = null;
        Array.ForEach(starts, start => start.Set());
    }

    private void Serve(int worker)
    {
        for (starts[worker].Wait(); tasks is not null; starts[worker].Wait())
        {
            starts[worker].Reset();
            RunShare(worker);
            ends[worker].Set();
        }
    }

    private void RunShare(int worker)
    {
        try
        {
            for (int task = worker; task < taskCount; task += Size)
            {
                tasks!.Run(task, worker);
            }
        }
        catch (Exception exception)
        {
            failure = ExceptionDispatchInfo.Capture(exception);
        }
    }
}
