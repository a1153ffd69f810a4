using PointMass.Compilation;
using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>Tunes a sweep over clusters. The clusters themselves come from warm-up, so they are part of its tuning.</summary>
internal sealed class ClusterTuner : TunedMove
{
    // A cluster moves along its slowest direction, so its first steps are sized by the marginal sd.
    private const double FirstStepInSds = 1.5;

    private readonly CompiledGraph model;
    private SweepSite[] sites = [];
    private SweepMove? sweep;

    /// <summary>With no sites, it waits for its <see cref="Tuning"/> from a checkpoint.</summary>
    public ClusterTuner(MoveSpec spec, CompiledGraph model, SweepSite[] sites, PosteriorApproximation learned)
        : base(spec)
    {
        this.model = model;
        if (sites.Length > 0)
        {
            foreach (var (i, site) in Take(sites).Sites.Index())
            {
                Move.StepSizes[i] = Math.Max(Move.LeastStep(i), FirstStepInSds * learned.Sds[site.Unknown.Slot]);
            }
        }
    }

    public override SweepMove Move => sweep!;

    /// <summary>
    /// The number of sites; for each its slot, its number of partners and their slots and slopes; the step sizes.
    /// </summary>
    public override double[] Tuning
    {
        get => [sites.Length, .. sites.SelectMany(NumbersOf), .. Move.StepSizes];
        set
        {
            var numbers = new Queue<double>(value);
            int Next() => (int)numbers.Dequeue();
            Partner PartnerAt(int slot) => new(slot, numbers.Dequeue(), model.Graph.UnknownAt(slot)!.IsInteger);
            SweepSite SiteAt(int slot) =>
                new(model.Graph.UnknownAt(slot)!, [.. Enumerable.Range(0, Next()).Select(_ => PartnerAt(Next()))]);
            Take([.. Enumerable.Range(0, Next()).Select(_ => SiteAt(Next()))]);
            numbers.CopyTo(Move.StepSizes, 0);
        }
    }

    public override MoveSummary Describe() => new(Spec.Family, "the slowest states");

    protected override void Adapt(ChainState state, AcceptanceCounts last, double gain) => SweepTuner.AdaptSteps(Move, gain);

    private static double[] NumbersOf(SweepSite site) =>
        [site.Unknown.Slot, site.Partners.Length, .. site.Partners.SelectMany(partner => new[] { partner.Slot, partner.Slope })];

    private SweepPlan Take(SweepSite[] found)
    {
        var plan = new SweepPlan(model.Graph, found);
        (sites, sweep) = (found, new SweepMove(model, plan));
        return plan;
    }
}
