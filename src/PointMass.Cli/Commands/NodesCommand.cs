using System.CommandLine;
using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

internal sealed class NodesCommand : Command
{
    public NodesCommand(Terminal terminal)
        : base("nodes", "Print a CSV table of a model's scalars: what defines each, its value, its log density and its parents.")
    {
        var inputs = new ModelArguments(this);
        var draw = new Flag("--draw", "SEED", "Draw the unknowns from their laws. [default: they have no value]");
        Add(draw);
        SetAction(parsed =>
        {
            IReadOnlyList<ModelElement> elements =
                inputs.LoadModel(parsed).ListElements(inputs.LoadData(parsed), draw.Whole(parsed));
            terminal.Out.WriteLine("variable,node,kind,value,log_density,parents");
            terminal.Out.Write(string.Concat(elements.Select(element =>
                $"{CsvLine.Name(element.Name)},{CsvLine.Name(element.Node)},{element.Kind.ToString().ToLowerInvariant()},"
                + $"{CsvLine.Numbers(element.Value, element.LogDensity)},{CsvLine.Name(string.Join(' ', element.Parents))}"
                + Environment.NewLine)));
        });
    }
}
