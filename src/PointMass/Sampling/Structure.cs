using PointMass.Graph;

namespace PointMass.Sampling;

/// <summary>Says what the compiler found in a model, and how each unknown will be moved.</summary>
internal static class Structure
{
    public static IReadOnlyList<UnknownSummary> Describe(ModelPlan plan, IStrategy strategy)
    {
        var (graph, nodes) = (plan.Graph, plan.Graph.Nodes);
        var summaries = plan.Arrays.Select(array => Describe(plan, strategy, array)).ToList();
        var summed = graph.Rewriting.Indicators.Select(indicator => indicator.Node).ToHashSet();
        string? Fate(int node) =>
            graph.UnknownAt(node) is not null ? null
            : !graph.Rewriting.Informed[node] ? "drawn forward|no data depend on it"
            : summed.Contains(node) ? "summed out|each element acts in one place; it is drawn afterwards"
            : $"computed|the chain moves its level {nodes.VariableOf(graph.Rewriting.Inliner.LevelOf(node)!.Node).Name} instead";

        foreach (var variable in nodes.Variables)
        {
            foreach (var fated in variable.Nodes.Where(node => nodes.Nodes[node].Kind == NodeKind.Unknown && graph.UnknownAt(node) is null).GroupBy(Fate))
            {
                string[] fate = fated.Key!.Split('|');
                summaries.Add(new UnknownSummary(variable.Name, fated.Count(), nodes.Nodes[fated.First()].Law!.IsDiscrete, [], null, "", fate[0], fate[1]));
            }
        }

        return summaries;
    }

    public static string BoundsOf(bool isInteger, double lower, double upper) =>
        (double.IsInfinity(lower) ? "(-inf" : (isInteger ? "[" : "(") + NumberText.Of(lower)) + ", "
        + (double.IsInfinity(upper) ? "inf)" : NumberText.Of(upper) + (isInteger ? "]" : ")"));

    private static UnknownSummary Describe(ModelPlan plan, IStrategy strategy, UnknownArray array)
    {
        string bounds = BoundsOf(array.IsInteger, array.Unknowns.Min(unknown => unknown.Lower), array.Unknowns.Max(unknown => unknown.Upper));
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
            reason = string.Join("; ", new[] { $"the level of {plan.Graph.Nodes.VariableOf(level.Node).Name}", reason }.OfType<string>());
        }

        int? axis = array.Role == Role.Series ? array.TimeAxis : null;
        return new UnknownSummary(array.Variable.Name, array.Unknowns.Length, array.IsInteger, array.Lags, axis, bounds, moves, reason ?? "");
    }

    private static string ParameterMoves(ModelPlan plan, IStrategy strategy, UnknownArray array)
    {
        int[] numbers = [.. Enumerable.Range(0, plan.Parameters.Length).Where(i => plan.Graph.Nodes.VariableOf(plan.Parameters[i].Slot) == array.Variable)];
        var moves = numbers.Select(i => plan.ConjugacyOf(i) is { } conjugacy ? $"Gibbs ({conjugacy.Law.ToString().ToLowerInvariant()})" : "slice").Distinct().ToList();
        int joint = Array.IndexOf(plan.JointParameters, array.Unknowns[0]);
        if (strategy is AutoStrategy && Array.Find(plan.Blocks, block => joint >= block.First && joint < block.First + block.Size) is { Touches.Count: > 0 } own)
        {
            moves.AddRange(own.Touches.Any(touched => touched.Layers.Count > 0) ? ["collapsed", "drag"] : ["drag"]);
        }

        return string.Join(", ", moves);
    }
}
