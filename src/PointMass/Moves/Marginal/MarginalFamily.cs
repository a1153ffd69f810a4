using PointMass.Distributions;
using PointMass.Graph;
using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>
/// Moves the parameters with all coupled series summed out by a guided particle filter. In a panel, one move takes each row with
/// its own parameters, and another those that the rows share.
/// </summary>
internal sealed class MarginalFamily(ModelStructure structure) : IMoveFamily
{
    // The particles that a filter needs grow with its length, so on a longer one its work is out of reach.
    private const int MostStates = 20_000;

    // Counts stick where the data pin them, and for longer than warm-up shows, so the mix keeps this many uses an iteration.
    private const double LeastRateOnCounts = 0.5;

    // Among many rows some have a far tail or a minor mode, so their proposals have very heavy tails.
    private const double RowDegreesOfFreedom = 2;

    private readonly Lazy<MarginalTargets?> targets =
        new(() => structure.Graph.Unknowns.Count <= MostStates ? MarginalTargets.Find(structure) : null);

    public string Name => "particle-marginal";

    public Mechanism? Mechanism => Switches.Mechanism.ParticleMarginal;

    public string? Obstacle => Targets is null ? "there is no series that a guided particle filter can draw" : null;

    public MarginalTargets? Targets => targets.Value;

    public string? MovesOf(UnknownArray array) => Targets is { } found
        && (found.Plan.States.Contains(array.Unknowns[0].Slot) || found.Parameters.Contains(array.Unknowns[0])) ? Name : null;

    public IEnumerable<MoveOffer> Offers(Request request, ChainContext context)
    {
        double leastRate = structure.HasCoupledCounts ? LeastRateOnCounts : 0;
        if (Targets is { OfRows.Length: > 0 })
        {
            yield return new MoveOffer(SpecOf(byRow: true)) { LeastRate = leastRate };
        }

        if (Targets is { OfRows.Length: 0 } or { Shared.Length: > 0 })
        {
            yield return new MoveOffer(SpecOf(byRow: false)) { LeastRate = leastRate };
        }
    }

    public MoveSpec SpecOf(bool byRow)
    {
        var (plan, ofRows, shared) = Targets!;
        var moved =
            (byRow ? ofRows.SelectMany(row => row) : shared).Concat(plan.States.Select(slot => structure.Graph.UnknownAt(slot)!));
        return new MoveSpec(Name, structure.VariablesOf(moved)).With("by row", byRow);
    }

    public TunedMove Build(MoveSpec spec, ChainContext context)
    {
        var (plan, ofRows, shared) = Targets!;
        MarginalGroup[] groups = spec.Flag("by row")
            ? [.. ofRows.Select((parameters, row) => new MarginalGroup(parameters, [row], RowDegreesOfFreedom))]
            : [new MarginalGroup(shared, [.. Enumerable.Range(0, plan.Filters.Length)])];
        return new MarginalTuner(spec, structure.Model, plan, groups, context.Position?.Values)
        {
            IsHelper = !Targets!.TakesAllOf(structure.Graph),
        };
    }
}
