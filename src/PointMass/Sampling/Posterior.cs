using PointMass.Graph;

namespace PointMass.Sampling;

/// <summary>Compiles a graph for sampling.</summary>
internal static class Posterior
{
    public static IPosterior Compile(NodeGraph graph, SamplerOptions sampler, IReadOnlyList<string>? monitor) =>
        throw new NotSupportedException("This build has no sampler.");
}
