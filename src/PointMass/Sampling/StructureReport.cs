using PointMass.Graph;

namespace PointMass.Sampling;

/// <summary>Says what the compiler found in a model, and how each unknown will be moved.</summary>
internal static class StructureReport
{
    public static IReadOnlyList<UnknownSummary> Describe(ModelPlan plan, IStrategy strategy)
    {
        var (graph, nodes) = (plan.Graph, plan.Graph.Nodes);
        var summaries = plan.Arrays.Select(array => Describe(plan, strategy, array)).ToList();
        var summed = graph.Rewriting.Indicators.Select(indicator => indicator.Node).ToHashSet();
        bool IsLeftOut(int node) => nodes.Nodes[node].Kind == NodeKind.Unknown && graph.UnknownAt(node) is null;
        string LevelOf(int node) => nodes.VariableOf(graph.Rewriting.Inliner.LevelOf(node)!.Node).Name;
        Fate FateOf(int node) =>
            !graph.Rewriting.Informed[node] ? new("drawn forward", "no data depend on it")
            : summed.Contains(node) ? new("summed out", "each element acts in one place; it is drawn afterwards")
            : new("computed", $"the chain moves its level {LevelOf(node)} instead");

        foreach (var variable in nodes.Variables)
        {
            foreach (var alike in variable.Nodes.Where(IsLeftOut).GroupBy(FateOf))
            {
                bool isInteger = nodes.Nodes[alike.First()].Law!.IsDiscrete;
                summaries.Add(new(variable.Name, alike.Count(), isInteger, [], null, "", alike.Key.Moves, alike.Key.Reason));
            }
        }

        return summaries;
    }

    public static string BoundsOf(bool isInteger, double lower, double upper) =>
        (double.IsInfinity(lower) ? "(-inf" : (isInteger ? "[" : "(") + NumberText.Of(lower)) + ", "
        + (double.IsInfinity(upper) ? "inf)" : NumberText.Of(upper) + (isInteger ? "]" : ")"));

    private static UnknownSummary Describe(ModelPlan plan, IStrategy strategy, UnknownArray array)
    {
        double lower = array.Unknowns.Min(unknown => unknown.Lower), upper = array.Unknowns.Max(unknown => unknown.Upper);
        string bounds = BoundsOf(array.IsInteger, lower, upper);
        bool isScalarMove = array.Role == Role.Parameter && !array.IsInteger;
        string moves = isScalarMove ? ParameterMoves(plan, strategy, array) : strategy.MovesOf(array) ?? "single-site";
        string? reason = array switch
        {
            { Obstacle: { } obstacle } => $"no grid, because {obstacle}",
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

        int? axis = array.Role == Role.Series ? array.TimeAxis : null;
        return new UnknownSummary(
            array.Variable.Name, array.Unknowns.Length, array.IsInteger, array.Lags, axis, bounds, moves, reason ?? "");
    }

    private static string ParameterMoves(ModelPlan plan, IStrategy strategy, UnknownArray array)
    {
        string MoveOf(int parameter) =>
            plan.ConjugacyOf(parameter) is { } conjugacy ? $"Gibbs ({conjugacy.Law.ToString().ToLowerInvariant()})" : "slice";
        var moves = Enumerable.Range(0, plan.Parameters.Length)
            .Where(i => plan.Graph.Nodes.VariableOf(plan.Parameters[i].Slot) == array.Variable)
            .Select(MoveOf).Distinct().ToList();
        int joint = Array.IndexOf(plan.JointParameters, array.Unknowns[0]);
        var own = Array.Find(plan.Blocks, block => joint >= block.First && joint < block.First + block.Size);
        if (strategy is AutoStrategy && own is { Touches.Count: > 0 })
        {
            moves.AddRange(own.Touches.Any(touched => touched.Layers.Count > 0) ? ["collapsed", "drag"] : ["drag"]);
        }

        return string.Join(", ", moves);
    }

    /// <summary>How an unknown that the chain does not hold gets its value, and why.</summary>
    private sealed record Fate(string Moves, string Reason);
}
