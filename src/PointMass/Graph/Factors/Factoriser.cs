using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>Turns a graph of nodes into the unknowns and factors that the moves work on.</summary>
internal static class Factoriser
{
    /// <exception cref="InputException">An observation is impossible whatever the unknowns are.</exception>
    public static FactorGraph Factorise(Draft draft)
    {
        var (graph, states, remaining) = (draft.Nodes, draft.States, draft.Remaining);
        var inliner = new Inliner(graph, remaining, graph.Recursions, draft.Levels, draft.MostInputsInlined);
        int[] stochastic = Array.FindAll(graph.Order, node => remaining[node] && graph.Nodes[node].Law is not null);
        var unknowns = stochastic.Where(node => graph.Nodes[node].Kind == NodeKind.Unknown)
            .Select(node => Describe(graph, inliner, node)).ToList();
        var stored = inliner.Stored;
        var (factors, innovations) = (new FamilySorter(), new FamilySorter());
        var readBySums = states is null ? [] : MarginalFactors.Add(states, inliner, factors);
        var gaussian = draft.Gaussian?.AddTo(factors, inliner);
        var indicators = new Indicators(graph, draft.SumsIndicators ? NotRead(stored, unknowns, readBySums) : []);
        double logConstant = states?.Groups.SelectMany(group => group.Rows).SelectMany(row => row.Sum.Terms)
            .Sum(term => states.Weights.Operations.ConstantAt(term)) ?? 0;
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

            logConstant += logDensity.IsConstant ? logDensity.Value : 0;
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
            return Factorise(draft with { SumsIndicators = false });
        }

        var families = Array.ConvertAll(factors.ToFamilies(), InstanceOrder.InRuns);
        Fusion.Apply(stored, Family.SlotsReadBy(families).Concat(inliner.SlotsInUse()), runsWhole: false);
        stored.Finish();
        var summed = indicators.Summed.Select(indicator => indicator.Node).ToHashSet();
        unknowns.RemoveAll(unknown => summed.Contains(unknown.Slot));
        var rewriting = new Rewriting(
            graph.Informed, remaining, inliner, innovations.ToFamilies(), indicators.Summed, indicators.Weights(), states)
        {
            LogConstant = logConstant,
            Gaussian = gaussian,
            StandIns = draft.StandIns,
        };
        return new FactorGraph(graph, unknowns, families, stored, rewriting);
    }

    /// <summary>A log density that is too long for one routine is stored, and its factor only reads the result.</summary>
    private static Expr ShortEnough(Expr logDensity, OperationGraph stored) =>
        logDensity.Size > Family.LongestTemplate && new Tape(logDensity).Length > Family.LongestTemplate
            ? stored.Store(logDensity)
            : logDensity;

    private static IEnumerable<Unknown> NotRead(OperationGraph stored, List<Unknown> unknowns, HashSet<int> read)
    {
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

        var (lowest, highest) = ValueRange.Of(graph.Nodes[node]);
        return law.IsDiscrete
            ? new Unknown(node, node, true, Math.Ceiling(lowest), Math.Floor(highest))
            : new Unknown(node, node, false, lowest, highest);
    }
}
