using PointMass.Moves;
using PointMass.Switches;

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

/// <summary>Gathers the moves that the policy asks for, and gives them rates before anything is known of their worth.</summary>
internal sealed class SamplerAssignment(MoveFactory factory, Policy policy, WarmupSettings settings)
{
    private bool HasSeveralLayers => factory.Structure.Layers.Length > 1;

    /// <summary>Every candidate at its learning rate, times a factor.</summary>
    public static Schedule AtRate(List<Candidate> candidates, double factor) =>
        new(candidates.SelectMany(candidate => candidate.Moves, (candidate, move) =>
            new Turn(move, factor * candidate.LearningRate)));

    /// <summary>Every move that is on offer, the local ones first.</summary>
    public List<Candidate> Candidates(Evidence evidence)
    {
        var offers = Offers(evidence);
        Mechanism? leader = evidence.Lead == Lead.FittedMoves ? null : Policy.FamilyOf(evidence.Lead);

        // Jumps overrate a conditional move that is repeated while the rest stands still. So the local moves take turns at one
        // rate, unless a leader does the work of some of them.
        LocalGroup? GroupOf(MoveOffer offer) => leader is null || IsPartOfLead(offer, evidence.Lead) ? null : offer.Local;
        var groups = offers.Where(offer => offer.Local is not null)
            .GroupBy(GroupOf, offer => factory.Get(offer.Spec)).ToList();
        var (oneLayer, severalLayers) = settings.AffordableInLocalRounds;
        double affordable =
            (HasSeveralLayers ? severalLayers : oneLayer) * groups.Sum(group => group.Sum(move => move.WorkOfStep));
        var joint = offers.FindAll(offer => offer.Local is null).ConvertAll(offer => Joint(offer, leader, affordable, evidence));
        double workOfLeader =
            joint.Where(candidate => FamilyOf(candidate.Moves[0].Spec) == leader).Sum(candidate => candidate.Work);
        joint = leader is null || workOfLeader == 0 ? joint : WithinShareOf(leader.Value, workOfLeader, joint);
        bool hasMainstay = joint.Exists(candidate => candidate.LeastShare == settings.LeastJointShare);
        return [.. groups.Select(group => Local(group.Key, [.. group], evidence.Lead, workOfLeader, hasMainstay)), .. joint];
    }

    public Mechanism FamilyOf(MoveSpec spec) => factory.Registry.Named(spec.Family).Mechanism!.Value;

    private static bool IsPartOfLead(MoveOffer local, Lead lead) =>
        lead == Lead.Conditionals && local.Local != LocalGroup.Parameters;

    /// <summary>In the order in which to run them.</summary>
    private List<MoveOffer> Offers(Evidence evidence)
    {
        var offers = new List<MoveOffer>();
        foreach (var family in factory.Registry.Families)
        {
            if (family.Mechanism is { } mechanism && policy.For(mechanism, evidence).Scope is not Scope.None and var scope)
            {
                var request = new Request(scope)
                {
                    IsTrial = evidence.Phase == Phase.Trial,
                    NeedDoublePrecision = evidence.NeedDoublePrecision,
                    HaveDistantModes = evidence.HaveDistantModes,
                };
                offers.AddRange(factory.Offers(family, request).Where(_ => factory.Structure.Switches.Uses(mechanism)));
            }
        }

        return [.. offers.OrderBy(offer => offer.Order)];
    }

    private Candidate Joint(MoveOffer offer, Mechanism? leader, double affordable, Evidence evidence)
    {
        var (move, family) = (factory.GetTunedLikeItsRelatives(offer.Spec), FamilyOf(offer.Spec));
        double rate =
            family == leader ? 1 : offer.LearningRate ?? Math.Clamp(affordable / move.WorkOfStep, settings.LeastLearningRate, 1);
        if (family == Mechanism.Nuts && Policy.IndependenceSuffices(evidence))
        {
            double share = settings.JointShareBesideIndependence;
            return new Candidate([move], 0, share * rate, share) { Unit = share };
        }

        bool isMainstay = move.MovesMostUnknowns && (family == leader || family == Mechanism.ParticleMarginal);
        double leastRate = family == leader ? 0
            : offer.LeastRate < 1 ? Math.Min(offer.LeastRate, settings.MostWorkOfGuard / move.WorkOfStep)
            : offer.LeastRate;
        return new Candidate([move], leastRate, rate, isMainstay ? settings.LeastJointShare : 0);
    }

    /// <summary>A family of many dear moves would otherwise take most of warm-up from the leader.</summary>
    private List<Candidate> WithinShareOf(Mechanism leader, double workOfLeader, List<Candidate> joint)
    {
        var (share, anyway, leastRate) = settings.DearFamily;
        var families = joint.ToLookup(candidate => FamilyOf(candidate.Moves[0].Spec));
        return joint.ConvertAll(candidate =>
        {
            var family = FamilyOf(candidate.Moves[0].Spec);
            double cut = Math.Max(anyway, share * workOfLeader) / families[family].Sum(own => own.LearningRate * own.Work);
            return family == leader || !(cut < 1)
                ? candidate
                : candidate with { LearningRate = Math.Max(leastRate, cut * candidate.LearningRate) };
        });
    }

    /// <summary>One group of the local moves, or all of them if the group is null.</summary>
    private Candidate Local(LocalGroup? group, TunedMove[] moves, Lead lead, double workOfLeader, bool hasMainstay)
    {
        if (lead == Lead.Conditionals && group is null)
        {
            return new Candidate(moves, settings.LeastLocalRate, LearningRate: 1, settings.LeastJointShare);
        }

        if (workOfLeader > 0 && (lead == Lead.Particles || group != LocalGroup.Integers))
        {
            // Beside a leader that moves the same unknowns, they run only as often as a share of its work pays for.
            double share = lead == Lead.GradientsWithHelp ? 1 : settings.SafeguardShare;
            double affordable = share * Math.Max(workOfLeader, settings.LeastWorkInOverheads * settings.Overhead.Fixed);
            double rate = Math.Clamp(affordable / moves.Sum(move => move.WorkOfStep), settings.LeastSafeguardRate, 1);
            return new Candidate(moves, settings.LeastLocalRate, rate) { Unit = rate };
        }

        bool isMainstay = group is null || !(hasMainstay || lead == Lead.Gradients);
        double leastShare = isMainstay && HasSeveralLayers ? settings.LeastLocalShareOfSeveralLayers : 0;
        return new Candidate(moves, settings.LeastLocalRate, LearningRate: 1, leastShare);
    }
}
