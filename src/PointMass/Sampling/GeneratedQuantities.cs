using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>
/// Gives values to the nodes that a chain does not hold: innovations, summed-out indicators and states, deterministic nodes, and
/// nodes that no data inform. Each is computed or drawn exactly, given the slots. Not thread-safe.
/// </summary>
internal sealed class GeneratedQuantities
{
    private readonly Batch[] innovations, weightBatches;
    private readonly Indicator[] indicators;
    private readonly double[] weights;
    private readonly StateSampler? states;
    private readonly GaussianStates? gaussian;
    private readonly ForwardSampler beforeStates, rest;

    /// <param name="model">The model.</param>
    /// <param name="wanted">The variables to complete; others are touched only where these need them.</param>
    public GeneratedQuantities(CompiledGraph model, IEnumerable<Variable> wanted)
    {
        var (graph, nodes, rewriting) = (model.Graph, model.Graph.Nodes, model.Graph.Rewriting);
        bool RunsForward(int node) => graph.UnknownAt(node) is null && nodes.Nodes[node].Kind switch
        {
            NodeKind.Deterministic => true,
            NodeKind.Unknown => !rewriting.Informed[node],
            _ => false,
        };

        var needed = new bool[nodes.Nodes.Length];
        foreach (var variable in wanted)
        {
            needed.AsSpan(variable.First, variable.Length).Fill(true);
        }

        Ancestry.WithAncestors(nodes, needed, RunsForward);

        gaussian = rewriting.Gaussian?.Linear.States.Any(node => needed[node]) == true ? rewriting.Gaussian : null;

        // The states of tied rows are among the chain's values already.
        states = nodes.Ties is null ? StateSampler.For(rewriting.States, needed, model.Routines) : null;
        var early = new bool[needed.Length];
        Array.ForEach(states?.Inputs ?? [], node => early[node] = true);
        Ancestry.WithAncestors(nodes, early, RunsForward);
        beforeStates = new ForwardSampler(nodes, nodes.Order.Where(node => early[node] && RunsForward(node)));
        rest = new ForwardSampler(nodes, nodes.Order.Where(node => needed[node] && !early[node] && RunsForward(node)));
        innovations = [.. rewriting.Innovations.Where(family => Array.Exists(family.Nodes, node => needed[node] || early[node]))
            .Select(family => Batch.OfAll(family, model.Routines))];

        // An innovation may be worked out from an indicator, as in x[t] <- x[t - 1] + jump * w[t] + e[t].
        bool needsIndicators = innovations.Length > 0 || rewriting.Indicators.Any(indicator => needed[indicator.Node]);
        indicators = needsIndicators ? [.. rewriting.Indicators] : [];
        weightBatches = indicators.Length == 0
            ? []
            : Array.ConvertAll(rewriting.IndicatorWeights, family => Batch.OfAll(family, model.Routines));
        weights = new double[indicators.Sum(indicator => indicator.Count)];
    }

    public void Complete(double[] values, RandomStream random)
    {
        foreach (var batch in weightBatches)
        {
            batch.WriteAtNodes(values, weights);
        }

        foreach (var (node, lowest, count, firstWeight) in indicators)
        {
            values[node] = lowest + Draw(weights.AsSpan(firstWeight, count), random);
        }

        foreach (var batch in innovations)
        {
            batch.WriteAtNodes(values, values);
        }

        gaussian?.Draw(values, random);
        beforeStates.Run(values, random);
        states?.Draw(values, random);
        rest.Run(values, random);
    }

    private static int Draw(Span<double> logWeights, RandomStream random)
    {
        double largest = double.MinValue;
        foreach (double logWeight in logWeights)
        {
            largest = Math.Max(largest, logWeight);
        }

        foreach (ref double weight in logWeights)
        {
            weight = Math.Exp(weight - largest);
        }

        return Weights.Draw(random, logWeights);
    }
}
