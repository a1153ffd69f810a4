using System.CommandLine;

namespace PointMass.Cli.Commands;

/// <summary>The two ways to divide the data among many fits: <c>--by</c>, and a folder of data files.</summary>
internal sealed class GroupArguments
{
    private readonly ModelArguments inputs;

    private readonly Flag by =
        new("--by", "COLUMN", "A fit for each value of this column, such as a species. For each file, give a folder as DATA.");

    public GroupArguments(Command command, ModelArguments inputs)
    {
        this.inputs = inputs;
        command.Add(by);
    }

    public bool IsMany(ParseResult parsed) => by.Text(parsed) is not null || inputs.Folders(parsed).Length > 0;

    public IReadOnlyDictionary<string, ModelData> Load(ParseResult parsed) => (by.Text(parsed), inputs.Folders(parsed)) switch
    {
        ({ } column, []) => inputs.LoadData(parsed).SplitBy(column),
        (null, [var folder]) => inputs.LoadData(parsed, except: folder).WithEachFile(folder),
        _ => throw new UsageException("Many fits come either from --by COLUMN or from one folder of data files. Choose one."),
    };
}
