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
        var stored = inliner.Stored;
        var indicators = new Indicators(graph, sumOutIndicators ? NotRead(stored, unknowns) : []);
        var (factors, innovations) = (new FamilySorter(), new FamilySorter());
        foreach (int node in stochastic)
        {
            var (kind, observed, law, _, _) = graph.Nodes[node];
            var value = kind == NodeKind.Observed ? observed : inliner.Inline(Expr.Variable(node));
            var logDensity = law!.LogDensity(value, inliner.ArgumentsOf(node));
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
                factors.Add(node, ShortEnough(logDensity, stored));
            }
        }

        bool hasImpossibleSum = false;
        indicators.Release((node, logDensity) =>
        {
            hasImpossibleSum |= IsImpossible(logDensity);
            factors.Add(node, ShortEnough(logDensity, stored));
        });
        if (hasImpossibleSum)
        {
            // No move looks at a constant factor. With the indicator kept, the search for starting values names the cause.
            return Factorise(graph, sumOutIndicators: false);
        }

        stored.Finish();
        var summed = indicators.Summed.Select(indicator => indicator.Node).ToHashSet();
        unknowns.RemoveAll(unknown => summed.Contains(unknown.Slot));
        var rewriting = new Rewriting(informed, inliner, innovations.ToFamilies(), indicators.Summed, indicators.Weights());
        return new FactorGraph(graph, unknowns, factors.ToFamilies(), stored, rewriting);
    }

    /// <summary>A log density that is too long for one routine is stored, and its factor only reads the result.</summary>
    private static Expr ShortEnough(Expr logDensity, OperationGraph stored) =>
        logDensity.Size > Family.LongestTemplate && new Tape(logDensity).Length > Family.LongestTemplate
            ? stored.Store(logDensity)
            : logDensity;

    private static IEnumerable<Unknown> NotRead(OperationGraph stored, List<Unknown> unknowns)
    {
        var read = new HashSet<int>();
        Span<int> room = stackalloc int[3];
        for (int slot = stored.FirstSlot; slot < stored.SlotCount; slot++)
        {
            foreach (int operand in stored.OperandsOf(slot, room))
            {
                read.Add(Math.Min(operand, stored.FirstSlot));
            }
        }

        return unknowns.Where(unknown => !read.Contains(unknown.Slot));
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
