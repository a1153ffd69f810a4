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
        ModelSyntax model, BoundData data, IDraws draws, int steps, DataCatalog future, long seed, string? along)
    {
        future.Continue(data);

        // A file of covariates often holds the held-out observations too, and those are what is to be forecast.
        var covariates = new EditedData(new DataBinding(model, future) { Past = data });
        ObservedVariables.Leaves(model).ForEach(covariates.Hide);
        var fitted = Unroller.Unroll(model, data);
        var horizon = Horizon.Extend(model, data, fitted, steps, covariates, along);
        var (graph, nodeOf, time) = horizon;
        var isOld = new bool[graph.Nodes.Length];
        Array.ForEach(fitted.Order, node => isOld[nodeOf[node]] = true);

        var labels = new StepLabels(model, fitted, time, data);
        List<DerivedColumn> columns =
        [
            .. from variable in graph.Variables
               where !variable.IsHidden
               let isObserved = fitted.Find(variable.Name) is { } before && DataVariables.IsObserved(fitted, before)
               from node in variable.Nodes
               where !isOld[node] && graph.Nodes[node].Kind is NodeKind.Unknown or NodeKind.Deterministic
               let subscripts = variable.SubscriptsOf(node)
               let place = labels.Of(variable, subscripts)
               select DerivedColumn.Of(graph, node) with
               {
                   Step = place.Step,
                   Time = place.Time,
                   Label = place.Label,
                   Series = string.Join(',', subscripts.Where((_, axis) => axis != time.AxisOf(variable.Name))),
                   IsObserved = isObserved,
               },
        ];
        return new DerivedRows(graph, draws, columns, node => !isOld[node], seed)
        {
            TimeAxis = labels.Description,
            LastTime = labels.LastTime,
            Warnings =
                [.. horizon.Warnings, .. future.Accounts.SelectMany(account => account.ReadingWarnings()),
                    .. future.Matcher.Warnings],
        };
    }
}
