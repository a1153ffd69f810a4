using System.CommandLine;

namespace PointMass.Cli.Commands;

/// <summary>The model, its data and <c>--set</c>, for every command that starts from those.</summary>
internal sealed class ModelArguments
{
    private readonly Argument<string> model = new("MODEL") { Description = "The BUGS model, or an R script that holds one." };

    private readonly Argument<string[]> data = new("DATA")
    {
        Description = "Data files: CSV, TSV, xlsx, JSON, R dump or WinBUGS list. "
            + "Columns bind by name; NAME=FILE reads a table as a matrix.",
    };

    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "NAME=VALUE",
        Description = "A constant, such as N0=1000 or 'w=c(1,2)'. May be repeated.",
    };

    public ModelArguments(Command command)
    {
        command.Add(model);
        command.Add(data);
        command.Add(set);
    }

    public Model LoadModel(ParseResult parsed) => Model.Load(parsed.GetRequiredValue(model));

    public ModelData LoadData(ParseResult parsed) =>
        (parsed.GetValue(set) ?? []).Aggregate(
            ModelData.Load(parsed.GetValue(data) ?? []), (all, constant) => all.WithAssignment(constant));
}
