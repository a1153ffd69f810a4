using PointMass.Moves;
using PointMass.Switches;
using static PointMass.Switches.Mechanism;

namespace PointMass.Adaptation;

/// <summary>What the policy asks of a family, and why, as a clause for users.</summary>
internal sealed record Decision(Scope Scope, string Reason);

/// <summary>
/// Chooses the moves on offer, from a model's traits and warm-up's evidence alone. It only saves work: among the moves that it
/// offers, the trial decides.
/// </summary>
/// <param name="traits">The model.</param>
/// <param name="unavailable">The mechanisms that the chain must do without, and why.</param>
internal sealed class Policy(Traits traits, IReadOnlyDictionary<Mechanism, string> unavailable)
{
    private static readonly Mechanism[] Local = [Gibbs, Slice, Sweep, Untying], Grids = [Mechanism.Path, Collapsed];
    private static readonly Mechanism[] Fitted = [.. Grids, Mechanism.Drag, NormalApproximation];
    private static readonly Mechanism[] Joint =
    [
        .. Fitted, GaussianField, Scan, Nuts, Interweaving, Independence, ParticleMarginal, ModeJump, UnguidedParticles, Symmetry,
    ];

    /// <summary>For each family, the first rule that holds decides.</summary>
    private static readonly Rule[] Table =
    [
        new([Untying], _ => true, Scope.Everything, "it draws the tied rows again, with the exact correction"),
        new(Local, _ => true, Scope.Everything, "moves of one unknown at a time reach every value, so the mix always has them"),
        new(Joint, now => now.Phase == Phase.TooShort, Scope.None, "warm-up is too short to tune it"),
        new(Joint, now => now.Standing == Standing.Useless, Scope.None, "too few of its proposals were accepted in warm-up"),
        new(Fitted, now => now.Phase == Phase.Start, Scope.None, "nothing has been learned to fit it to"),
        new([Scan, Independence, UnguidedParticles], now => now.Phase < Phase.Learning, Scope.None,
            "the chain has not yet settled"),

        new([ModeJump], now => now.IsSlow, Scope.Everything, "the chain mixed slowly, so every move had a try"),
        new([ModeJump], _ => true, Scope.Safeguards, "it runs only for several modes, or for counts that the search sums out"),
        new([UnguidedParticles], _ => true, Scope.Everything, "it looks for paths of another kind, such as a fade-out"),
        new([Symmetry], _ => true, Scope.Safeguards, "it runs only for a sign or a label that the priors barely fix"),

        new([GaussianField], now => now.Lead == Lead.Field, Scope.Everything, "it leads, since it can move every unknown"),
        new([Scan], now => now.Lead == Lead.Field, Scope.Safeguards, "it runs only for other modes or a long tail"),
        new(Joint, now => now.Lead == Lead.Field, Scope.None, "the move of the Gaussian field leads, and needs no help"),
        new([GaussianField], now => now.Standing == Standing.Poor || now.IsSlow, Scope.Everything,
            "the chain mixed slowly, so every move had a try"),
        new([GaussianField], _ => true, Scope.None, "other moves lead, and need no help"),

        new([Mechanism.Drag], now => now.Lead == Lead.Conditionals, Scope.Everything,
            "it leads, in turn with steps at all the effects side by side"),
        new([Scan], now => now.Lead == Lead.Conditionals, Scope.Safeguards, "it runs only for other modes or a long tail"),
        new(Joint, now => now.Lead == Lead.Conditionals, Scope.None, "the effects and the parameters move well in turn"),

        new([ParticleMarginal], now => now.Lead == Lead.Particles, Scope.Everything, "it leads, since it can move every unknown"),
        new([Scan], now => now.Lead == Lead.Particles, Scope.Safeguards, "it runs only for other modes or a long tail"),
        new([Mechanism.Path], now => now.Lead == Lead.Particles && now.Traits.FieldTakesAll, Scope.Safeguards,
            "it looks for what the particle-marginal move may miss"),
        new(Joint, now => now.Lead == Lead.Particles, Scope.None, "the particle-marginal move leads, and needs no help"),

        new([Nuts], now => now.Lead is Lead.Gradients or Lead.GradientsWithHelp, Scope.Everything,
            "it leads, since it suits a model of any structure"),
        new([Scan, Nuts, ParticleMarginal], now => now.IsSlow, Scope.Everything,
            "the chain mixed slowly, so every move had a try"),
        new([Nuts, ParticleMarginal], now => now.IsBeaten, Scope.None, "in a short trial another move was cheaper"),

        new([Nuts], now => now.NormalFits, Scope.None, "the normal approximation leads, and needs no help"),
        new([Nuts], now => now.Traits is { IsOneSeries: true, IsSmall: false }, Scope.None,
            "a grid does better on one long series"),
        new([Nuts], _ => true, Scope.Everything, "no normal approximation fits, so it had a try beside the grid"),

        new([ParticleMarginal], now => now.Standing == Standing.Poor, Scope.Everything, "it works, though not well enough alone"),
        new([ParticleMarginal], now => now.Traits.HasCoupledCounts && now.Phase > Phase.Start, Scope.Everything,
            "it frees coupled counts, which other moves hold"),
        new([ParticleMarginal], _ => true, Scope.None, "cheaper moves lead, and need no help"),

        new(Grids, now => now.Lead == Lead.Gradients, Scope.Categories, "NUTS leads, so grids take only states with few values"),
        new(Fitted, now => now.Lead == Lead.Gradients, Scope.None, "NUTS leads, and needs no help"),
        new(Grids, now => now.NormalFits, Scope.Safeguards, "grids take only what the normal approximation may miss"),
        new(Grids, _ => true, Scope.Everything, "the states can be summed over a grid"),
        new([NormalApproximation], now => now.Lead == Lead.FittedMoves && now.NormalFits, Scope.Everything,
            "it leads, since it is cheap and moves all real states at once"),
        new([NormalApproximation], _ => true, Scope.Everything, "it moves all real states at once, though not well enough alone"),
        new([Mechanism.Drag], _ => true, Scope.Everything, "it moves parameters together, and their states with them"),

        new([Scan], now => !now.Traits.IsOneSeries && now.Lead != Lead.Gradients && !now.IsNearlyNormal, Scope.Everything,
            "it moves a parameter with the states about it"),
        new([Scan], _ => true, Scope.Safeguards, "it runs only for other modes or a long tail"),

        new([Interweaving], now => now.IndependenceSuffices, Scope.None, "independence proposals cross any funnel"),
        new([Interweaving], now => now.Lead != Lead.FittedMoves, Scope.Everything,
            "it guards NUTS against the funnel of a scale"),
        new([Interweaving], now => now.NormalFits, Scope.None, "the normal approximation carries the states with their scale"),
        new([Interweaving], _ => true, Scope.Safeguards, "it runs only for a scale that nears its funnel"),

        new([Independence], _ => true, Scope.Everything, "few unknowns are left once the states are summed out"),
    ];

    private Traits Traits => traits;

    /// <summary>The lead where the particle-marginal moves do not have it.</summary>
    private Lead WithoutParticles => Has(Nuts) && !traits.IsOneSeries && !(traits.FieldTakesAll && Has(NormalApproximation))
        ? Lead.Gradients
        : Lead.FittedMoves;

    /// <summary>Independence proposals cannot be trusted to reach a rare region.</summary>
    public static bool IndependenceSuffices(Evidence evidence) =>
        evidence.StandingOf(Independence) == Standing.Good && !evidence.HasRareRegions;

    /// <summary>Whether a chain would still reach every value without a family.</summary>
    public static bool CanDoWithout(Mechanism? family) => Array.Exists(Joint, joint => joint == family);

    /// <summary>The family that does most of a lead's work.</summary>
    public static Mechanism FamilyOf(Lead lead) => lead switch
    {
        Lead.Particles => ParticleMarginal,
        Lead.FittedMoves => NormalApproximation,
        Lead.Field => GaussianField,
        Lead.Conditionals => Mechanism.Drag,
        _ => Nuts,
    };

    /// <summary>
    /// What is known before any draw. Particles are dear, so normal states go to them only for the sake of their rows' own
    /// parameters, and only if the normal approximation cannot take those too.
    /// </summary>
    public Evidence Opening(Phase phase)
    {
        if (traits.IsLargeField && Has(GaussianField))
        {
            return new(phase, Lead.Field);
        }

        if (traits.HasFreeEffects && Has(ConditionalsFirst))
        {
            return new(phase, Lead.Conditionals);
        }

        bool isField = traits.FieldTakesAll && Has(NormalApproximation) && Has(FieldBeforeParticles);
        bool needsParticles = !traits.HasNormalStates || (traits.HasRowParameters && !isField);
        return new(phase, traits.ParticlesTakeAll && needsParticles && Has(ParticleMarginal) ? Lead.Particles : WithoutParticles);
    }

    public Decision For(Mechanism family, Evidence evidence) => unavailable.TryGetValue(family, out string? why)
        ? new(Scope.None, why)
        : Table.First(rule => rule.Families.Contains(family) && rule.Holds(new(this, evidence, family))).Decision;

    /// <summary>A lead that mixes poorly is no longer left alone.</summary>
    public Evidence Reconsider(Evidence evidence) => evidence.Lead switch
    {
        Lead.Particles when evidence.StandingOf(ParticleMarginal) >= Standing.Poor => evidence with { Lead = WithoutParticles },
        Lead.Field when evidence.StandingOf(GaussianField) >= Standing.Poor => evidence with { Lead = WithoutParticles },
        Lead.Gradients when evidence.StandingOf(Nuts) >= Standing.Poor => evidence with { Lead = Lead.GradientsWithHelp },
        _ => evidence,
    };

    /// <summary>
    /// The runner-up to a lead that keeps it out. Null if there is none, or if the trial will have every move anyway. Particles
    /// on counts have none, since NUTS takes longer to learn its way among counts than a challenge lasts.
    /// </summary>
    public Lead? ChallengerOf(Evidence evidence) => evidence switch
    {
        _ when !Has(Challenge) || evidence.Beaten is not null => null,
        { Lead: Lead.Conditionals } when Has(Nuts) => Lead.Gradients,
        { IsSlow: true } => null,
        { Lead: Lead.Particles } when !traits.HasIntegerStates => WithoutParticles,
        { Lead: Lead.Gradients } when traits is { HasField: true, HasIntegerStates: false } && Has(NormalApproximation) =>
            Lead.FittedMoves,
        { Lead: Lead.Gradients } when traits.ParticlesTakeAll && Has(ParticleMarginal) => Lead.Particles,
        { Lead: Lead.FittedMoves } when !traits.IsOneSeries && NormalFits(evidence) && Has(Nuts) => Lead.Gradients,
        _ => null,
    };

    private bool Has(Mechanism mechanism) => !unavailable.ContainsKey(mechanism);

    /// <summary>The normal approximation is cheap, so it is taken to fit until it has been tried.</summary>
    private bool NormalFits(Evidence evidence) =>
        traits.HasField && Has(NormalApproximation) && evidence.StandingOf(NormalApproximation) <= Standing.Good;

    private sealed class Rule(Mechanism[] families, Predicate<Situation> holds, Scope scope, string reason)
    {
        public Mechanism[] Families => families;

        public Predicate<Situation> Holds => holds;

        public Decision Decision { get; } = new(scope, reason);
    }

    /// <summary>All that a rule may ask about.</summary>
    private sealed class Situation(Policy policy, Evidence evidence, Mechanism family)
    {
        public Traits Traits => policy.Traits;

        public Phase Phase => evidence.Phase;

        public Lead Lead => evidence.Lead;

        public bool IsSlow => evidence.IsSlow;

        public Standing Standing => evidence.StandingOf(family);

        public bool IsBeaten => evidence.Beaten is { } beaten && FamilyOf(beaten) == family;

        public bool NormalFits => policy.NormalFits(evidence);

        public bool IsNearlyNormal => evidence.StandingOf(NormalApproximation) == Standing.Good;

        public bool IndependenceSuffices => Policy.IndependenceSuffices(evidence);
    }
}
