using System.CommandLine;
using System.CommandLine.Help;
using PointMass.Cli.Commands;

namespace PointMass.Cli;

/// <summary>
/// Finds the command that the arguments name, runs it, and turns what goes wrong into a message and an exit code.
/// </summary>
internal static class Tool
{
    public const int Success = 0, Failure = 1, BadInput = 2;

    public static int Execute(string[] arguments, Terminal terminal)
    {
        // A RootCommand would take its name from the assembly, which cannot be called pointmass beside the library's.
        var root = new Command("pointmass", "Fits Bayesian state-space models written in BUGS. To try it: pointmass example nile")
        {
            new HelpOption(),
            new VersionOption(),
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
        catch (Exception failure)
        {
            terminal.Error.WriteLine(Explain(failure));
            return failure is InputException or UsageException ? BadInput : Failure;
        }
    }

    private static string Explain(Exception failure) => failure switch
    {
        InputException or UsageException or IOException or UnauthorizedAccessException => $"Error: {failure.Message}",
        OperationCanceledException => "Stopped.",
        OutOfMemoryException => "Error: there is not enough memory. Use fewer threads, or monitor fewer variables.",
        _ when Environment.GetEnvironmentVariable("POINTMASS_TRACE") is not null => failure.ToString(),
        _ => $"Error: PointMass failed, through no fault of your input: {failure.Message} ({failure.GetType().Name})"
            + $"{Environment.NewLine}Set POINTMASS_TRACE=1 to get the details for a bug report.",
    };
}
