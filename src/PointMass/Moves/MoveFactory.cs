namespace PointMass.Moves;

/// <summary>Builds one chain's moves from their specs, and keeps them fitted while warm-up tries them out.</summary>
internal sealed class MoveFactory(MoveRegistry shared, int threads)
{
    private readonly Dictionary<MoveSpec, TunedMove> moves = [];

    public ModelStructure Structure => Registry.Structure;

    /// <summary>The chain's own families.</summary>
    public MoveRegistry Registry { get; } = shared.ForOneChain();

    public ChainContext Context { get; } = new(shared.Structure, threads);

    /// <summary>A Gibbs or slice move for every real parameter.</summary>
    public IEnumerable<TunedMove> ParameterMoves =>
        AllOffers(Registry.Get<GibbsFamily>()).Concat(AllOffers(Registry.Get<SliceFamily>()))
            .OrderBy(offer => offer.Order).Select(offer => Get(offer.Spec));

    /// <summary>A step at every unknown but the real parameters.</summary>
    public IEnumerable<SweepTuner> SingleSiteSweeps => [.. Sweep(SweepKind.Reals), .. Sweep(SweepKind.Integers)];

    public MoveOffer[] Offers(IMoveFamily family, Request request) =>
        MoveFaultException.Guard(family.Name, () => family.Offers(request, Context).ToArray());

    public MoveOffer[] AllOffers(IMoveFamily family) => Offers(family, new(Scope.Everything));

    /// <summary>The sweep of that kind, unless it has no sites.</summary>
    public IEnumerable<SweepTuner> Sweep(SweepKind kind) =>
        Registry.Get<SweepFamily>().SpecsOf(kind).Select(spec => (SweepTuner)Get(spec));

    /// <summary>
    /// The moves of whatever a sampler other than the default leaves. It cannot keep sums tied if it takes any series.
    /// </summary>
    public IEnumerable<TunedMove> MovesBeside(bool anyTaken) =>
        [.. ParameterMoves, .. Sweep(SweepKind.Rest), .. anyTaken ? [] : Sweep(SweepKind.Ties)];

    public TunedMove Get(MoveSpec spec)
    {
        if (!moves.TryGetValue(spec, out var move))
        {
            moves[spec] = move =
                MoveFaultException.Guard(spec.Family, () => Fitted(Registry.Named(spec.Family).Build(spec, Context)));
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
                move.PackedTuning = mostUsed.PackedTuning;
            }
        }

        return move;
    }

    /// <summary>Fits the proposals of every move to it, and of those that are built later.</summary>
    public void Learn(PosteriorApproximation approximation)
    {
        Context.Approximation = approximation;
        foreach (var move in moves.Values)
        {
            MoveFaultException.Guard(move.Spec.Family, () => Fitted(move));
        }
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

    private TunedMove Fitted(TunedMove move)
    {
        if (Context.Approximation is { } learned)
        {
            move.Learn(learned);
        }

        return move;
    }
}
