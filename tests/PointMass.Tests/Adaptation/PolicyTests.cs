using PointMass.Adaptation;
using PointMass.Moves;
using PointMass.Sampling;
using PointMass.Switches;
using PointMass.Tests.Graph;

using static PointMass.Switches.Mechanism;

namespace PointMass.Tests.Adaptation;

/// <summary>The choice of moves, on made-up traits and evidence.</summary>
public sealed class PolicyTests
{
    private static readonly Traits OneSeries = new() { IsOneSeries = true, HasField = true, FieldTakesAll = true };
    private static readonly Traits Regression = new() { IsSmall = true };

    private static readonly Traits NormalPanel =
        new() { HasField = true, FieldTakesAll = true, ParticlesTakeAll = true, HasRowParameters = true, HasNormalStates = true };

    private static readonly Traits Epidemic =
        new() { HasCoupledCounts = true, HasIntegerStates = true, ParticlesTakeAll = true };

    private static readonly Mechanism[] Families =
    [
        .. SamplerPlan.Compile(TestModel.Unroll("a ~ dnorm(0, 1); y ~ dnorm(a, 1)", "y=1"), new AutoSampler())
            .Registry.Families.Select(family => family.Mechanism).OfType<Mechanism>(),
    ];

    [Fact]
    public void Every_family_has_a_decision_and_a_reason_in_every_situation()
    {
        var decisions =
            from traits in new[] { OneSeries, Regression, NormalPanel, Epidemic }
            from phase in Enum.GetValues<Phase>()
            from lead in Enum.GetValues<Lead>()
            from standing in Enum.GetValues<Standing>()
            from family in Families
            select PolicyOf(traits).For(family, With(new(phase, lead), family, standing));

        Assert.All(decisions, decision => Assert.Contains(' ', decision.Reason));
    }

    [Fact]
    public void Effects_with_fixed_priors_take_turns_with_the_parameters_and_may_be_challenged_by_NUTS()
    {
        var policy = PolicyOf(new() { HasFreeEffects = true });
        var evidence = Opening(policy) with { IsSlow = true };

        Assert.Equal(Lead.Conditionals, evidence.Lead);
        Assert.Contains(Mechanism.Drag, OnOffer(policy, evidence));
        Assert.DoesNotContain(Nuts, OnOffer(policy, evidence));
        Assert.Equal(Lead.Gradients, policy.ChallengerOf(evidence));
    }

    [Theory]
    [InlineData("dnorm(0, 1)", "b[i]", true)]
    [InlineData("dunif(0, 9)", "sum(b[])", true)]
    [InlineData("dnorm(0, 1)", "sum(b[]) + b[i]", false)]
    public void Coefficients_that_share_their_terms_are_not_free_effects(string prior, string rate, bool areFree)
    {
        var graph = TestModel.Unroll(
            $"a ~ dnorm(0, 1); for (i in 1:70) {{ b[i] ~ {prior}; y[i] ~ dpois(exp(a + {rate})) }}",
            "y=" + string.Join(',', Enumerable.Repeat(1, 70)));

        Assert.Equal(areFree, Traits.Of(SamplerPlan.Compile(graph, new AutoSampler()).Registry).HasFreeEffects);
    }

    [Fact]
    public void The_first_lead_follows_from_the_traits()
    {
        Lead[] leads = Array.ConvertAll([OneSeries, Regression, NormalPanel, Epidemic], traits => Opening(PolicyOf(traits)).Lead);

        Assert.Equal([Lead.FittedMoves, Lead.Gradients, Lead.FittedMoves, Lead.Particles], leads);
    }

    [Fact]
    public void A_panel_of_normal_states_goes_to_particles_only_if_the_normal_approximation_may_not_go_first()
    {
        Assert.Equal(Scope.None, PolicyOf(NormalPanel).For(ParticleMarginal, Opening(PolicyOf(NormalPanel))).Scope);
        Assert.Equal(Lead.Particles, Opening(PolicyOf(NormalPanel, FieldBeforeParticles)).Lead);
        Assert.Equal(Lead.Particles, Opening(PolicyOf(NormalPanel, NormalApproximation)).Lead);
    }

    [Fact]
    public void A_short_warm_up_has_only_the_moves_of_one_unknown_at_a_time() =>
        Assert.Equal([Gibbs, Slice, Sweep, Untying], OnOffer(PolicyOf(Epidemic), PolicyOf(Epidemic).Opening(Phase.TooShort)));

    [Fact]
    public void Grids_take_over_a_long_series_where_the_normal_approximation_is_poor()
    {
        var policy = PolicyOf(OneSeries);
        var poor = With(Opening(policy), NormalApproximation, Standing.Poor);

        Assert.Equal(Scope.Safeguards, policy.For(Collapsed, Opening(policy)).Scope);
        Assert.Equal(Scope.Everything, policy.For(Collapsed, poor).Scope);
        Assert.Equal(Scope.None, policy.For(Nuts, poor).Scope);
        Assert.Equal(Scope.Everything, PolicyOf(OneSeries with { IsSmall = true }).For(Nuts, poor).Scope);
    }

    [Fact]
    public void A_lead_that_mixes_poorly_gets_help_and_stays_on_offer()
    {
        var policy = PolicyOf(Epidemic);
        var second = policy.Reconsider(With(Opening(policy), ParticleMarginal, Standing.Poor));
        var third = policy.Reconsider(With(second, Nuts, Standing.Poor));

        Assert.Equal(
            [Gibbs, Slice, Scan, ParticleMarginal, ModeJump, UnguidedParticles, Symmetry, Sweep, Untying],
            OnOffer(policy, Opening(policy)));
        Assert.Equal((Lead.Gradients, Lead.GradientsWithHelp), (second.Lead, third.Lead));
        Assert.Equal(
            (Scope.Categories, Scope.Everything), (policy.For(Collapsed, second).Scope, policy.For(Collapsed, third).Scope));
        Assert.Contains(ParticleMarginal, OnOffer(policy, third));
    }

    [Fact]
    public void A_slow_chain_tries_every_family_but_one_that_was_useless()
    {
        var policy = PolicyOf(OneSeries);
        var slow = With(Opening(policy), NormalApproximation, Standing.Useless) with { IsSlow = true };

        Assert.Equal([NormalApproximation], Families.Except(OnOffer(policy, slow)));
    }

    [Fact]
    public void The_runner_up_challenges_once_and_the_loser_is_left_out()
    {
        var policy = PolicyOf(NormalPanel, FieldBeforeParticles);
        var won = Opening(policy) with { Lead = Lead.FittedMoves, Beaten = Lead.Particles };

        Assert.Equal(Lead.FittedMoves, policy.ChallengerOf(Opening(policy)));
        Assert.Null(policy.ChallengerOf(won));
        Assert.Null(PolicyOf(Epidemic).ChallengerOf(Opening(PolicyOf(Epidemic))));
        Assert.Null(PolicyOf(NormalPanel, Challenge).ChallengerOf(Opening(policy)));
        Assert.Equal(new(Scope.None, "in a short trial another move was cheaper"), policy.For(ParticleMarginal, won));
    }

    [Fact]
    public void Independence_proposals_replace_interweaving_unless_there_are_rare_regions()
    {
        var policy = PolicyOf(Regression);
        var good = With(Opening(policy), Independence, Standing.Good);

        Assert.DoesNotContain(Interweaving, OnOffer(policy, good));
        Assert.Contains(Interweaving, OnOffer(policy, good.With(new FamilyReport(Scan, new() { SawRareRegions = true }))));
    }

    [Fact]
    public void A_family_stands_as_its_worst_move_does() => Assert.Equal(
        Standing.Poor,
        new Evidence(Phase.Learning, Lead.Particles)
            .With(new(ParticleMarginal, new(Standing.Poor)), new(ParticleMarginal, new(Standing.Good)))
            .StandingOf(ParticleMarginal));

    private static Policy PolicyOf(Traits traits, params Mechanism[] off) =>
        new(traits, off.ToDictionary(own => own, _ => "it is off"));

    private static Evidence Opening(Policy policy) => policy.Opening(Phase.Learning);

    private static Evidence With(Evidence evidence, Mechanism family, Standing standing) =>
        evidence.With(new FamilyReport(family, new(standing)));

    private static Mechanism[] OnOffer(Policy policy, Evidence evidence) =>
        Array.FindAll(Families, family => policy.For(family, evidence).Scope != Scope.None);
}
