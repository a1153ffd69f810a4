using System.Runtime.InteropServices;
using System.Text;
using PointMass.Cli;
using PointMass.Cli.Protocol;

// The first signal lets the chains save their state; a second one ends the process at once. So does the timer,
// for work that cannot be interrupted, such as compiling. A run survives either.
var stop = new CancellationTokenSource();
int signals = 0;
void Stop(PosixSignalContext signal)
{
    // A client's request does not count as a signal: one Ctrl-C reaches both processes, and so comes in both ways.
    signal.Cancel = Interlocked.Increment(ref signals) == 1;
    BeginStop();
}

void BeginStop()
{
    stop.Cancel();
    Task.Delay(TimeSpan.FromSeconds(5)).ContinueWith(_ => Environment.Exit(Tool.Failure), TaskScheduler.Default);
}

void AwaitStopRequest()
{
    using var input = new StreamReader(Console.OpenStandardInput());
    while (input.ReadLine() is { } line)
    {
        if (line == EventLines.StopRequest)
        {
            BeginStop();
        }
    }
}

// A pipe or a file gets UTF-8. On Windows it would otherwise get the console's code page, which loses most letters.
static TextWriter InUtf8(Stream stream) =>
    TextWriter.Synchronized(new StreamWriter(stream, new UTF8Encoding(false)) { AutoFlush = true });

TextWriter output = Console.IsOutputRedirected ? InUtf8(Console.OpenStandardOutput()) : Console.Out;
TextWriter error = Console.IsErrorRedirected ? InUtf8(Console.OpenStandardError()) : Console.Error;
var terminal = new Terminal(output, error, ShowsProgress: !Console.IsErrorRedirected, stop.Token);
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
if (args is [EventLines.Option, ..] && Console.IsInputRedirected)
{
    new Thread(AwaitStopRequest) { IsBackground = true }.Start();
}

return Tool.Execute(args, terminal);
