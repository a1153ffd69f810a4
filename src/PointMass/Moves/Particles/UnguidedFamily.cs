using PointMass.Graph;
using PointMass.Inference;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// A conditional particle filter that draws counts from their own laws. Guides and lattices follow the path that the chain is on,
/// so only this reaches a path of another kind, such as an epidemic that fades out where the chain has a major one.
/// </summary>
internal sealed class UnguidedFamily(ModelStructure structure) : IMoveFamily
{
    private const int Particles = 32;

    // Processor cycles: for an iteration's share of the move, and for one step. A longer filter seldom leaves its path.
    private const double UsualWork = 5e4, MostWork = 1e6, WorkOfDraw = 150;

    private readonly Lazy<ParticlePlan?> plan = new(() => PlanOf(structure));

    public string Name => "unguided particles";

    public Mechanism? Mechanism => Switches.Mechanism.UnguidedParticles;

    public string? Obstacle => plan.Value is null ? "it is for short series of counts that can be simulated forward" : null;

    public string? MovesOf(UnknownArray array) => plan.Value?.Rows.States.Contains(array.Unknowns[0].Slot) == true ? Name : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context)
    {
        if (plan.Value is { Rows.States: var states })
        {
            double rate = Math.Clamp(UsualWork / (states.Length * Particles * WorkOfDraw), 0.125, 1);
            var spec = new MoveSpec(Name, structure.VariablesOf(states.Select(slot => structure.Graph.UnknownAt(slot)!)));
            yield return new MoveOffer(spec) { LeastRate = rate, LearningRate = rate };
        }
    }

    public TunedMove Build(MoveSpec spec, ChainContext context) =>
        new Tuner(spec, new ParticleMove(structure.Model, plan.Value!, BootstrapFilter.Plain(Particles)));

    /// <summary>A grid draws one series with few values exactly, so that needs no particles.</summary>
    private static ParticlePlan? PlanOf(ModelStructure structure)
    {
        Unknown[] states =
            [.. structure.Arrays.Where(array => array is { Role: Role.Series } or { Role: Role.Effects, IsInteger: true })
            .SelectMany(array => array.Unknowns)];
        return structure.Arrays.Any(array => array is { Role: Role.Series, IsInteger: true })
            && structure.Layers is not [{ Categories: > 0 }] && states.Length * Particles * WorkOfDraw < MostWork
            ? ParticlePlan.TryFor(structure.Graph, states)
            : null;
    }

    private sealed class Tuner(MoveSpec spec, ParticleMove move) : TunedMove(spec)
    {
        // A filter that renews less of its path than this never leaves it at the start, where paths part.
        private const double LeastRenewal = 0.3;

        public override IMove Move => move;

        public override bool IsUseless => Counts.Rate < LeastRenewal;

        public override MoveReport EndWindow(Window window) =>
            new(IsUseless && !window.WasEarly ? Standing.Useless : Standing.Untried);

        public override MoveSummary Describe() => new(Spec.Family, string.Join(", ", Spec.Targets), $"{Particles} particles");
    }
}
