using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;

namespace PointMass.Prediction;

/// <summary>Carries each posterior draw on past the data, through the same model unrolled over more times.</summary>
internal static class Forecaster
{
    /// <exception cref="InputException">
    /// The model cannot be carried on, or a covariate or a draw that it needs is missing.
    /// </exception>
    public static DerivedRows Plan(ModelSyntax model, IDataSource data, IDraws draws, int steps, IDataSource future, long seed)
    {
        // A file of covariates often holds the held-out observations too, and those are what is to be forecast.
        var covariates = new EditedData(future);
        ObservedVariables.Leaves(model).ForEach(covariates.Hide);
        var fitted = Unroller.Unroll(model, data);
        var (graph, nodeOf) = Horizon.Extend(model, data, fitted, steps, covariates);
        var isOld = new bool[graph.Nodes.Length];
        Array.ForEach(fitted.Order, node => isOld[nodeOf[node]] = true);

        var columns = new List<DerivedColumn>();
        foreach (var variable in graph.Variables.Where(variable => !variable.IsHidden))
        {
            int[] before = fitted.Find(variable.Name)?.Dimensions ?? variable.Dimensions;
            columns.AddRange(variable.Nodes
                .Where(node => !isOld[node] && graph.Nodes[node].Kind is NodeKind.Unknown or NodeKind.Deterministic)
                .Select(node => DerivedColumn.Of(graph, node) with
                {
                    Step = variable.SubscriptsOf(node).Zip(before, (subscript, extent) => subscript - extent).Append(1).Max(),
                }));
        }

        return new DerivedRows(graph, draws, columns, node => !isOld[node], seed);
    }
}
