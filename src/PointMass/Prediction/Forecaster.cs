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
    public static DerivedRows Plan(
        ModelSyntax model, DataCatalog data, IDraws draws, int steps, DataCatalog future, long seed, string? along)
    {
        future.Continue(data);

        // A file of covariates often holds the held-out observations too, and those are what is to be forecast.
        var covariates = new EditedData(future);
        ObservedVariables.Leaves(model).ForEach(covariates.Hide);
        var fitted = Unroller.Unroll(model, data);
        var (graph, nodeOf, time) = Horizon.Extend(model, data, fitted, steps, covariates, along);
        var isOld = new bool[graph.Nodes.Length];
        Array.ForEach(fitted.Order, node => isOld[nodeOf[node]] = true);

        var labels = new StepLabels(fitted, time, data);
        List<DerivedColumn> columns =
        [
            .. from variable in graph.Variables
               where !variable.IsHidden
               from node in variable.Nodes
               where !isOld[node] && graph.Nodes[node].Kind is NodeKind.Unknown or NodeKind.Deterministic
               let place = labels.Of(variable, variable.SubscriptsOf(node))
               select DerivedColumn.Of(graph, node) with { Step = place.Step, Time = place.Time, Label = place.Label },
        ];
        return new DerivedRows(graph, draws, columns, node => !isOld[node], seed) { TimeAxis = labels.Description };
    }
}
