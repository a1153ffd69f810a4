using PointMass.Adaptation;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>The default sampler: every move that the model allows, in the mix that warm-up finds best.</summary>
internal sealed class AutoStrategy(MoveRegistry registry) : IStrategy
{
    public IEnumerable<IMoveFamily> FamiliesOf(UnknownArray array) => registry.Usable;

    public Schedule WarmUp(MoveFactory factory, ChainState state, WarmupClock clock) =>
        new AutoWarmup(factory, state, clock).Run();
}
