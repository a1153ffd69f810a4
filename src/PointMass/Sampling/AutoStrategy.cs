using PointMass.Adaptation;
using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>The default sampler: the moves that the policy offers, in the mix that warm-up finds best.</summary>
internal sealed class AutoStrategy(MoveRegistry registry) : IStrategy
{
    private readonly Lazy<Traits> traits = new(() => Traits.Of(registry));

    public Traits Traits => traits.Value;

    public IEnumerable<IMoveFamily> FamiliesOf(UnknownArray array) => registry.Usable;

    public IReadOnlyList<FamilyChoice> Outlook()
    {
        var policy = PolicyWithout([]);
        return FamilyChoice.Explain(registry, policy, policy.Opening(Phase.Learning), tried: null, mix: null);
    }

    public WarmupResult WarmUp(MoveFactory factory, ChainState state, WarmupClock clock, params IReadOnlyList<string> dropped) =>
        new AutoWarmup(factory, state, clock, PolicyWithout(dropped)).Run();

    private Policy PolicyWithout(IReadOnlyList<string> dropped)
    {
        var unavailable = registry.Structure.Switches.Off.ToDictionary(mechanism => mechanism, _ => "it is switched off");
        foreach (var family in registry.Families)
        {
            if (family.Mechanism is { } mechanism && (dropped.Contains(family.Name) || !registry.Usable.Contains(family)))
            {
                unavailable[mechanism] = dropped.Contains(family.Name)
                    ? "it failed in warm-up"
                    : "it is not reversible, as the correction for tied rows requires";
            }
        }

        return new Policy(traits.Value, unavailable);
    }
}
