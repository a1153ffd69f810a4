using System.CommandLine;

namespace PointMass.Cli.Commands;

/// <summary>Makes the folder of one fit or of many from the arguments that <c>fit</c> and <c>submit</c> share.</summary>
internal sealed class NewFit
{
    private readonly Terminal terminal;

    private readonly Flag by =
        new("--by", "COLUMN", "A fit for each value of this column, such as a species. For each file, give a folder as DATA.");

    public NewFit(Command command, Terminal terminal)
    {
        this.terminal = terminal;
        Inputs = new ModelArguments(command);
        command.Add(by);
        Flags = new FitFlags(command);
    }

    public ModelArguments Inputs { get; }

    public FitFlags Flags { get; }

    public bool IsMany(ParseResult parsed) => by.Text(parsed) is not null || Inputs.Folders(parsed).Length > 0;

    public Run CreateRun(ParseResult parsed, int? threads = null)
    {
        (FitOptions options, Model model) = (Flags.Read(parsed) with { Threads = threads }, Inputs.LoadModel(parsed));
        Run run = Run.Create(Flags.Folder(parsed, model), model, Inputs.LoadData(parsed), options, Flags.Overwrite(parsed));
        terminal.Warn(run.Warnings);
        return run;
    }

    public RunSet CreateSet(ParseResult parsed, int? threads = null)
    {
        (FitOptions options, Model model) = (Flags.Read(parsed) with { Threads = threads }, Inputs.LoadModel(parsed));
        IReadOnlyDictionary<string, ModelData> groups = (by.Text(parsed), Inputs.Folders(parsed)) switch
        {
            ({ } column, []) => Inputs.LoadData(parsed).SplitBy(column),
            (null, [var folder]) => Inputs.LoadData(parsed, except: folder).WithEachFile(folder),
            _ => throw new UsageException("Many fits come either from --by COLUMN or from one folder of data files. Choose one."),
        };
        RunSet set = RunSet.Create(Flags.Folder(parsed, model), model, groups, options, Flags.Overwrite(parsed), terminal.Stop);
        terminal.Warn(set.Warnings);
        return set;
    }
}
