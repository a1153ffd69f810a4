using PointMass.Moves;

namespace PointMass.Adaptation;

/// <summary>Moves that run together at one rate.</summary>
/// <param name="Moves">The moves.</param>
/// <param name="LeastRate">The fewest uses an iteration that the final mix may give them.</param>
/// <param name="LearningRate">Their uses an iteration while warm-up learns; null to have that follow from their cost.</param>
/// <param name="LeastShare">The least share of the final mix's work.</param>
internal sealed record Candidate(TunedMove[] Moves, double LeastRate, double? LearningRate = null, double LeastShare = 0)
{
    public double Work => Moves.Sum(move => move.Move.Work);
}

/// <summary>
/// Gathers the moves that the families put forward, and gives them rates before anything is known of their worth.
/// </summary>
internal sealed class SamplerAssignment(MoveFactory factory)
{
    private static WarmupSettings Settings => WarmupSettings.Default;

    private bool HasSeveralLayers => factory.Structure.Layers.Length > 1;

    /// <summary>The local moves come first, as one candidate.</summary>
    public List<Candidate> Candidates()
    {
        var offers = factory.Offers();
        var local = new Candidate(
            [.. offers.Where(offer => offer.IsLocal).Select(offer => factory.Get(offer.Spec))],
            Settings.LeastLocalRate,
            LeastShare: HasSeveralLayers ? Settings.LeastLocalShareOfSeveralLayers : 0);
        var others = offers.Where(offer => !offer.IsLocal)
            .Select(offer => new Candidate([factory.GetTunedLikeItsRelatives(offer.Spec)], offer.LeastRate, offer.LearningRate));
        return [local, .. others];
    }

    /// <summary>Every candidate at the rate, or at less if it only explores or is dear.</summary>
    public Schedule AtRate(List<Candidate> candidates, double rate)
    {
        var (oneLayer, severalLayers) = Settings.AffordableInLocalRounds;
        double affordable = (HasSeveralLayers ? severalLayers : oneLayer) * candidates[0].Work;
        return new Schedule(
            from candidate in candidates
            let share = candidate.LearningRate ?? Math.Clamp(affordable / candidate.Work, Settings.LeastLearningRate, 1)
            from move in candidate.Moves
            select new Turn(move, rate * share));
    }
}
