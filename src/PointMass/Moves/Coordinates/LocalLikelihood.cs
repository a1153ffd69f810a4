using System.Collections.Concurrent;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// A parabola through the log density of an unknown's own observations: the factors in which it is the last unknown. Thread-safe.
/// </summary>
internal sealed class LocalLikelihood(FactorGraph graph, TriangularOrder order)
{
    // An unknown with more is well determined, and its parabola would cost as much as the model.
    private const int MostFactors = 16, LargestTemplate = 300;

    private readonly ConcurrentDictionary<(Family Family, int Leaf), (Expr First, Expr Second)> derivatives = new();

    public List<int> FactorsOf(int position)
    {
        var (unknown, slots, found) = (order.Unknowns[position], new List<int>(), new List<int>());
        foreach (int factor in graph.FactorsOf(unknown.Slot) is { Length: <= MostFactors } few ? few : [])
        {
            graph.SlotsOf(factor, slots);
            if (graph.NodeOf(factor) != unknown.Node && graph.Families[graph.FamilyOf(factor)].Template.Size <= LargestTemplate
                && slots.TrueForAll(slot => slot == unknown.Slot || order.IsEarlier(slot, position)))
            {
                found.Add(factor);
            }
        }

        return found;
    }

    /// <summary>
    /// The gradient and the curvature, never negative, at a value. They read earlier unknowns. Null if there are no factors.
    /// </summary>
    public (Expr Gradient, Expr Curvature)? At(int position, Expr value)
    {
        var (slot, gradients, seconds) = (order.Unknowns[position].Slot, new List<Expr>(), new List<Expr>());
        foreach (int factor in FactorsOf(position))
        {
            var (family, instance) = (graph.Families[graph.FamilyOf(factor)], graph.InstanceOf(factor));
            int own = family.LeafOf(slot, instance);
            Expr Filling(int leaf) =>
                leaf == own
                    ? value : family.Leaves[leaf].Constants?[instance] ?? Expr.Variable(family.Leaves[leaf].SlotAt(instance));
            var (first, second) = derivatives.GetOrAdd((family, own), key => Differentiate(key.Family.Template, key.Leaf));
            gradients.Add(first.Substitute(Filling));
            seconds.Add(second.Substitute(Filling));
        }

        return gradients.Count == 0 ? null : (Expr.Sum([.. gradients]), Expr.Max(0, -Expr.Sum([.. seconds])));
    }

    private static (Expr First, Expr Second) Differentiate(Expr template, int leaf)
    {
        var first = Derivative.Gradient(template).GetValueOrDefault(leaf) ?? 0;
        return (WithoutGuards(first),
            WithoutGuards(first.IsConstant ? 0 : Derivative.Gradient(first).GetValueOrDefault(leaf) ?? 0));
    }

    /// <summary>The guards against NaN would double the operations, and a form that gives NaN is never chosen.</summary>
    private static Expr WithoutGuards(Expr expr)
    {
        var done = new Dictionary<Expr, Expr>();
        Expr Walk(Expr part) => done.GetValueOrDefault(part) ?? (done[part] = part.Arguments.Length == 0 ? part
            : part.Op == Op.ZeroIfNaN ? Walk(part.Arguments[0]) : part.With(Array.ConvertAll(part.Arguments, Walk)));
        return Walk(expr);
    }
}
