using PointMass.Distributions;

namespace PointMass.Graph;

/// <summary>
/// Finds the weights of a mixture whose labels are summed out, or the transitions of such a hidden Markov model: whatever sets
/// the laws of the states, and reaches the data only through them.
/// </summary>
internal static class MixingWeights
{
    /// <summary>
    /// Whether a component could start far from an observation. It cannot from a detection, or another datum with few values.
    /// </summary>
    public static bool IsMeasurement(Node node) =>
        node is { Kind: NodeKind.Observed, Law: not (BernoulliLaw or CategoricalLaw) }
        && ValueRange.Of(node).Greatest >= StepTable.MostValues;

    public static Unknown[] Among(Unknown[] parameters, FactorGraph factors)
    {
        var graph = factors.Nodes;
        var mixtures = factors.Rewriting.States?.Groups
            .Where(group => group.Rows.Any(row => row.Nodes.Any(node => IsMeasurement(graph.Nodes[node]))));
        if (mixtures?.SelectMany(group => group.Rows).SelectMany(row => row.Nodes).ToArray() is not [_, ..] inRows)
        {
            return [];
        }

        var (states, observations) = (new bool[graph.Nodes.Length], new bool[graph.Nodes.Length]);
        foreach (int node in inRows)
        {
            states[node] = graph.Nodes[node].Kind == NodeKind.Unknown;
            observations[node] = IsMeasurement(graph.Nodes[node]);
        }

        bool[] readByData = Ancestry.WithAncestors(graph, observations, node => !states[node]);
        bool[] readByStates = Ancestry.WithAncestors(graph, states, _ => true);
        return Array.FindAll(parameters, parameter => readByStates[parameter.Node] && !readByData[parameter.Node]);
    }
}
