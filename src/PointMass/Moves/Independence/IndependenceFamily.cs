using PointMass.Graph;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Independence proposals for a model that has few unknowns left once its states are summed out: some parameters, and perhaps
/// random effects of one scale. With much data such a posterior is nearly normal, at least given that scale.
/// </summary>
internal sealed class IndependenceFamily(ModelStructure structure) : IMoveFamily
{
    // In more dimensions, a t distribution that is fitted to some hundred draws, or to the curvature, is seldom accepted.
    private const int MostParameters = 16, MostUnknownsOnGrid = 64;

    // With this acceptance rate of the t, NUTS is needed only as a safeguard.
    private const double GoodAcceptance = 0.55;

    // Steps on the grid cross the scale's funnel, which warm-up is too short to see NUTS stick in. Its own tails need NUTS.
    private const double UsesOnGrid = 4;

    // Processor cycles.
    private const double MostWorkOfGrid = 1e9;

    // All unknowns with the effects' scale last, or null if they do not have that form.
    private readonly Lazy<Unknown[]?> aroundScale = new(() => AroundScale(structure));
    private Lazy<ScaleGrid?>? grid;

    public string Name => "independence";

    public Mechanism? Mechanism => Switches.Mechanism.Independence;

    public string? Obstacle =>
        HasOnlyParameters || HasOneScale ? null : "it is for models with few unknowns left once their states are summed out";

    public bool IsReversible => true;

    private bool HasSums => structure.Graph.Rewriting.HasSums;

    private bool HasOnlyParameters => HasSums && structure.JointParameters.Length is > 1 and <= MostParameters
        && structure.JointParameters.Length == structure.Graph.Unknowns.Count;

    private bool HasOneScale => HasSums && aroundScale.Value is not null;

    public string? MovesOf(UnknownArray array) => HasOnlyParameters || HasOneScale ? Name : null;

    public IMoveFamily ForOneChain() => new IndependenceFamily(structure);

    /// <summary>The grid is fitted once.</summary>
    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context)
    {
        grid ??= new(() => ScaleGridFitter.TryFit(structure.Model, aroundScale.Value!, context.Position!.Values, MostWorkOfGrid));
        bool onGrid = HasOneScale && structure.Switches.Uses(Switches.Mechanism.ScaleGrid) && grid.Value is not null;
        if (onGrid || HasOnlyParameters)
        {
            var spec = new MoveSpec(Name, structure.VariablesOf(structure.Graph.Unknowns)).With("grid", onGrid);
            yield return new MoveOffer(spec) { LearningRate = onGrid ? UsesOnGrid : 1, LeastRate = onGrid ? UsesOnGrid : 0 };
        }
    }

    /// <summary>A restored chain has fitted no grid, and gets its cells from the checkpoint.</summary>
    public TunedMove Build(MoveSpec spec, ChainContext context) => spec.Flag("grid")
        ? new Tuner(spec, structure, grid?.Value ?? new ScaleGrid(aroundScale.Value!))
        : new Tuner(spec, structure, new FittedProposal(structure.JointParameters));

    /// <summary>The scale is the one positive parameter that the law of another unknown depends on.</summary>
    private static Unknown[]? AroundScale(ModelStructure structure)
    {
        var (graph, unknowns) = (structure.Graph.Nodes, structure.Graph.Unknowns);
        if (unknowns.Count > MostUnknownsOnGrid || unknowns.Any(unknown => unknown.IsInteger || unknown.Slot != unknown.Node))
        {
            return null;
        }

        var isParent = new bool[graph.Nodes.Length];
        foreach (var argument in unknowns.SelectMany(effect => graph.Nodes[effect.Node].Arguments))
        {
            argument.ForEachVariable(parent => isParent[parent] = true);
        }

        Ancestry.WithAncestors(graph, isParent, node => graph.Nodes[node].Kind == NodeKind.Deterministic);
        return Array.FindAll(structure.Parameters, parameter => isParent[parameter.Slot] && parameter.Lower >= 0) is [var scale]
            ? [.. unknowns.Except([scale]), scale]
            : null;
    }

    private sealed class Tuner(MoveSpec spec, ModelStructure structure, IProposal proposal) : TunedMove<ScaleCells?>(spec)
    {
        private readonly ScaleGrid? grid = proposal as ScaleGrid;
        private AcceptanceCounts inWindow;

        public override IndependenceMove Move { get; } = new(structure.Model, proposal);

        public override ScaleCells? Tuning
        {
            get => grid?.Cells;
            set => grid?.Cells = value!;
        }

        public override void Learn(PosteriorApproximation learned)
        {
            (proposal as FittedProposal)?.Block.Fit(learned, structure);
            Move.Forget();
        }

        public override MoveSummary Describe() => new(
            Spec.Family, string.Join(", ", Spec.Targets),
            grid is null ? "drawn from a fitted t distribution" : "drawn from normal laws on a grid of the scale");

        public override MoveReport EndWindow(Window window)
        {
            bool isGood = grid is null && inWindow.Rate > GoodAcceptance;
            inWindow = default;
            Move.Forget();
            return new(isGood ? Standing.Good : Standing.Poor);
        }

        protected override void Adapt(ChainState state, AcceptanceCounts last, double gain) => inWindow += last;
    }
}
