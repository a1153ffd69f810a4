using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Finds the real unknowns that act only through jumps, such as those of round, trunc and step.</summary>
internal static class Jumps
{
    /// <summary>
    /// The slots of the arrays whose elements all do. Their gradient is that of their prior, so a trajectory would cross the
    /// jumps blindly, and only a tiny step would keep its energy.
    /// </summary>
    public static HashSet<int> Behind(FactorGraph factors)
    {
        var (graph, informed) = (factors.Nodes, factors.Rewriting.Informed);
        var hasSlope = new bool[graph.Nodes.Length];
        var walk = new PartWalk(part =>
        {
            if (part.Op == Op.Variable)
            {
                hasSlope[part.Index] = true;
            }

            return part is not ({ Op: Op.Floor or Op.Less or Op.LessOrEqual or Op.Equal } or { Function.IsStepFunction: true });
        });
        for (int i = graph.Order.Length - 1; i >= 0; i--)
        {
            int node = graph.Order[i];
            bool passesSlope = graph.Nodes[node].Law is not null || hasSlope[node] || factors.UnknownAt(node) is not null;
            walk.Visit(informed[node] && passesSlope ? graph.Nodes[node].Arguments : []);
        }

        // A level's law reads the level before it, and so does a row of a precision matrix the others.
        bool IsBlind(Unknown real) =>
            real.Slot == real.Node && !hasSlope[real.Slot] && graph.Nodes[real.Node].Law is not PrecisionRowLaw;
        return [.. factors.Unknowns.Where(unknown => !unknown.IsInteger).GroupBy(real => graph.VariableOf(real.Slot))
            .Where(array => array.All(IsBlind)).SelectMany(array => array, (_, real) => real.Slot)];
    }
}
