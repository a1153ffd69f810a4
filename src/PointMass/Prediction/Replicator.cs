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
        var columns = new List<DerivedColumn>();
        var isNew = new bool[graph.Nodes.Length];
        foreach (var variable in chosen)
        {
            int shift = graph.Find(variable.Name)!.First - variable.First;
            bool isVector = vectors.Contains(variable);
            isNew.AsSpan(variable.First + shift, variable.Length).Fill(isVector);
            foreach (int node in variable.Nodes.Where(node => fitted.Nodes[node] is { Origin: not null, Value: not double.NaN }))
            {
                var column = DerivedColumn.Of(graph, node + shift);
                var now = graph.Nodes[node + shift];
                columns.Add(now.Kind == NodeKind.Observed ? column with { Law = now.Law, Arguments = now.Arguments } : column);
            }
        }

        multinomials.ForEach(cells => Array.ForEach(cells, cell => isNew[cell] = true));
        var newStatements = graph.Order.Where(node => isNew[node]).Select(node => graph.Nodes[node].Origin).ToHashSet();
        return new DerivedRows(graph, draws, columns, node => newStatements.Contains(graph.Nodes[node].Origin), seed);
    }
}
