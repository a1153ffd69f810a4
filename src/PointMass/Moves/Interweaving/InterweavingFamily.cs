using PointMass.Graph;
using PointMass.Switches;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Moves each scale of random effects or of a series in the non-centred form. Without it a chain sticks in the neck of their
/// funnel: NUTS keeps the one form that suited its warm-up, and a grid cannot resolve steps that are far smaller than its cells.
/// </summary>
internal sealed class InterweavingFamily : IMoveFamily
{
    private const int FewestEffects = 3, MostScales = 24;

    // Warm-up is too short to see a chain stick, so the mix keeps this many uses an iteration whatever their jumps.
    private const double LeastRate = 0.5;

    // A scale with a posterior sd below this, on its unconstrained scale, stays clear of the neck.
    private const double LeastSdOfFunnel = 0.4;

    private readonly ModelStructure structure;
    private readonly Lazy<int[][]> scalesAndEffects;

    public InterweavingFamily(ModelStructure structure) => (this.structure, scalesAndEffects) = (structure, new(Find));

    public string Name => "interweaving";

    public Mechanism? Mechanism => Switches.Mechanism.Interweaving;

    public string? Obstacle => Scales.Any() ? null : "no parameter is the scale of several real unknowns";

    public bool IsReversible => true;

    private CoordinateForms Forms => structure.Forms;

    private IEnumerable<Unknown> Scales => scalesAndEffects.Value.Select(positions => Forms.Unknowns[positions[0]]);

    public string? MovesOf(UnknownArray array) =>
        !structure.IsOneSeries && array.Role == Role.Parameter && Scales.Intersect(array.Unknowns).Any() ? Name : null;

    /// <summary>As a safeguard, it is offered only once a scale is seen to near its funnel.</summary>
    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context)
    {
        bool isSafeguard = request.Scope == Scope.Safeguards;
        if (isSafeguard ? HasWideScale(context.Approximation) : Scales.Any())
        {
            yield return new MoveOffer(SpecOf(isSafeguard)) { LeastRate = LeastRate, LearningRate = 1 };
        }
    }

    public MoveSpec SpecOf(bool nearsFunnel) => new MoveSpec(Name, structure.VariablesOf(Scales)).With("funnel", nearsFunnel);

    public TunedMove Build(MoveSpec spec, ChainContext context) => new Tuner(
        spec, Array.ConvertAll(scalesAndEffects.Value, positions => new InterweavingMove(structure.Model, Forms, positions)));

    private bool HasWideScale(PosteriorApproximation? learned) => learned is not null && structure.Parameters.Any(scale =>
        learned.Sds[scale.Slot] > LeastSdOfFunnel * UnconstrainingTransform.Of(scale).Jacobian(learned.Means[scale.Slot])
        && Scales.Contains(scale));

    /// <summary>Each bounded parameter that is in the scale of some real unknowns, followed by those.</summary>
    private int[][] Find()
    {
        var (graph, effectsOf) = (structure.Graph, new Dictionary<int, List<int>>());
        HashSet<int> scales = [.. structure.Parameters.Where(parameter => !UnconstrainingTransform.Of(parameter).IsIdentity)
            .Select(scale => scale.Slot)];
        var scalesBehind = new Dictionary<int, int[]>();
        foreach (var (position, effect) in Forms.Unknowns.Index().Where(effect => !effect.Item.IsInteger && scales.Count > 0))
        {
            foreach (int scale in Forms.ScaleSlotsOf(position).SelectMany(ScalesBehind).Distinct().Select(Forms.Order.PositionOf))
            {
                (effectsOf.GetValueOrDefault(scale) ?? (effectsOf[scale] = [scale])).Add(position);
            }
        }

        return [.. effectsOf.Values.Where(positions => positions.Count > FewestEffects)
            .OrderByDescending(positions => positions.Count)
            .Take(MostScales).Select(positions => positions.ToArray())];

        int[] ScalesBehind(int slot) => scalesBehind.GetValueOrDefault(slot)
            ?? (scalesBehind[slot] = [.. graph.Stored.SourcesOf(slot).Where(scales.Contains)]);
    }

    /// <summary>The moves of all the scales, in turn.</summary>
    private sealed class Tuner(MoveSpec spec, InterweavingMove[] moves) : TunedMove<double[]>(spec), IMove
    {
        private const double WantedAcceptance = 0.45, LongestStep = 2;

        // A random walk takes many steps to leave the neck. In a small model they cost little beside keeping a draw, so it takes
        // as many as this many processor cycles pay for.
        private const double NegligibleWork = 3e4, MostRounds = 16;

        private readonly AcceptanceCounts[] lasts = new AcceptanceCounts[moves.Length];
        private readonly int rounds = (int)Math.Clamp(NegligibleWork / moves.Sum(move => move.Work), 1, MostRounds);

        public override IMove Move => this;

        public double Work => rounds * moves.Sum(move => move.Work);

        /// <summary>The step size of each scale.</summary>
        public override double[] Tuning
        {
            get => Array.ConvertAll(moves, move => move.StepSize);
            set => moves.Zip(value).ToList().ForEach(pair => pair.First.StepSize = pair.Second);
        }

        public AcceptanceCounts Step(ChainState state)
        {
            var counts = default(AcceptanceCounts);
            for (int round = 0; round < rounds; round++)
            {
                for (int turn = 0; turn < moves.Length; turn++)
                {
                    int i = state.RunsBackwards ? moves.Length - 1 - turn : turn;
                    counts += lasts[i] = moves[i].Step(state);
                }
            }

            return counts;
        }

        public override MoveReport EndWindow(Window window) => new() { SawRareRegions = Spec.Flag("funnel") };

        public override MoveSummary Describe() => new(Spec.Family, string.Join(", ", Spec.Targets));

        protected override void Adapt(ChainState state, AcceptanceCounts last, double gain)
        {
            for (int i = 0; i < moves.Length; i++)
            {
                moves[i].StepSize =
                    Math.Min(LongestStep, moves[i].StepSize * Math.Exp(gain * (lasts[i].Rate - WantedAcceptance)));
            }
        }
    }
}
