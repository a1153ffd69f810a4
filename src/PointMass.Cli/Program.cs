using System.Runtime.InteropServices;
using PointMass.Cli;

// The first signal lets the chains save their state; a second one ends the process at once. So does the timer,
// for work that cannot be interrupted, such as compiling. A run survives either.
using var stop = new CancellationTokenSource();
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
    Task.Delay(TimeSpan.FromSeconds(5)).ContinueWith(_ => Environment.Exit(Tool.Failure), TaskScheduler.Default);
}

var terminal = new Terminal(Console.Out, Console.Error, ShowsProgress: !Console.IsErrorRedirected, stop.Token);
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return Tool.Execute(args, terminal);
