using PointMass.Switches;

namespace PointMass.Moves;

/// <summary>Builds one chain's moves from their specs, and keeps them while warm-up tries them out.</summary>
internal sealed class MoveFactory(MoveRegistry registry, int threads)
{
    private readonly Dictionary<MoveSpec, TunedMove> moves = [];

    public ModelStructure Structure => registry.Structure;

    public MoveRegistry Registry => registry;

    public ChainContext Context { get; } = new(registry.Structure, threads);

    /// <summary>A Gibbs or slice move for every real parameter.</summary>
    public IEnumerable<TunedMove> ParameterMoves =>
        Offers([registry.Get<GibbsFamily>(), registry.Get<SliceFamily>()]).Select(offer => Get(offer.Spec));

    /// <summary>A step at every unknown but the real parameters.</summary>
    public IEnumerable<SweepTuner> SingleSiteSweeps => [.. Sweep(SweepKind.Reals), .. Sweep(SweepKind.Integers)];

    /// <summary>What every family that has not been retired puts forward, in the order in which to run it.</summary>
    public List<MoveOffer> Offers() => Offers(registry.Usable.Where(family => !Context.Findings.Retired.Contains(family.Name)));

    /// <summary>The sweep of that kind, unless it has no sites.</summary>
    public IEnumerable<SweepTuner> Sweep(SweepKind kind) =>
        registry.Get<SweepFamily>().SpecsOf(kind).Select(spec => (SweepTuner)Get(spec));

    /// <summary>
    /// The moves of whatever a sampler other than the default leaves. It cannot keep sums tied if it takes any series.
    /// </summary>
    public IEnumerable<TunedMove> MovesBeside(bool anyTaken) =>
        [.. ParameterMoves, .. Sweep(SweepKind.Rest), .. anyTaken ? [] : Sweep(SweepKind.Ties)];

    public TunedMove Get(MoveSpec spec)
    {
        if (!moves.TryGetValue(spec, out var move))
        {
            moves[spec] = move = registry.Named(spec.Family).Build(spec, Context);
            move.Ties = move is RedrawTuner ? null : Context.Ties;
        }

        return move;
    }

    /// <summary>As <see cref="Get"/>, but a new move starts from the tuning of the most used that differs only in size.</summary>
    public TunedMove GetTunedLikeItsRelatives(MoveSpec spec)
    {
        var move = Get(spec);
        if (move.Counts.Proposed == 0)
        {
            var relatives = moves.Values.Where(other => other.Spec.WithoutSizes == spec.WithoutSizes);
            if (relatives.MaxBy(other => other.Counts.Proposed) is { } mostUsed && mostUsed != move)
            {
                move.Tuning = mostUsed.Tuning;
            }
        }

        return move;
    }

    /// <summary>Lets go of all other moves, whose tables can be large.</summary>
    public void KeepOnly(Schedule schedule)
    {
        foreach (var move in moves.Values.Except(schedule.Turns.Select(turn => turn.Move)).ToList())
        {
            moves.Remove(move.Spec);
        }
    }

    /// <summary>By slot: each state's standard deviation given all else, as the single-site sweeps have found it.</summary>
    public double[] ConditionalSds(double[] values)
    {
        var sds = new double[Structure.Graph.UnknownSlotCount];
        foreach (var sweep in SingleSiteSweeps)
        {
            sweep.WriteConditionalSds(values, sds);
        }

        return sds;
    }

    private List<MoveOffer> Offers(IEnumerable<IMoveFamily> families) =>
        [.. families.SelectMany(family => family.Candidates(Context).Where(_ => Uses(family))).OrderBy(offer => offer.Order)];

    private bool Uses(IMoveFamily family) => family.Name switch
    {
        "collapsed" => Mechanism.Collapsed,
        "path" => Mechanism.Path,
        "block" => Mechanism.Block,
        "drag" => Mechanism.Drag,
        "clusters" => Mechanism.Clusters,
        "normal approximation" => Mechanism.NormalApproximation,
        "scan" => Mechanism.Scan,
        "NUTS" => Mechanism.Nuts,
        "interweaving" => Mechanism.Interweaving,
        "independence" => Mechanism.Independence,
        "particle-marginal" => Mechanism.ParticleMarginal,
        _ => (Mechanism?)null,
    } is not { } mechanism || Structure.Switches.Uses(mechanism);
}
