using PointMass.Data;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <inheritdoc cref="IPosterior"/>
internal sealed class Posterior : IPosterior
{
    private readonly Lazy<IReadOnlyList<UnknownSummary>> unknowns;

    private Posterior(SamplerPlan plan, IReadOnlyList<string>? monitor)
    {
        (Plan, unknowns) = (plan, new(() => StructureReport.Describe(plan)));
        Monitored = monitor is null
            ? [.. Graph.Variables.Where(IsMonitoredByDefault)]
            : [.. monitor.Distinct().Select(FindMonitored)];
    }

    public SamplerPlan Plan { get; }

    public NodeGraph Graph => Plan.Graph.Nodes;

    public IReadOnlyList<Variable> Monitored { get; }

    public IReadOnlyList<UnknownSummary> Unknowns => unknowns.Value;

    public int DefaultWarmup => Plan.DefaultWarmup;

    /// <param name="graph">The model and its data.</param>
    /// <param name="sampler">How to move the states.</param>
    /// <param name="monitor">The variables to keep, or null for the default ones.</param>
    /// <param name="data">For an option that names a column which the model does not use.</param>
    /// <param name="width">The width of the kernels, if not the processor's own.</param>
    /// <exception cref="InputException">The options do not suit the model, or an observation is impossible.</exception>
    public static Posterior Compile(
        NodeGraph graph, SamplerOptions sampler, IReadOnlyList<string>? monitor, IDataSource? data = null,
            VectorWidth? width = null) => new(SamplerPlan.Compile(graph, sampler, data, width), monitor);

    public IChain CreateChain(ChainSettings settings) => new Chain(Plan, Monitored, settings);

    /// <summary>
    /// Every stochastic unknown, every scalar that depends on one, and every level that stands in for innovations.
    /// </summary>
    private bool IsMonitoredByDefault(Variable variable) =>
        !variable.IsHidden && variable.Nodes.Any(node => Graph.Nodes[node].Kind switch
        {
            NodeKind.Unknown => true,
            NodeKind.Deterministic => variable.IsRandom || variable.Length == 1 || Plan.Graph.UnknownAt(node) is not null,
            _ => false,
        });

    private Variable FindMonitored(string name)
    {
        var names = Graph.Variables.Where(other => !other.IsHidden).Select(other => other.Name);
        return Graph.Find(name) is { IsHidden: false } variable
            ? variable
            : throw new InputException($"There is no '{name}' in the model to monitor. It has: {string.Join(", ", names)}.");
    }
}
