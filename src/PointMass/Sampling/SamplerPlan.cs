using System.Collections.Concurrent;
using PointMass.Compilation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Sampling;

/// <summary>A model's structure, its families of moves, and the strategy that picks among them. Thread-safe.</summary>
internal sealed class SamplerPlan
{
    private readonly SamplerOptions sampler;
    private readonly IDataSource? data;
    private readonly Lazy<Wall[]> walls;
    private readonly ConcurrentDictionary<string, Lazy<SamplerPlan>> reexpressions = new();

    /// <param name="model">The posterior.</param>
    /// <param name="sampler">How to move the states.</param>
    /// <param name="data">For an option that names a column which the model does not use.</param>
    /// <exception cref="InputException">The options do not suit the model.</exception>
    public SamplerPlan(CompiledGraph model, SamplerOptions sampler, IDataSource? data)
    {
        (this.sampler, this.data, Written) = (sampler, data, model.Graph.Nodes);
        Structure = new ModelStructure(model, sampler is ParticleGibbsSampler ? ParticleFamily.Takes : BlockFamily.Takes);
        walls = new(() => [.. Sampling.Walls.Of(Structure), .. CutOffs.Of(model)]);
        Registry = new MoveRegistry(Structure, sampler, data);
        Strategy = sampler switch
        {
            PmpmhSampler pmpmh => new PmpmhStrategy(Registry, pmpmh),
            ParticleGibbsSampler => new ParticleStrategy(Registry),
            _ => new AutoStrategy(Registry),
        };
    }

    public ModelStructure Structure { get; }

    public MoveRegistry Registry { get; }

    public IStrategy Strategy { get; }

    public Wall[] Walls => walls.Value;

    /// <summary>The model as written. The graph that the chain runs on may have hidden nodes after these.</summary>
    public NodeGraph Written { get; private set; }

    public CompiledGraph Model => Structure.Model;

    public FactorGraph Graph => Structure.Graph;

    /// <summary>The model that the chain samples, which is not its graph if that was untied.</summary>
    public NodeGraph Sampled => Graph.Nodes.Ties?.Tied ?? Graph.Nodes;

    /// <summary>The arrays whose sums a chain may have to give up.</summary>
    public IEnumerable<Variable> RevocableSums => Graph.Nodes.Ties is null
        ? Walls.Where(wall => wall.Kind == Concern.CutOff).Select(wall => wall.Variable)
        : Graph.Rewriting.States!.Arrays;

    /// <summary>A small model's warm-up is cheap, and a longer one makes its proposals better.</summary>
    public int DefaultWarmup => Graph.Unknowns.Count < 400 || Structure.Layers.Length > 1 ? 1000 : 500;

    /// <inheritdoc cref="SamplerPlan(CompiledGraph, SamplerOptions, IDataSource?)"/>
    public static SamplerPlan Compile(
        NodeGraph graph, SamplerOptions sampler, IDataSource? data = null, VectorWidth? width = null)
    {
        var held = sampler is ParticleGibbsSampler or PmpmhSampler ? graph : ResidualCentring.Of(graph);
        var plan = Compile(held, sampler, data, new RoutineCache(width ?? Hardware.Width));
        plan.Written = graph;
        return plan;
    }

    /// <summary>
    /// The plan for the same posterior with some variables held on another scale; see <see cref="Reexpression"/>.
    /// </summary>
    public SamplerPlan Reexpressed(string[] names) => names.Length == 0 ? this : reexpressions.GetOrAdd(
        string.Join('\n', names), _ => new(() => Compile(Reexpression.Of(Sampled, names), sampler, data, Model.Routines)))
            .Value;

    /// <summary>An untied plan has a forecast for warm-up to fit, so each chain needs a copy.</summary>
    public SamplerPlan ForOneChain() => Graph.Nodes.Ties is null ? this : Compile(Sampled, sampler, data, Model.Routines);

    private static SamplerPlan Compile(NodeGraph graph, SamplerOptions sampler, IDataSource? data, RoutineCache routines)
    {
        bool sumsOutStates = sampler is not (ParticleGibbsSampler or PmpmhSampler);
        var factors = (sumsOutStates ? Untying.TryFactorise(graph) : null)
            ?? Factoriser.Factorise(graph, sampler is not ParticleGibbsSampler, sumsOutStates);
        return new SamplerPlan(new CompiledGraph(factors, routines), sampler, data);
    }
}
