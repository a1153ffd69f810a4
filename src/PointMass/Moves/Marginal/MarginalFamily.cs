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

    public MarginalTargets? Targets => targets.Value;

    /// <summary>Whether it gets the first try, which it does on coupled series and panels if it can take every unknown.</summary>
    private bool GoesFirst => structure.Switches.IsOn(Mechanism.ParticleMarginal) && !structure.IsOneSeries && Targets is { } found
        && TakesEverything(found) && (found.OfRows.Length > 0 || !IsAllNormal(found));

    private bool HasCoupledCounts =>
        !structure.IsOneSeries && structure.Arrays.Any(array => array is { Role: Role.Series, IsInteger: true });

    public string? MovesOf(UnknownArray array) => Targets is { } found
        && (found.Plan.States.Contains(array.Unknowns[0].Slot) || found.Parameters.Contains(array.Unknowns[0])) ? Name : null;

    public IEnumerable<MoveOffer> Candidates(ChainContext context)
    {
        var findings = context.Findings;
        if (findings.WindowsDone == 0 && GoesFirst)
        {
            findings.RestsOnParticles = true;
        }

        bool goesFirst = findings.RestsOnParticles == true;
        bool isWanted =
            findings.RestsOnParticles is not null || findings.IsSlow || (HasCoupledCounts && findings.WindowsDone > 0);
        if (!isWanted || Targets is not { } found)
        {
            yield break;
        }

        foreach (bool byRow in found.OfRows.Length == 0 ? [false] : found.Shared.Length == 0 ? [true] : new[] { true, false })
        {
            yield return goesFirst
                ? new MoveOffer(SpecOf(byRow)) { LearningRate = 1, StandsAlone = true }
                : new MoveOffer(SpecOf(byRow)) { LeastRate = HasCoupledCounts ? LeastRateOnCounts : 0 };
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
        return new MarginalTuner(spec, structure.Model, plan, groups, context.Findings.Position?.Values)
        {
            IsHelper = !TakesEverything(Targets!),
        };
    }

    private bool TakesEverything(MarginalTargets found) =>
        found.Plan.States.Length + found.Parameters.Count() == structure.Graph.Unknowns.Count;

    /// <summary>Series of normal laws are the normal approximation's, or NUTS's, unless those turn out slow.</summary>
    private static bool IsAllNormal(MarginalTargets found) =>
        found.Plan.DrawForms.All(form => GuidedDraw.FromCall(form.Family.Template).IsNormal);
}
