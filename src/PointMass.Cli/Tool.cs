using System.CommandLine;
using System.CommandLine.Help;
using PointMass.Cli.Commands;
using PointMass.Cli.Protocol;

namespace PointMass.Cli;

/// <summary>
/// Finds the command that the arguments name, runs it, and turns what goes wrong into a message and an exit code.
/// </summary>
internal static class Tool
{
    public const int Success = 0, Failure = 1, BadInput = 2;

    public static int Execute(string[] arguments, Terminal terminal)
    {
        // The protocol is taken before the parser runs, so that it covers the parser's errors too.
        if (arguments is [EventLines.Option, EventLines.Version, .. var rest])
        {
            (arguments, terminal) = (rest, terminal with { Events = new EventLines(terminal.Error) });
            terminal.Events.Greet();
        }

        // A RootCommand would take its name from the assembly, which cannot be called pointmass beside the library's.
        var root = new Command("pointmass", "Fits Bayesian state-space models written in BUGS. To try it: pointmass example nile")
        {
            new HelpOption(),
            new VersionOption(),
            new Flag(EventLines.Option, EventLines.Version, "Before a command: progress, warnings and errors as JSON lines."),
            new FitCommand(terminal),
            new CheckCommand(terminal),
            new NodesCommand(terminal),
            new SimulateCommand(terminal),
            new SummaryCommand(terminal),
            new ReportCommand(terminal),
            new FilterCommand(terminal),
            new EvidenceCommand(terminal),
            new HindcastCommand(terminal),
            new CompareCommand(terminal),
            new ForecastCommand(terminal),
            new DeriveCommand(terminal),
            PointwiseCommand.Predictive(terminal),
            PointwiseCommand.LogLikelihood(terminal),
            new CriteriaCommand(terminal),
            new ResumeCommand(terminal),
            new UpdateCommand(terminal),
            new SubmitCommand(terminal),
            new ExportCommand(terminal),
            new ExampleCommand(terminal),
        };

        try
        {
            if (arguments is [var first, ..] && first.StartsWith(EventLines.Option, StringComparison.Ordinal))
            {
                throw new UsageException($"The only protocol of this PointMass is {EventLines.Option} {EventLines.Version}.");
            }

            // A file's name may start with @, which must not be taken for a file of arguments.
            ParseResult parsed = root.Parse(
                arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
            Usage.RequireValid(parsed);
            return parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
            });
        }
        catch (OperationCanceledException)
        {
            terminal.Stopped("Stopped.");
            return Failure;
        }
        catch (Exception failure)
        {
            var (message, code) = Explain(failure);
            terminal.Fail(message, code);
            return failure is InputException or UsageException ? BadInput : Failure;
        }
    }

    private static (string Message, string Code) Explain(Exception failure) => failure switch
    {
        InputException refusal => (failure.Message, MessageParts.CodeOf(refusal)),
        UsageException => (failure.Message, "usage"),
        IOException or UnauthorizedAccessException => (failure.Message, "system"),
        OutOfMemoryException => ("there is not enough memory. Use fewer threads, or monitor fewer variables.", "system"),
        _ when Environment.GetEnvironmentVariable("POINTMASS_TRACE") is not null => (failure.ToString(), "internal"),
        _ => ($"PointMass failed, through no fault of your input: {failure.Message} ({failure.GetType().Name})"
            + $"{Environment.NewLine}Set POINTMASS_TRACE=1 to get the details for a bug report.", "internal"),
    };
}
