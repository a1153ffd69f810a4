using PointMass.Moves;

namespace PointMass.Adaptation;

/// <summary>Moves that run together at one rate.</summary>
/// <param name="Moves">The moves.</param>
/// <param name="LeastRate">The fewest uses an iteration that the final mix may give them.</param>
/// <param name="LearningRate">Their uses an iteration while warm-up learns.</param>
/// <param name="LeastShare">The least share of the final mix's work.</param>
internal sealed record Candidate(TunedMove[] Moves, double LeastRate, double LearningRate, double LeastShare = 0)
{
    /// <summary>The uses an iteration for which a rate of 1 stands in the final mix.</summary>
    public double Unit { get; init; } = 1;

    public double Work => Moves.Sum(move => move.WorkOfStep);
}

/// <summary>
/// Gathers the moves that the families put forward, and gives them rates before anything is known of their worth.
/// </summary>
internal sealed class SamplerAssignment(MoveFactory factory)
{
    private static WarmupSettings Settings => WarmupSettings.Default;

    private bool HasSeveralLayers => factory.Structure.Layers.Length > 1;

    /// <summary>The moves of one unknown at a time.</summary>
    public IEnumerable<TunedMove> LocalMoves() =>
        factory.Offers().Where(offer => offer.Local is not null).Select(offer => factory.Get(offer.Spec));

    /// <summary>Every move that is on offer, the local ones first.</summary>
    public List<Candidate> Candidates()
    {
        var offers = factory.Offers();
        bool standAlone = offers.Exists(offer => offer.StandsAlone);
        offers.RemoveAll(offer => standAlone && offer is { StandsAlone: false, Local: null, LeastRate: 0 });

        // Jumps overrate a conditional move that is repeated while the rest stands still. So the local moves take turns at one
        // rate, unless a joint move does the work of some of them.
        bool areApart = standAlone || factory.Structure.FavoursGradients;
        var groups = offers.Where(offer => offer.Local is not null)
            .GroupBy(offer => areApart ? offer.Local : null, offer => factory.Get(offer.Spec)).ToList();
        var (oneLayer, severalLayers) = Settings.AffordableInLocalRounds;
        double affordable =
            (HasSeveralLayers ? severalLayers : oneLayer) * groups.Sum(group => group.Sum(move => move.WorkOfStep));
        var others = offers.Where(offer => offer.Local is null).Select(offer =>
        {
            var move = factory.GetTunedLikeItsRelatives(offer.Spec);
            double rate = offer.LearningRate ?? Math.Clamp(affordable / move.WorkOfStep, Settings.LeastLearningRate, 1);
            return offer.TakesAllReals && factory.Context.Findings.IndependenceSuffices
                ? new Candidate([move], 0, Settings.JointShareBesideIndependence * rate, Settings.JointShareBesideIndependence)
                {
                    Unit = Settings.JointShareBesideIndependence,
                }
                : new Candidate([move], offer.LeastRate, rate, move.MovesMostUnknowns ? Settings.LeastJointShare : 0);
        });
        double jointWork =
            offers.Where(offer => offer.TakesAllReals || offer.StandsAlone).Sum(offer => factory.Get(offer.Spec).WorkOfStep);
        bool hasMoveOfMost = offers.Exists(offer => factory.Get(offer.Spec).MovesMostUnknowns);
        var local = groups.Select(group => standAlone
            ? Safeguard([.. group], Settings.SafeguardShare, jointWork)
            : Local(group.Key, [.. group], jointWork, hasMoveOfMost));
        return [.. local, .. others];
    }

    /// <summary>Every candidate at its learning rate, times a factor.</summary>
    public static Schedule AtRate(List<Candidate> candidates, double factor) =>
        new(candidates.SelectMany(candidate => candidate.Moves, (candidate, move) =>
            new Turn(move, factor * candidate.LearningRate)));

    /// <summary>
    /// Beside a move of all real unknowns, their local moves run only as often as a small share of its work pays for.
    /// </summary>
    private static Candidate Safeguard(TunedMove[] moves, double share, double jointWork)
    {
        double affordable = share * Math.Max(jointWork, Settings.LeastWorkInOverheads * Settings.Overhead.Fixed);
        double rate = Math.Clamp(affordable / moves.Sum(move => move.WorkOfStep), Settings.LeastSafeguardRate, 1);
        return new Candidate(moves, Settings.LeastLocalRate, rate) { Unit = rate };
    }

    /// <summary>One group of the local moves, or all of them if the group is null.</summary>
    private Candidate Local(LocalGroup? group, TunedMove[] moves, double jointWork, bool hasMoveOfMost)
    {
        if (group is not (null or LocalGroup.Integers) && jointWork > 0)
        {
            bool mixesWell = factory.Context.Findings.RestsOnGradients(factory.Structure);
            return Safeguard(moves, mixesWell ? Settings.SafeguardShare : 1, jointWork);
        }

        bool isMainstay = group is null || !(hasMoveOfMost || factory.Context.Findings.RestsOnGradients(factory.Structure));
        double leastShare = isMainstay && HasSeveralLayers ? Settings.LeastLocalShareOfSeveralLayers : 0;
        return new Candidate(moves, Settings.LeastLocalRate, LearningRate: 1, leastShare);
    }
}
