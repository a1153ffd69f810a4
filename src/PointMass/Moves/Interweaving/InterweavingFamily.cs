using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Beside NUTS, moves each scale of random effects in the non-centred form. NUTS keeps the one form that suited its warm-up, and
/// would stick in the neck of a funnel that it had not seen.
/// </summary>
internal sealed class InterweavingFamily : IMoveFamily
{
    private const int FewestEffects = 3, MostScales = 24;

    // Warm-up is too short to see a chain stick, so the mix keeps this many uses an iteration whatever their jumps.
    private const double LeastRate = 0.5;

    private readonly ModelStructure structure;
    private readonly Lazy<int[][]> scalesAndEffects;

    public InterweavingFamily(ModelStructure structure) => (this.structure, scalesAndEffects) = (structure, new(Find));

    public string Name => "interweaving";

    private CoordinateForms Forms => structure.Forms;

    private IEnumerable<Unknown> Scales => scalesAndEffects.Value.Select(positions => Forms.Unknowns[positions[0]]);

    public string? MovesOf(UnknownArray array) =>
        structure.FavoursGradients && array.Role == Role.Parameter && Scales.Intersect(array.Unknowns).Any() ? Name : null;

    public IEnumerable<MoveOffer> Candidates(ChainContext context)
    {
        if (structure.FavoursGradients && context.Findings is { RestsOnParticles: not true, IndependenceSuffices: false }
            && Scales.Any())
        {
            yield return new MoveOffer(Spec) { LeastRate = LeastRate, LearningRate = 1 };
        }
    }

    public MoveSpec Spec => new(Name, structure.VariablesOf(Scales));

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new Tuner(spec,
            Array.ConvertAll(scalesAndEffects.Value, positions => new InterweavingMove(structure.Model, Forms, positions)));

    /// <summary>Each bounded parameter that is in the scale of some real unknowns' laws, followed by those.</summary>
    private int[][] Find()
    {
        var (graph, effectsOf) = (structure.Graph, new Dictionary<int, List<int>>());
        HashSet<int> scales = [.. structure.Parameters.Where(parameter => !UnconstrainingTransform.Of(parameter).IsIdentity)
            .Select(scale => scale.Slot)];
        var scalesBehind = new Dictionary<int, int[]>();
        foreach (var (position, effect) in Forms.Unknowns.Index().Where(effect => !effect.Item.IsInteger && scales.Count > 0))
        {
            var read = Forms.StandardOf(position)?.Scale.Variables() ?? [];
            foreach (int scale in read.SelectMany(ScalesBehind).Distinct().Select(Forms.Order.PositionOf))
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
    private sealed class Tuner(MoveSpec spec, InterweavingMove[] moves) : TunedMove(spec), IMove
    {
        private const double WantedAcceptance = 0.45, LongestStep = 2;

        private readonly AcceptanceCounts[] lasts = new AcceptanceCounts[moves.Length];

        public override IMove Move => this;

        public double Work { get; } = moves.Sum(move => move.Work);

        public override double[] Tuning
        {
            get => Array.ConvertAll(moves, move => move.StepSize);
            set => moves.Zip(value).ToList().ForEach(pair => pair.First.StepSize = pair.Second);
        }

        public AcceptanceCounts Step(ChainState state)
        {
            var counts = default(AcceptanceCounts);
            for (int i = 0; i < moves.Length; i++)
            {
                counts += lasts[i] = moves[i].Step(state);
            }

            return counts;
        }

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
