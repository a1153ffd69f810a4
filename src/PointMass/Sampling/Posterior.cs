using PointMass.Data;
using PointMass.Graph;
using PointMass.Compilation;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <inheritdoc cref="IPosterior"/>
internal sealed class Posterior : IPosterior
{
    private readonly IStrategy strategy;
    private readonly Lazy<IReadOnlyList<UnknownSummary>> unknowns;

    private Posterior(ModelPlan plan, IStrategy strategy, IReadOnlyList<string>? monitor)
    {
        (Plan, this.strategy, unknowns) = (plan, strategy, new(() => StructureReport.Describe(plan, strategy)));
        Monitored = monitor is null
            ? [.. Graph.Variables.Where(IsMonitoredByDefault)]
            : [.. monitor.Distinct().Select(FindMonitored)];
    }

    public ModelPlan Plan { get; }

    public NodeGraph Graph => Plan.Graph.Nodes;

    public IReadOnlyList<Variable> Monitored { get; }

    public IReadOnlyList<UnknownSummary> Unknowns => unknowns.Value;

    /// <summary>A small model's warm-up is cheap, and a longer one makes its proposals better.</summary>
    public int DefaultWarmup => Plan.Graph.Unknowns.Count < 400 || Plan.Layers.Length > 1 ? 1000 : 500;

    /// <param name="graph">The model and its data.</param>
    /// <param name="sampler">How to move the states.</param>
    /// <param name="monitor">The variables to keep, or null for the default ones.</param>
    /// <param name="data">For an option that names a column which the model does not use.</param>
    /// <param name="width">The width of the kernels, if not the processor's own.</param>
    /// <exception cref="InputException">The options do not suit the model, or an observation is impossible.</exception>
    public static Posterior Compile(
        NodeGraph graph, SamplerOptions sampler, IReadOnlyList<string>? monitor, IDataSource? data = null,
            VectorWidth? width = null)
    {
        var factors = Factoriser.Factorise(graph, sumOutIndicators: sampler is not ParticleGibbsSampler);
        var (plan, strategy) = Prepare(new CompiledGraph(factors, new RoutineCache(width ?? Hardware.Width)), sampler, data);
        return new Posterior(plan, strategy, monitor);
    }

    /// <summary>Finds a model's structure, and how a sampler will move it.</summary>
    public static (ModelPlan Plan, IStrategy Strategy) Prepare(CompiledGraph model, SamplerOptions sampler, IDataSource? data)
    {
        var plan = new ModelPlan(model, sampler is ParticleGibbsSampler ? ParticleStrategy.Takes : PmpmhStrategy.Takes);
        return (plan, sampler switch
        {
            PmpmhSampler pmpmh => new PmpmhStrategy(plan, pmpmh, data),
            ParticleGibbsSampler particles => new ParticleStrategy(plan, particles),
            _ => new AutoStrategy(plan),
        });
    }

    public IChain CreateChain(ChainSettings settings) => new Chain(Plan, strategy, Monitored, settings);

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
