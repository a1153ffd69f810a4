using PointMass.Distributions;

namespace PointMass.Graph;

/// <summary>Observations that nobody made: the zeros and ones tricks, which only add a term to the log density.</summary>
internal static class Tricks
{
    /// <summary>The variables that are 0 throughout under a Poisson law, or 1 throughout under a Bernoulli law.</summary>
    public static HashSet<Variable> In(NodeGraph graph) => [.. graph.Variables.Where(variable =>
        DataVariables.IsObserved(graph, variable) && variable.Nodes.All(node => graph.Nodes[node]
            is { Kind: not NodeKind.Observed } or { Law: PoissonLaw, Value: 0 } or { Law: BernoulliLaw, Value: 1 }
            or { Law: BinomialLaw, Value: 1, Arguments: [_, { IsConstant: true, Value: 1 }] }))];
}
