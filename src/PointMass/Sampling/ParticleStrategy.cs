using PointMass.Adaptation;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>
/// Particle Gibbs: an iteration is one sweep of the parameters, and one conditional particle filter over each group of series.
/// </summary>
internal sealed class ParticleStrategy(MoveRegistry registry) : IStrategy
{
    private readonly ParticleFamily family = registry.Get<ParticleFamily>();

    public IEnumerable<IMoveFamily> FamiliesOf(UnknownArray array) =>
        ParticleFamily.Takes(array) ? [family] : [family, .. registry.LocalFamilies];

    public WarmupResult WarmUp(MoveFactory factory, ChainState state, WarmupClock clock, params IReadOnlyList<string> dropped)
    {
        TunedMove[] filters = [.. factory.AllOffers(family).Select(offer => factory.Get(offer.Spec))];
        var schedule = Schedule.OnceEach([.. factory.MovesBeside(anyTaken: filters.Length > 0), .. filters]);
        clock.RunUntil(1, gain => schedule.Run(state, gain));
        return new(schedule);
    }
}
