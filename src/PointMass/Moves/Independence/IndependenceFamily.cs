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

    // The first window's draws are too few, and too near the start, to fit anything to.
    private const int WindowsBefore = 2;

    // With this acceptance rate of the t, NUTS is needed only as a safeguard.
    private const double GoodAcceptance = 0.55;

    // Steps on the grid cross the scale's funnel, which warm-up is too short to see NUTS stick in. Its own tails need NUTS.
    private const double UsesOnGrid = 4;

    // Processor cycles.
    private const double MostWorkOfGrid = 1e9;

    // All unknowns with the effects' scale last, or null if they do not have that form.
    private readonly Lazy<Unknown[]?> aroundScale = new(() => AroundScale(structure));

    public string Name => "independence";

    public bool IsReversible => true;

    private bool HasSums => structure.Graph.Rewriting.States is not null;

    private bool HasOnlyParameters => HasSums && structure.JointParameters.Length is > 1 and <= MostParameters
        && structure.JointParameters.Length == structure.Graph.Unknowns.Count;

    private bool HasOneScale => HasSums && aroundScale.Value is not null;

    public string? MovesOf(UnknownArray array) => HasOnlyParameters || HasOneScale ? Name : null;

    public IEnumerable<MoveOffer> Candidates(ChainContext context)
    {
        bool isReady = context.Findings.WindowsDone >= WindowsBefore;
        bool onGrid = isReady && HasOneScale && structure.Switches.Uses(Mechanism.ScaleGrid) && GridOf(context) is not null;
        if (onGrid || (isReady && HasOnlyParameters))
        {
            var spec = new MoveSpec(Name, structure.VariablesOf(structure.Graph.Unknowns)).With("grid", onGrid);
            yield return new MoveOffer(spec) { LearningRate = onGrid ? UsesOnGrid : 1, LeastRate = onGrid ? UsesOnGrid : 0 };
        }
    }

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var parameters = structure.JointParameters;
        IProposal proposal = spec.Flag("grid")
            ? GridOf(context) ?? new ScaleGrid(aroundScale.Value!)
            : new FittedProposal(parameters, LearnedProposals.Block(context, Name, parameters, 0, parameters.Length));
        return new Tuner(spec, new IndependenceMove(structure.Model, proposal), proposal as ScaleGrid);
    }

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

    /// <summary>It is fitted once. A restored chain has none, and gets its numbers from the checkpoint.</summary>
    private ScaleGrid? GridOf(ChainContext context) => context.Shared("scale grid", () => new[]
    {
        context.Findings.Position is { } position
            ? ScaleGridFitter.TryFit(structure.Model, aroundScale.Value!, position.Values, MostWorkOfGrid)
            : null,
    })[0];

    private sealed class Tuner(MoveSpec spec, IndependenceMove move, ScaleGrid? grid) : TunedMove(spec)
    {
        private AcceptanceCounts inWindow;

        public override IMove Move => move;

        public override double[] Tuning
        {
            get => grid?.Numbers ?? [];
            set => grid?.Numbers = value;
        }

        public override MoveSummary Describe() =>
            new(Spec.Family, string.Join(", ", Spec.Targets), grid is null ? "from the t" : "on a grid of the scale");

        public override void EndWindow(WarmupFindings findings)
        {
            findings.IndependenceSuffices = grid is null && inWindow.Rate > GoodAcceptance && !findings.HasRareRegions;
            inWindow = default;
            move.Forget();
        }

        protected override void Adapt(ChainState state, AcceptanceCounts last, double gain) => inWindow += last;
    }
}
