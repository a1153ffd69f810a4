using Spectre.Console;

namespace PointMass.Cli.Display;

/// <summary>Shows progress and the time left on the error stream, when someone is watching it.</summary>
internal sealed class ProgressBar : IProgress<FitProgress>
{
    /// <summary>Work that ends sooner needs no bar, and is spared the time that loading one takes.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.7);

    private volatile FitProgress? latest;

    public static T While<T>(Terminal terminal, Func<IProgress<FitProgress>?, T> work)
    {
        if (terminal.Events is not null)
        {
            return work(new ProgressLines(terminal));
        }

        if (!terminal.ShowsProgress)
        {
            return work(null);
        }

        var bar = new ProgressBar();
        using var done = new ManualResetEventSlim();
        var painter = new Thread(() =>
        {
            if (!done.Wait(Patience))
            {
                bar.Paint(terminal.Error, done);
            }
        });
        painter.Start();
        try
        {
            return work(bar);
        }
        finally
        {
            done.Set();
            painter.Join();
        }
    }

    public void Report(FitProgress value) => latest = value;

    private static string Describe(FitProgress? progress)
    {
        string stage = progress?.Stage switch
        {
            FitStage.WarmingUp => "Warming up",
            FitStage.Starting => "Searching for modes and starts",
            { } other => $"{other}",
            null => "Starting",
        };
        return progress?.Remaining is { } left ? $"{stage}, {(int)left.TotalHours}:{left:mm\\:ss} left" : stage;
    }

    private void Paint(TextWriter error, ManualResetEventSlim done)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes });
        console.Progress().AutoClear(true).AutoRefresh(false)
            .Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn())
            .Start(context =>
            {
                ProgressTask task = context.AddTask(Describe(latest), maxValue: 1);
                do
                {
                    FitProgress? now = latest;
                    (task.Description, task.Value) = (Describe(now), Math.Min(0.999, now?.Fraction ?? 0));
                    context.Refresh();
                }
                while (!done.Wait(TimeSpan.FromSeconds(0.25)));
            });
    }
}
