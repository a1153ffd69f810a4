using System.Runtime.InteropServices;
using PointMass.Cli;

// The first signal lets the chains save their state; a second one ends the process at once.
using var stop = new CancellationTokenSource();
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

var terminal = new Terminal(Console.Out, Console.Error, ShowsProgress: !Console.IsErrorRedirected, stop.Token);
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
return Tool.Execute(args, terminal);
