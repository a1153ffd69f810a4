using PointMass.Compilation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>
/// Gives a chain's values as those of the model's unobserved stochastic nodes, which mean the same to any sampler. It works on
/// a copy and with a generator of its own, so the chain's draws do not depend on when it is asked. Not thread-safe.
/// </summary>
internal sealed class PositionReader
{
    private readonly Variable[] variables;
    private readonly GeneratedQuantities generated;
    private readonly RandomStream random;

    /// <param name="graph">The model as written.</param>
    /// <param name="model">The model that the chain runs on.</param>
    /// <param name="settings">The chain's.</param>
    public PositionReader(NodeGraph graph, CompiledGraph model, ChainSettings settings)
    {
        var rewriting = model.Graph.Rewriting;
        var residuals = model.Graph.Nodes.Predictors.Values.Select(predictor => predictor.Residual).ToHashSet();
        var standIns = rewriting.StandIns.ToDictionary(standIn => standIn.Written, standIn => standIn.Held);

        // A variable that no data inform, or that is summed out, is drawn afresh for each row. It is no part of the position.
        bool IsHeld(int node) => graph.Nodes[node].Kind == NodeKind.Unknown && standIns.GetValueOrDefault(node, node) is var held
            && (rewriting.Remaining[held] || residuals.Contains(held));
        variables = [.. graph.Variables.Where(variable => variable.Nodes.Any(IsHeld))];
        generated = new GeneratedQuantities(model, variables);
        random = new RandomStream(settings.Seed, long.MinValue + settings.Stream);
    }

    public DataArray[] Read(double[] values)
    {
        double[] copy = [.. values];
        generated.Complete(copy, random);
        return Array.ConvertAll(variables, variable =>
            new DataArray(variable.Name, variable.Dimensions, copy.AsSpan(variable.First, variable.Length).ToArray(), "a chain"));
    }
}
