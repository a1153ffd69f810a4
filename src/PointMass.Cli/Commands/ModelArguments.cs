using System.CommandLine;

namespace PointMass.Cli.Commands;

/// <summary>
/// The model, its data, <c>--long</c>, <c>--join</c> and <c>--set</c>, for every command that starts from those.
/// </summary>
internal sealed class ModelArguments
{
    private readonly Argument<string> model = new("MODEL") { Description = "The BUGS model, or an R script that holds one." };

    private readonly Argument<string[]> data = new("DATA")
    {
        Description = "Data files: CSV, TSV, xlsx, JSON, JSON Lines, rds, RData, R dump or WinBUGS list. "
            + "Columns bind by name; NAME=FILE reads a table as a matrix.",
    };

    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "NAME=VALUE",
        Description = "A constant, such as N0=1000 or 'w=c(1,2)'. May be repeated.",
    };

    private readonly Option<string[]> longTables = new("--long")
    {
        HelpName = "LAYOUT",
        Description = "Make an array from a long table, such as 'count[site,year]', with NA for absent rows. May be repeated.",
    };

    private readonly Option<string[]> joins = new("--join")
    {
        HelpName = "COLUMN",
        Description = "Align the tables by this column, such as year, or by several, as in site,year. May be repeated.",
    };

    public ModelArguments(Command command)
    {
        command.Add(model);
        command.Add(data);
        command.Add(set);
        command.Add(longTables);
        command.Add(joins);
    }

    public string ModelPath(ParseResult parsed) => parsed.GetRequiredValue(model);

    public Model LoadModel(ParseResult parsed) => Model.Load(ModelPath(parsed));

    public bool HasData(ParseResult parsed) => parsed.GetValue(data) is [_, ..];

    /// <summary>Whether a data argument is a folder, with or without <c>NAME=</c>.</summary>
    public static bool IsFolder(string argument) =>
        Directory.Exists(argument) || (!File.Exists(argument) && Directory.Exists(argument.Split('=', 2)[^1]));

    public string[] Folders(ParseResult parsed) => Array.FindAll(parsed.GetValue(data) ?? [], IsFolder);

    public ModelData LoadData(ParseResult parsed, string? except = null)
    {
        ModelData files = ModelData.Load((parsed.GetValue(data) ?? []).Where(argument => argument != except));
        ModelData joined = (parsed.GetValue(joins) ?? []).Aggregate(files, (all, columns) => all.WithJoin(columns));
        ModelData arranged = (parsed.GetValue(longTables) ?? []).Aggregate(joined, (all, layout) => all.WithLongTable(layout));
        return (parsed.GetValue(set) ?? []).Aggregate(arranged, (all, constant) => all.WithAssignment(constant));
    }
}
