using PointMass.Initialisation;
using PointMass.Moves;
using PointMass.Sampling;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Moves;

public sealed class LocalMoveTests
{
    public static TheoryData<string> Models => [.. ExactPosterior.All.Keys];

    [Theory]
    [MemberData(nameof(Models))]
    public void Sweeps_and_moves_of_one_parameter_keep_the_posterior(string model)
    {
        var rig = new InvarianceRig(model);
        foreach (var move in rig.Plan.Registry.LocalFamilies.SelectMany(family => rig.Offered(family.Name)))
        {
            rig.AssertInvariant(move);
        }
    }

    [Theory]
    [InlineData("real")]
    [InlineData("bounded")]
    public void Fresh_draws_of_single_sites_keep_the_posterior_from_laws_that_are_off_centre(string model)
    {
        var rig = new InvarianceRig(model);
        var (sweep, learned) = (rig.Factory.Sweep(SweepKind.Reals).Single().Move, rig.Factory.Context.Approximation!);
        var wrong = learned with { Means = [.. learned.Means.Zip(learned.Sds, (mean, sd) => mean + sd)] };
        foreach (var (i, (unknown, _)) in rig.Structure.Sweep(SweepKind.Reals).Sites.Index())
        {
            sweep.Fits[i] = SiteFit.Of(unknown, wrong, share: 0.8);
        }

        rig.AssertInvariant(sweep);
    }

    [Theory]
    [InlineData("real")]
    [InlineData("levels")]
    [InlineData("table")]
    [InlineData("scaled shocks")]
    public void Interweaving_keeps_the_posterior_under_a_fitted_likelihood_and_a_wrong_one(string model)
    {
        var rig = new InvarianceRig(model);
        var tuner = (InterweavingTuner)rig.Factory.Get(rig.Family<InterweavingFamily>().SpecOf(false));

        // The fit comes after 50 steps, and is in use at every other step of its trial.
        for (int step = 0; step < 60; step++)
        {
            tuner.Step(rig.Factory.Context.Position!, gain: 0.1);
        }

        Assert.Contains(tuner.Tuning, own => own.Likelihood.Directions.Length > 0);
        rig.AssertInvariant(tuner);

        static EffectLikelihood Wrong(EffectLikelihood fit) => fit with
        {
            Power = 0.7 * fit.Power,
            Curvatures = [.. fit.Curvatures.Select(own => 2 + own)],
            Slopes = [.. fit.Slopes.Select(own => own - 2)],
        };
        tuner.Tuning = Array.ConvertAll(tuner.Tuning, own => own with { Likelihood = Wrong(own.Likelihood) });
        rig.AssertInvariant(tuner);
    }

    /// <summary>Normal data pin the effects. A success says only that its effect is not low, unlike any normal law.</summary>
    [Theory]
    [InlineData("dnorm(e[i], 25)", "1,-1,2,0,1,-2,1,0,3,-1,1,0,2,-1,1", true)]
    [InlineData("dbern(ilogit(e[i]))", "1,1,1,1,1,1,1,1,1,1,1,1,1,1,1", false)]
    public void Interweaving_keeps_a_fitted_likelihood_only_if_it_helps(string law, string y, bool isKept)
    {
        string text = $"sd ~ dunif(0, 10); for (i in 1:15) {{ e[i] ~ dnorm(2, pow(sd, -2)); y[i] ~ {law} }}";
        var plan = SamplerPlan.Compile(TestModel.Unroll(text, $"y={y}"), new AutoSampler());
        var (factory, state) = (new MoveFactory(plan.Registry, 1), new ChainState(plan.Graph.NewValues(), new(1), new(1)));
        Assert.True(ColdStart.TryRun(factory, state, null, CancellationToken.None));
        var tuner = (InterweavingTuner)factory.Get(plan.Registry.Get<InterweavingFamily>().SpecOf(false));
        var schedule = Schedule.OnceEach([tuner, .. factory.SingleSiteSweeps]);

        for (int step = 0; step < 300; step++)
        {
            schedule.Run(state, gain: 0.1);
        }

        Assert.Equal(isKept, tuner.Tuning.Single().Likelihood.Directions.Length > 0);
    }

    [Theory]
    [InlineData("real", "Normal Gamma")]
    [InlineData("counts", "Beta Gamma")]
    public void Conjugate_parameters_are_recognised(string model, string laws)
    {
        var structure = SamplerPlan.Compile(ExactPosterior.All[model].Graph, new AutoSampler()).Structure;
        var found = structure.Parameters.Select((_, i) => structure.ConjugacyOf(i)?.Law.ToString()).OfType<string>();
        Assert.Equal(laws.Split(' ').Order(), found.Order());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void The_drag_keeps_the_posterior_along_a_wrong_line(string model)
    {
        var rig = new InvarianceRig(model).Mislead();
        var dragging = rig.Structure.Groups.Last(group => group.Drags);
        var move = (DragMove)rig.Factory.Get(rig.Family<DragFamily>().SpecOf(dragging)).Move;
        (move.Walk.IndependenceShare, move.Walk.Proposals) = (0.5, 3);
        rig.AssertInvariant(move);
    }

    [Fact]
    public void The_drag_keeps_the_posterior_when_it_stretches_effects_by_a_wrong_factor()
    {
        var rig = new InvarianceRig("homes").Mislead();
        var tuner = rig.Factory.Get(rig.Family<DragFamily>().SpecOf(rig.Structure.Groups.Single(group => group.Drags)));

        Assert.Contains("stretches 14 effects", tuner.Describe().Settings, StringComparison.Ordinal);
        rig.AssertInvariant(tuner.Move);
    }

    [Theory]
    [InlineData("real")]
    [InlineData("levels")]
    [InlineData("stored")]
    [InlineData("panel")]
    [InlineData("panel with a mean")]
    public void The_normal_approximation_keeps_the_posterior_when_it_is_not_normal(string model)
    {
        var rig = new InvarianceRig(model).Mislead();
        var move = (LaplaceMove)rig.Offered("normal approximation").Single();
        foreach (var (noise, proposals) in new[] { (1.0, 1), (0.5, 3) })
        {
            (move.Scores.Noise, move.Walk.IndependenceShare, move.Walk.Proposals) = (noise, 0.6, proposals);
            rig.AssertInvariant(move);
        }
    }
}
