using PointMass.Symbolic;

namespace PointMass.Graph;

/// <summary>
/// Tells the latent states from the parameters before any series has been found. States are what grid moves may take, so their
/// arithmetic must stay within their factors.
/// </summary>
internal static class StateNodes
{
    /// <summary>
    /// By node: the levels, the unknowns of any array that is discrete or defined from its own past, and the deterministic nodes
    /// that depend on any of those.
    /// </summary>
    public static bool[] Find(NodeGraph graph, bool[] informed, IReadOnlyCollection<Level> levels)
    {
        var recurrent = Ancestry.OnCycles(Ancestry.ParentStatements(graph, node => informed[node]));
        var isState = new bool[graph.Nodes.Length];
        foreach (var level in levels)
        {
            isState[level.Node] = isState[level.Innovation] = true;
        }

        foreach (var variable in graph.Variables.Where(variable => variable.Length > 1))
        {
            var unknowns = variable.Nodes.Where(node => informed[node] && graph.Nodes[node].Kind == NodeKind.Unknown);
            bool isSeries =
                unknowns.Any(node => graph.Nodes[node].Law!.IsDiscrete || recurrent.Contains(graph.Nodes[node].Origin!));
            if (isSeries || isState.AsSpan(variable.First, variable.Length).Contains(true))
            {
                foreach (int node in unknowns)
                {
                    isState[node] = true;
                }
            }
        }

        return WithDependents(graph, informed, isState);
    }

    /// <summary>Also marks the deterministic nodes that depend on a marked one.</summary>
    public static bool[] WithDependents(NodeGraph graph, bool[] informed, bool[] isState)
    {
        int current = 0;
        Action<int> inherit = parent => isState[current] |= isState[parent];
        foreach (int node in graph.Order.Where(node => informed[node] && graph.Nodes[node].Kind == NodeKind.Deterministic))
        {
            current = node;
            graph.Nodes[node].Definition.ForEachVariable(inherit);
        }

        return isState;
    }
}
