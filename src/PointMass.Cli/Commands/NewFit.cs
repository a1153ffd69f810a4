using System.CommandLine;

namespace PointMass.Cli.Commands;

/// <summary>Makes the folder of one fit or of many from the arguments that <c>fit</c> and <c>submit</c> share.</summary>
internal sealed class NewFit
{
    private readonly Terminal terminal;
    private readonly GroupArguments groups;

    public NewFit(Command command, Terminal terminal)
    {
        this.terminal = terminal;
        Inputs = new ModelArguments(command);
        groups = new GroupArguments(command, Inputs);
        Flags = new FitFlags(command);
    }

    public ModelArguments Inputs { get; }

    public FitFlags Flags { get; }

    public bool IsMany(ParseResult parsed) => groups.IsMany(parsed);

    public Run CreateRun(ParseResult parsed, RunSession? session = null)
    {
        (FitOptions options, Model model) = (OptionsOf(parsed, session), Inputs.LoadModel(parsed));
        Run Create() => Run.Create(Flags.Folder(parsed, model), model, Inputs.LoadData(parsed), options, Flags.Overwrite(parsed));
        Run run = session?.Compile(parsed, Create) ?? Create();
        terminal.Warn(run.Warnings);
        return run;
    }

    public RunSet CreateSet(ParseResult parsed, RunSession? session = null)
    {
        (FitOptions options, Model model) = (OptionsOf(parsed, session), Inputs.LoadModel(parsed));
        IReadOnlyDictionary<string, ModelData> data = groups.Load(parsed);
        RunSet Create() =>
            RunSet.Create(Flags.Folder(parsed, model), model, data, options, Flags.Overwrite(parsed), terminal.Stop);
        RunSet set = session?.Compile(parsed, Create) ?? Create();
        terminal.Warn(set.Warnings);
        return set;
    }

    private FitOptions OptionsOf(ParseResult parsed, RunSession? session) =>
        Flags.Read(parsed) with { Threads = session?.Threads(parsed) };
}
