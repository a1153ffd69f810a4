using PointMass.Data;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>Finds the data about which the paper's first two grids lie.</summary>
internal static class DataCentres
{
    /// <summary>
    /// A centre for each slot of each series: its own datum, or the mean of the series' data if <paramref name="averaged"/>.
    /// </summary>
    public static double[] Find(ModelStructure structure, string? column, IDataSource? data, bool averaged)
    {
        var centres = new double[structure.Graph.SlotCount];
        foreach (var array in structure.Arrays.Where(BlockFamily.Takes))
        {
            double[] found = column is null
                ? Array.ConvertAll(array.Unknowns, unknown => Observed(structure.Graph, unknown.Slot))
                : Named(structure.Graph.Nodes, array, column, data);
            double[] known = Array.FindAll(found, double.IsFinite);
            if (known.Length == 0)
            {
                throw new InputException(column is not null ? $"The grid's centre '{column}' has no values."
                    : $"No observation has {array.Variable.Name} itself as an argument, so it is not clear which data should "
                        + "centre its grid. Name a column on the scale of the states with --centre, or use --grid state.");
            }

            // A time with no datum takes the last one before it.
            double centre = averaged ? known.Average() : known[0];
            for (int i = 0; i < found.Length; i++)
            {
                centres[array.Unknowns[i].Slot] = centre = averaged || !double.IsFinite(found[i]) ? centre : found[i];
            }
        }

        return centres;
    }

    /// <summary>The mean of the observations whose law has the state itself as an argument; NaN if there are none.</summary>
    private static double Observed(FactorGraph graph, int slot)
    {
        var (sum, count) = (0.0, 0);
        foreach (int factor in graph.FactorsOf(slot))
        {
            var node = graph.Nodes.Nodes[graph.NodeOf(factor)];
            var arguments = node.Arguments.Select(graph.Rewriting.Inliner.Inline);
            if (node.Kind == NodeKind.Observed && arguments.Any(argument => argument.Op == Op.Variable && argument.Index == slot))
            {
                (sum, count) = (sum + node.Value, count + 1);
            }
        }

        return sum / count;
    }

    private static double[] Named(NodeGraph graph, UnknownArray array, string column, IDataSource? data)
    {
        double[] values = graph.Find(column) is { } variable ? [.. variable.Nodes.Select(node => graph.Nodes[node].Value)]
            : data?.Find(column)?.Values
                ?? throw new InputException($"The grid's centre '{column}' is neither in the data nor in the model.");
        var elements = array.Unknowns.Select(unknown => unknown.Slot - array.Variable.First);
        return [.. elements.Select(element => element < values.Length ? values[element] : double.NaN)];
    }
}
