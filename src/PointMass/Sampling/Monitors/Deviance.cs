using PointMass.Compilation;
using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Sampling;

/// <summary>
/// Minus twice the log density of the observed nodes given their parents, constants included, as JAGS defines it. It comes from
/// the nodes as written, because the chain's own factors drop constants and sum some parents out. Thread-safe.
/// </summary>
internal sealed class Deviance
{
    // A link and its linear predictor are written into the density, where they run in vector lanes. Anything longer or deeper
    // may be shared by many observations, and is computed once, as a generated quantity.
    private const int LongestInlined = 32, DeepestInlined = 2;

    private readonly CompiledGraph model;
    private readonly Family[] families;
    private readonly double constant;

    public Deviance(CompiledGraph model)
    {
        this.model = model;
        NodeGraph graph = model.Graph.Nodes.Ties?.Tied ?? model.Graph.Nodes;
        var sorter = new FamilySorter();
        foreach (int index in graph.Order)
        {
            // A total has taken over the law of one of its parts, which is not observed. Given all its parts, it is certain.
            if (((graph.Nodes[index].Law as PrecisionRowLaw)?.Written ?? graph.Nodes[index])
                is { Kind: NodeKind.Observed, Law: not ShiftedLaw } node)
            {
                Expr logDensity = node.Law!.LogDensity(node.Value, Array.ConvertAll(node.Arguments, part => Inline(part, 0)));
                if (logDensity.IsConstant)
                {
                    constant += logDensity.Value;
                }
                else
                {
                    sorter.Add(index, logDensity);
                }
            }
        }

        families = sorter.ToFamilies();
        Parents = [.. Family.SlotsReadBy(families).Select(graph.VariableOf).DistinctBy(variable => variable.First)];
    }

    /// <summary>The variables that must be complete before it is computed.</summary>
    public IReadOnlyList<Variable> Parents { get; }

    /// <summary>A function from the nodes' values to the deviance, for one thread.</summary>
    public Func<double[], double> Compile()
    {
        Batch[] batches =
            Array.ConvertAll(families, family => Batch.OfAll(family.With(Expr.Possible(family.Template)), model.Routines));
        return values =>
        {
            double total = constant;
            foreach (Batch batch in batches)
            {
                batch.AddTotals(values, new Span<double>(ref total));
            }

            return total == 0 ? 0 : -2 * total;
        };
    }

    private Expr Inline(Expr expr, int depth) => depth == DeepestInlined ? expr : expr.Substitute(node =>
        model.Graph.Nodes.Nodes[node] is { Kind: NodeKind.Deterministic, Definition: { Size: <= LongestInlined } definition }
        && model.Graph.UnknownAt(node) is null
            ? Inline(definition, depth + 1)
            : null);
}
