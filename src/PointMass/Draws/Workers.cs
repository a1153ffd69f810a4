using System.Runtime.ExceptionServices;

namespace PointMass.Draws;

/// <summary>Runs work on other threads, and throws its first exception as itself rather than wrapped.</summary>
internal static class Workers
{
    /// <summary>Expressions are walked recursively, and a running sum over a long series nests deeply.</summary>
    private const int DeepStack = 256 << 20;

    /// <summary>Shares short jobs among the pool's threads. The body is given its worker's number and its job's.</summary>
    public static void For(int jobs, int threads, Action<int, int> body)
    {
        var queue = new JobQueue(jobs, body);
        var others = new Task[Math.Max(0, Math.Min(jobs, threads) - 1)];
        for (int i = 0; i < others.Length; i++)
        {
            int worker = i + 1;
            others[i] = Task.Run(() => queue.Work(worker));
        }

        queue.Work(0);
        Task.WaitAll(others);
        queue.Failure?.Throw();
    }

    /// <summary>Shares long jobs among new threads with deep stacks.</summary>
    public static void ForOnDeepStacks(int jobs, int threads, Action<int> body)
    {
        var queue = new JobQueue(jobs, (_, job) => body(job));
        var started = new Thread[Math.Min(jobs, threads)];
        for (int i = 0; i < started.Length; i++)
        {
            started[i] =
                new Thread(() => queue.Work(0), Environment.Is64BitProcess ? DeepStack : DeepStack / 8) { IsBackground = true };
            started[i].Start();
        }

        Array.ForEach(started, thread => thread.Join());
        queue.Failure?.Throw();
    }

    public static T OnDeepStack<T>(Func<T> work)
        where T : class
    {
        T? result = null;
        ForOnDeepStacks(1, 1, _ => result = work());
        return result!;
    }

    private sealed class JobQueue(int jobs, Action<int, int> body)
    {
        private int taken;
        private ExceptionDispatchInfo? failure;

        public ExceptionDispatchInfo? Failure => failure;

        public void Work(int worker)
        {
            try
            {
                for (int job; Volatile.Read(ref failure) is null && (job = Interlocked.Increment(ref taken) - 1) < jobs;)
                {
                    body(worker, job);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }
    }
}
