using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Random-walk steps at each state in turn, and at each pair of counts that a sum ties together.</summary>
internal sealed class SweepFamily(ModelStructure structure) : IMoveFamily
{
    public string Name => "single-site";

    public Mechanism? Mechanism => Switches.Mechanism.Sweep;

    public string? Obstacle => structure.States.Any() ? null : "the chain holds only real parameters";

    public bool IsReversible => true;

    public string? MovesOf(UnknownArray array) => array.Role != Role.Parameter || array.IsInteger ? "single-site" : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
        from kind in new[] { SweepKind.Reals, SweepKind.Integers, SweepKind.Ties }
        from spec in SpecsOf(kind)
        select new MoveOffer(spec) { Local = kind == SweepKind.Reals ? LocalGroup.RealStates : LocalGroup.Integers, Order = -1 };

    /// <summary>The sweep of that kind, unless it has no sites.</summary>
    public IEnumerable<MoveSpec> SpecsOf(SweepKind kind) => structure.Sweep(kind).Sites is { Length: > 0 } sites
        ? [new MoveSpec(Name, structure.VariablesOf(sites.Select(site => site.Unknown))).With("sites", kind)]
        : [];

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var kind = spec.Choice<SweepKind>("sites");
        bool fitsSites = kind == SweepKind.Reals && structure.Switches.Uses(Switches.Mechanism.FittedSites);
        return new SweepTuner(
            spec, structure.Model, structure.Sweep(kind), kind == SweepKind.Ties ? "tied counts" : Name, fitsSites);
    }
}
