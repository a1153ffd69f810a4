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

    public TunedMove Build(MoveSpec spec, ChainContext context) => new InterweavingTuner(
        spec, structure,
        Array.ConvertAll(scalesAndEffects.Value, positions => new InterweavingMove(structure.Model, Forms, positions)));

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
}
