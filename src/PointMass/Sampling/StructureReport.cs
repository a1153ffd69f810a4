using PointMass.Graph;

namespace PointMass.Sampling;

/// <summary>Says what the compiler found in a model, and how each unknown will be moved.</summary>
internal static class StructureReport
{
    public static IReadOnlyList<UnknownSummary> Describe(SamplerPlan plan)
    {
        var (graph, nodes) = (plan.Graph, plan.Graph.Nodes);
        var summaries = plan.Structure.Arrays.Select(array => Describe(plan, array)).ToList();
        var summed = graph.Rewriting.Indicators.Select(indicator => indicator.Node).ToHashSet();
        var standIns = graph.Rewriting.StandIns.ToDictionary(standIn => standIn.Written);
        bool IsLeftOut(int node) =>
            (nodes.Nodes[node].Kind == NodeKind.Unknown && graph.UnknownAt(node) is null) || standIns.ContainsKey(node);
        string LevelOf(int node) => nodes.VariableOf(graph.Rewriting.Inliner.LevelOf(node)!.Node).Name;
        var sums = graph.Rewriting.States is { } states ? FatesOf(states, nodes.Ties) : [];
        Fate FateOf(int node) =>
            standIns.TryGetValue(node, out var standIn) ? FateBeside(standIn, nodes)
            : !graph.Rewriting.Informed[node] ? new("drawn forward", "no data depend on it")
            : summed.Contains(node) ? new("summed out", "each element acts in one place; it is drawn afterwards")
            : graph.Rewriting.Gaussian?.Linear.Reads(node) == true
                ? new("summed out", "linear and Gaussian given the rest; drawn back only if kept")
            : sums.TryGetValue(nodes.VariableOf(node).Name, out var fate) ? fate
            : new("computed", $"the chain moves its level {LevelOf(node)} instead");

        foreach (var variable in nodes.Variables)
        {
            foreach (var alike in variable.Nodes.Where(IsLeftOut).GroupBy(FateOf))
            {
                bool isInteger = (nodes.Nodes[alike.First()].Law ?? plan.Written.Nodes[alike.First()].Law!).IsDiscrete;
                bool isGaussian = graph.Rewriting.Gaussian?.Linear.Normal.Contains(alike.First()) == true;
                var (axis, lags) = isGaussian ? TimeSubscript.OfMeans(nodes, variable) : (null, []);
                summaries.Add(new(variable.Name, alike.Count(), isInteger, lags, axis, "", alike.Key.Moves, alike.Key.Reason));
            }
        }

        return summaries;
    }

    private static Fate FateBeside(StandIn standIn, NodeGraph nodes) => standIn.IsRounded
        ? new("drawn back", "the data see it only once it is rounded, so the chain moves the whole number")
        : standIn.IsPart ? new("drawn back", "the data see only its sum with other Poisson counts, so the chain moves that")
        : new("computed", $"it is part of the series {nodes.VariableOf(standIn.Held).Name}");

    private static Dictionary<string, Fate> FatesOf(SummedStates states, Ties? ties)
    {
        var finite = states.Groups.Select(group => (group.Arrays, Rows: group.Rows.Count, Distinct: group.DistinctSums.Count()));
        var counts = states.Counts.Select(group =>
            (group.Arrays, Rows: group.Rows.Count(), Distinct: group.Blocks.Sum(block => block.Distinct.Count)));
        string Reason(int rows, int distinct) =>
            (ties is null ? "drawn back only if kept; " : "with an exact correction for the totals that tie the rows; ")
            + (rows == 1 ? "one row" : $"{NumberText.Of(rows)} rows, {NumberText.Of(distinct)} of them distinct");
        return finite.Concat(counts)
            .SelectMany(group => group.Arrays, (group, array) => (array.Name, Reason: Reason(group.Rows, group.Distinct)))
            .ToDictionary(array => array.Name, array => new Fate("summed out", array.Reason));
    }

    private static UnknownSummary Describe(SamplerPlan plan, UnknownArray array)
    {
        double lower = array.Unknowns.Min(unknown => unknown.Lower), upper = array.Unknowns.Max(unknown => unknown.Upper);
        string bounds = Unknown.BoundsOf(array.IsInteger, lower, upper);
        var moves = plan.Strategy.FamiliesOf(array).Select(family => family.MovesOf(array)).OfType<string>();
        if (plan.Graph.Nodes.Nodes[array.Unknowns[^1].Node].Law is PrecisionRowLaw)
        {
            var (time, lags) = TimeSubscript.OfMeans(plan.Graph.Nodes, array.Variable);
            return new(
                array.Variable.Name, array.Unknowns.Length, false, lags, time, bounds, string.Join(
                    ", ", moves), "jointly normal");
        }

        string? reason = array switch
        {
            { Obstacle: { } obstacle } => $"no grid, because {obstacle}",
            { Layers.Count: > 1 and var count, HasUsefulGrid: false } when plan.Strategy is AutoStrategy =>
                $"no grid, because its elements are so tied that one would take {count} turns to move them",
            { Layers.Count: > 1 } when plan.Strategy is ParticleStrategy => null,
            { Layers.Count: > 1 and var count } => $"on the grid in {count} turns, each holding the other elements still",
            { Role: Role.Effects } => "its elements are independent given the rest",
            { Role: Role.Series, Lags: [] } => "tied in time through another series",
            _ => null,
        };
        if (Array.Find(array.Unknowns, unknown => unknown.Node != unknown.Slot) is { } level)
        {
            string levelOf = $"the level of {plan.Graph.Nodes.VariableOf(level.Node).Name}";
            reason = reason is null ? levelOf : $"{levelOf}; {reason}";
        }

        if (plan.Graph.Nodes.Predictors.ContainsKey(array.Unknowns[0].Slot))
        {
            reason = "the chain holds its whole linear predictor instead" + (reason is null ? "" : $"; {reason}");
        }

        int? axis = array.Role == Role.Series ? array.TimeAxis : null;
        return new UnknownSummary(
            array.Variable.Name, array.Unknowns.Length, array.IsInteger, array.Lags, axis, bounds, string.Join(", ", moves),
                reason ?? "");
    }

    /// <summary>How an unknown that the chain does not hold gets its value, and why.</summary>
    private sealed record Fate(string Moves, string Reason);
}
