using PointMass.Data;
using PointMass.Draws;
using PointMass.Graph;
using PointMass.Language;

namespace PointMass.Prediction;

/// <summary>Draws each observation again, given a posterior draw and the observed values of its parents.</summary>
internal static class Replicator
{
    /// <exception cref="InputException">A variable cannot be replicated, or a draw that it needs is missing.</exception>
    public static DerivedRows Plan(ModelSyntax model, IDataSource data, IDraws draws, IReadOnlyList<string>? names, long seed)
    {
        var fitted = Unroller.Unroll(model, data);
        var chosen = ObservedVariables.Choose(fitted, names);
        ForwardSampler.RequireDrawable(fitted, chosen.SelectMany(variable => variable.Nodes));

        // The law of a vector's component has the observed values of the earlier ones folded in. To draw the vector whole,
        // the model is unrolled again without them. A multinomial vector that is observed whole has none folded in.
        var vectors = fitted.Vectors.Where(vector => fitted.Nodes[vector[0]].Law is not CellLaw)
            .Select(vector => fitted.VariableOf(vector[0])).Intersect(chosen).ToList();
        var edited = new EditedData(data);
        var leaves = ObservedVariables.Leaves(model);
        foreach (var variable in vectors)
        {
            edited.Forget(fitted, leaves.Contains(variable.Name) ? variable : throw new InputException(
                $"The vectors in '{variable.Name}' cannot be drawn again, because the model uses their values elsewhere. "
                + "Name the other variables with --variables."));
        }

        var graph = vectors.Count == 0 ? fitted : Unroller.Unroll(model, edited);
        var multinomials = graph.Vectors.Where(vector => graph.Nodes[vector[0]].Law is CellLaw
            && chosen.Exists(variable => variable.Name == graph.VariableOf(vector[0]).Name)).ToList();
        graph = Multinomial.ToBeDrawnAgain(graph, multinomials);
        var censoring = new Censoring(model, edited, graph);
        List<DerivedColumn> columns = [];
        List<string> warnings = [];
        var isNew = new bool[graph.Nodes.Length];
        foreach (var variable in chosen)
        {
            int shift = graph.Find(variable.Name)!.First - variable.First;
            bool isVector = vectors.Contains(variable);
            isNew.AsSpan(variable.First + shift, variable.Length).Fill(isVector);
            foreach (int node in variable.Nodes.Where(node => fitted.Nodes[node] is { Origin: not null, Value: not double.NaN }
                || censoring.FreshValueOf(node + shift) is not null).Select(node => node + shift))
            {
                var (column, now) = (DerivedColumn.Of(graph, node), graph.Nodes[node]);
                columns.Add(censoring.FreshValueOf(node) is { } value ? column with { Arguments = [value] }
                    : now.Kind != NodeKind.Observed ? column
                    : column with { Law = now.Law, Arguments = censoring.ArgumentsOf(node) ?? now.Arguments });
                if (Censoring.IsFlag(now) && censoring.ArgumentsOf(node) is null)
                {
                    warnings.Add($"{now.Origin!.Place}: '{variable.Name}' has no random value of its own to draw afresh, so its "
                        + "replicates copy the data, and check nothing.");
                }
            }
        }

        multinomials.ForEach(cells => Array.ForEach(cells, cell => isNew[cell] = true));
        var newStatements = graph.Order.Where(node => isNew[node]).Select(node => graph.Nodes[node].Origin).ToHashSet();
        return new DerivedRows(
            graph, draws, columns, node => newStatements.Contains(graph.Nodes[node].Origin), seed, shared: censoring.Draws)
        {
            Warnings = [.. warnings.Distinct()],
        };
    }
}
