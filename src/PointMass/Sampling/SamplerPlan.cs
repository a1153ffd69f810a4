using System.Collections.Concurrent;
using PointMass.Adaptation;
using PointMass.Compilation;
using PointMass.Data;
using PointMass.Graph;
using PointMass.Initialisation;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Switches;

namespace PointMass.Sampling;

/// <summary>A model's structure, its families of moves, and the strategy that picks among them. Thread-safe.</summary>
internal sealed class SamplerPlan
{
    private readonly Lazy<Wall[]> walls;
    private readonly ConcurrentDictionary<string, Lazy<SamplerPlan>> reexpressions = new();
    private readonly SamplerOptions sampler;
    private readonly IDataSource? data;
    private readonly Dictionary<long, SearchResult> searches = [];
    private Draft draft;

    /// <param name="model">The posterior.</param>
    /// <param name="sampler">How to move the states.</param>
    /// <param name="data">For an option that names a column which the model does not use.</param>
    /// <param name="setup">What the scoreboard varies; the usual if null.</param>
    /// <exception cref="InputException">The options do not suit the model.</exception>
    public SamplerPlan(CompiledGraph model, SamplerOptions sampler, IDataSource? data, SamplerSetup? setup = null)
    {
        (this.sampler, this.data, Setup) = (sampler, data, setup ?? new());
        draft = new Draft(model.Graph.Nodes, Setup.Switches);
        Structure = new ModelStructure(
            model, sampler is ParticleGibbsSampler ? ParticleFamily.Takes : BlockFamily.Takes, Setup.Switches);
        walls = new(() => [.. Sampling.Walls.Of(Structure), .. CutOffs.Of(model)]);
        Registry = Setup.ChangeMoves(MoveRegistry.Of(Structure, sampler, data));
        Strategy = sampler switch
        {
            PmpmhSampler pmpmh => new PmpmhStrategy(Registry, pmpmh),
            ParticleGibbsSampler => new ParticleStrategy(Registry),
            _ => new AutoStrategy(Registry),
        };
    }

    public SamplerSetup Setup { get; }

    public ModelStructure Structure { get; }

    public MoveRegistry Registry { get; }

    public IStrategy Strategy { get; }

    public Wall[] Walls => walls.Value;

    /// <summary>The model as written. The graph that the chain runs on may have hidden nodes after these.</summary>
    public NodeGraph Written => draft.Nodes;

    public CompiledGraph Model => Structure.Model;

    public FactorGraph Graph => Structure.Graph;

    /// <summary>The arrays whose sums a chain may have to give up.</summary>
    public IEnumerable<Variable> RevocableSums => Graph.Nodes.Ties is null
        ? Walls.Where(wall => wall.Kind == Concern.CutOff || IsSummedOut(wall.Variable)).Select(wall => wall.Variable)
        : Graph.Rewriting.States!.Arrays;

    /// <summary>A small model's warm-up is cheap, and a longer one makes its proposals better.</summary>
    public int DefaultWarmup => (Graph.Unknowns.Count < 400 || Structure.Layers.Length > 1) && Graph.Rewriting.Gaussian is null
        && !(Strategy is AutoStrategy { Traits.IsLargeField: true }) ? 1000 : 500;

    /// <inheritdoc cref="SamplerPlan(CompiledGraph, SamplerOptions, IDataSource?, SamplerSetup?)"/>
    public static SamplerPlan Compile(
        NodeGraph graph, SamplerOptions sampler, IDataSource? data = null, VectorWidth? width = null, SamplerSetup? setup = null)
    {
        setup ??= new();
        return Compile(new Draft(graph, setup.Switches), sampler, data, new RoutineCache(width ?? Hardware.Width), setup);
    }

    /// <summary>
    /// The plan for the same posterior with some variables held on another scale; see <see cref="Reexpression"/>.
    /// </summary>
    public SamplerPlan Reexpressed(string[] names) => names.Length == 0
        ? this
        : reexpressions.GetOrAdd(string.Join('\n', names), _ => new(() => Again(draft with { Reexpressed = names }))).Value;

    /// <summary>The search for modes. The first chain of a seed to ask makes it, and any that ask meanwhile wait.</summary>
    public SearchResult SearchFor(ChainSettings chain, CancellationToken cancellation)
    {
        if (Strategy is not AutoStrategy || chain.Warmup < Setup.Warmup.FewestIterationsToLearn)
        {
            return SearchResult.None(Strategy is AutoStrategy ? "warm-up is too short" : "only the default sampler makes one");
        }

        if (chain.SearchObstacle is { } known)
        {
            return SearchResult.None(known);
        }

        lock (searches)
        {
            try
            {
                return searches.GetValueOrDefault(chain.Seed)
                    ?? (searches[chain.Seed] = ModeSearch.Run(Registry, chain.Seed, cancellation));
            }
            catch (Exception thrown) when (Setup.DropsFaultyMoves && MoveFaultException.IsFault(thrown))
            {
                return searches[chain.Seed] = SearchResult.None(
                    $"it threw {thrown.GetType().Name}. That is a fault in PointMass: please report it with your model");
            }
        }
    }

    /// <summary>An untied plan has a forecast for warm-up to fit, so each chain needs a copy.</summary>
    public SamplerPlan ForOneChain() => Graph.Nodes.Ties is null ? this : Again(draft);

    private static SamplerPlan Compile(
        Draft draft, SamplerOptions sampler, IDataSource? data, RoutineCache routines, SamplerSetup setup)
    {
        var rewrites = sampler switch
        {
            ParticleGibbsSampler => RewriteList.KeepingLaws,
            PmpmhSampler => RewriteList.KeepingStates,
            _ => RewriteList.All,
        };
        return new SamplerPlan(new CompiledGraph(rewrites.Factorise(draft), routines), sampler, data, setup) { draft = draft };
    }

    private bool IsSummedOut(Variable array) => Graph.Rewriting.Gaussian?.Linear.Arrays.Contains(array) == true;

    private SamplerPlan Again(Draft other) => Compile(other, sampler, data, Model.Routines, Setup);
}

/// <summary>What users cannot set, and the scoreboard and the tests can.</summary>
internal sealed record SamplerSetup
{
    public WarmupSettings Warmup { get; init; } = new();

    public Switchboard Switches { get; init; } = new();

    public Func<MoveRegistry, MoveRegistry> ChangeMoves { get; init; } = registry => registry;

    /// <summary>
    /// Whether a move that throws in warm-up is dropped. The tests and the scoreboard turn that off, and so fail.
    /// </summary>
    public bool DropsFaultyMoves { get; init; } =
        !(AppContext.TryGetSwitch("PointMass.FailOnFaultyMoves", out bool fails) && fails);
}
