using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Turns a graph of nodes into the unknowns and factors that the moves work on.</summary>
internal static class Factoriser
{
    /// <param name="graph">The model and its data.</param>
    /// <param name="sumOutIndicators">False for a sampler that needs every unknown to keep a law of its own.</param>
    /// <exception cref="InputException">An observation is impossible whatever the unknowns are.</exception>
    public static FactorGraph Factorise(NodeGraph graph, bool sumOutIndicators = true)
    {
        bool[] informed = Ancestry.Informed(graph);
        var recursions = Ancestry.Recursions(graph, informed);
        var inliner = new Inliner(graph, informed, recursions, Levels.Find(graph, informed, recursions));
        int[] stochastic = Array.FindAll(graph.Order, node => informed[node] && graph.Nodes[node].Law is not null);
        var unknowns = stochastic.Where(node => graph.Nodes[node].Kind == NodeKind.Unknown)
            .Select(node => Describe(graph, inliner, node)).ToList();
        var stored = new StoredNodes(inliner);
        var indicators = new Indicators(graph, sumOutIndicators ? unknowns.Where(unknown => !stored.DependOn(unknown.Slot)) : []);
        var (factors, innovations) = (new FamilySorter(), new FamilySorter());
        foreach (int node in stochastic)
        {
            var (kind, observed, law, arguments, _) = graph.Nodes[node];
            var value = kind == NodeKind.Observed ? observed : inliner.Inline(Expr.Variable(node));
            var logDensity = law!.LogDensity(value, Array.ConvertAll(arguments, inliner.Inline));
            if (inliner.LevelOf(node) is { } level)
            {
                logDensity += inliner.Inline(level.Inverse.LogJacobian);
                innovations.Add(node, value);
            }

            if (IsImpossible(logDensity))
            {
                throw new InputException(ImpossibleNode.Describe(graph, node, graph.KnownValues()));
            }

            if (!logDensity.IsConstant && !indicators.TryHold(node, logDensity))
            {
                factors.Add(node, logDensity);
            }
        }

        bool hasImpossibleSum = false;
        indicators.Release((node, logDensity) =>
        {
            hasImpossibleSum |= IsImpossible(logDensity);
            factors.Add(node, logDensity);
        });
        if (hasImpossibleSum)
        {
            // No move looks at a constant factor. With the indicator kept, the search for starting values names the cause.
            return Factorise(graph, sumOutIndicators: false);
        }

        var summed = indicators.Summed.Select(indicator => indicator.Node).ToHashSet();
        unknowns.RemoveAll(unknown => summed.Contains(unknown.Slot));
        var rewriting = new Rewriting(informed, inliner, innovations.ToFamilies(), indicators.Summed, indicators.Weights());
        return new FactorGraph(graph, unknowns, factors.ToFamilies(), stored, rewriting);
    }

    private static bool IsImpossible(Expr logDensity) =>
        logDensity.IsConstant && double.IsNegativeInfinity(Arithmetic.Possible(logDensity.Value));

    private static Unknown Describe(NodeGraph graph, Inliner inliner, int node)
    {
        var law = graph.Nodes[node].Law!;
        if (inliner.LevelOf(node) is { } level)
        {
            return new Unknown(level.Node, node, law.IsDiscrete, double.NegativeInfinity, double.PositiveInfinity);
        }

        var (lower, upper) = law.Support(graph.Nodes[node].Arguments);
        double lowest = FixedBound(lower, Op.Max, double.NegativeInfinity);
        double highest = FixedBound(upper, Op.Min, double.PositiveInfinity);
        return law.IsDiscrete
            ? new Unknown(node, node, true, Math.Ceiling(lowest), Math.Floor(highest))
            : new Unknown(node, node, false, lowest, highest);
    }

    /// <summary>The constant part of a bound such as <c>max(0, a)</c>.</summary>
    private static double FixedBound(Expr bound, Op tighter, double none) => bound.Op switch
    {
        Op.Constant => bound.Value,
        _ when bound.Op == tighter => Arithmetic.Apply(
            tighter, FixedBound(bound.Arguments[0], tighter, none), FixedBound(bound.Arguments[1], tighter, none), 0),
        _ => none,
    };
}
