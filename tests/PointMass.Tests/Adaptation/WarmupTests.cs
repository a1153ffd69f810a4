using PointMass.Adaptation;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Switches;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Adaptation;

/// <summary>What a chain's warm-up does when a lead is dear, a move throws or time runs out.</summary>
public sealed class WarmupTests
{
    private const string Regression = "a ~ dnorm(0, 1); b ~ dgamma(2, 2); for (i in 1:3) { y[i] ~ dpois(b * exp(a * i)) }";

    public enum Failure
    {
        Offering,
        Building,
        Stepping,
    }

    [Theory]
    [InlineData(Failure.Offering)]
    [InlineData(Failure.Building)]
    [InlineData(Failure.Stepping)]
    public void A_move_that_throws_is_dropped_with_a_warning(Failure failure)
    {
        using var chain = WarmedUp(Regression, "y=1,0,4", Breaking("NUTS", failure) with { DropsFaultyMoves = true });

        Assert.DoesNotContain(chain.Moves, move => move.Name == "NUTS");
        Assert.Equal("it failed in warm-up", chain.Families.Single(family => family.Name == "NUTS").Reason);
        Assert.Matches(
            "The NUTS move .* please report it.*DivideByZeroException", Assert.Single(FamilyChoice.Warnings(chain.Families)));
        chain.Advance();
        Assert.True(double.IsFinite(chain.Read(new double[2])));
    }

    [Fact]
    public void In_the_tests_a_move_that_throws_fails_the_fit() =>
        Assert.Throws<DivideByZeroException>(() => WarmedUp(Regression, "y=1,0,4", Breaking("NUTS", Failure.Stepping)));

    /// <summary>
    /// The side table has too many rates for the model to count as one series, so NUTS goes first. With plain interweaving its sd
    /// mixes slowly, which makes it dear.
    /// </summary>
    [Fact]
    public void A_dear_lead_loses_to_a_cheaper_challenger()
    {
        var random = new RandomStream(1);
        var y = Enumerable.Range(0, 300).Select(t => FormattableString.Invariant($"{(5 * Math.Sin(t / 5.0)) + random.Normal()}"));
        string data = $"y={string.Join(',', y)}";
        const string Text = """
            sd ~ dunif(0, 5); x[1] ~ dnorm(0, 0.1)
            for (t in 2:300) { x[t] ~ dnorm(x[t - 1], pow(sd, -2)) }
            for (t in 1:300) { y[t] ~ dnorm(x[t], 1) }
            for (i in 1:7) { a[i] ~ dgamma(20, 2); b[i] ~ dgamma(20, 2); u[i] ~ dpois(a[i]); v[i] ~ dpois(b[i]) }
            """;
        string ReasonWithout(params Mechanism[] off)
        {
            var switches = new Switchboard([Mechanism.PinnedDirections, .. off]);
            var setup = new SamplerSetup { Warmup = new() { Challenge = new(DearDraw: 0) }, Switches = switches };
            using var chain = WarmedUp(Text, $"{data}; u=9,8,12,7,11,10,9; v=9,8,12,7,11,10,9", setup);
            return chain.Families.Single(family => family.Name == "NUTS").Reason;
        }

        Assert.StartsWith("it leads", ReasonWithout(Mechanism.Challenge), StringComparison.Ordinal);
        Assert.Equal("in a short trial another move was cheaper", ReasonWithout());
    }

    /// <summary>The design is fitted after 6, 10, 16, 26, 42, 68 and 109 steps.</summary>
    [Fact]
    public void NUTS_gives_up_a_fit_that_its_step_size_had_no_time_to_follow()
    {
        var plan = SamplerPlan.Compile(TestModel.Unroll(Regression, "y=1,0,4"), new AutoSampler());
        var factory = new MoveFactory(plan.Registry, threads: 1);
        var state = new ChainState(plan.Graph.NewValues(), new RandomStream(1), new WorkerPool(1));
        Assert.True(Initialisation.ColdStart.TryRun(factory, state, null, default));
        var tuner = factory.Get(plan.Registry.Get<NutsFamily>().Spec);
        for (int step = 0; step < 108; step++)
        {
            tuner.Step(state, gain: 0.1);
        }

        var tuned = tuner.Move;
        tuner.Step(state, gain: 0.1);
        Assert.NotSame(tuned, tuner.Move);

        tuner.StartSampling();
        Assert.Same(tuned, tuner.Move);
    }

    [Fact]
    public void A_guard_keeps_its_rate_in_a_small_mix_and_the_other_moves_do_not_grow_with_it()
    {
        var plan = SamplerPlan.Compile(TestModel.Unroll(Regression, "y=1,0,4"), new AutoSampler());
        var factory = new MoveFactory(plan.Registry, threads: 1);
        var (guard, other) = (factory.ParameterMoves.First(), factory.ParameterMoves.Last());

        var mix = new Schedule([new(guard, 0.1), new(other, 2)]).AtLeast(new([new(guard, 1), new(other, 0.25)]));

        Assert.Equal([new(guard, 1), new(other, 2)], mix.Turns);
    }

    [Fact]
    public void Each_family_is_explained_before_and_after_warm_up()
    {
        var posterior = Posterior.Compile(TestModel.Unroll(Regression, "y=1,0,4"), new AutoSampler(), null);
        using var chain = posterior.CreateChain(new(1, 1, 300));
        chain.WarmUp(_ => { }, default);

        Assert.Equal(posterior.Families.Select(family => family.Name), chain.Families.Select(family => family.Name));
        Assert.Contains(posterior.Families, family => family is { Name: "NUTS", IsUsed: true });
        Assert.Contains(new("path", false, "the chain holds no states that a grid can take"), chain.Families);
        Assert.Contains(new("normal approximation", false, "NUTS leads, and needs no help"), chain.Families);
        Assert.Equal(
            chain.Moves.Select(move => move.Name).Distinct().Order(),
            chain.Families.Where(family => family.IsUsed).Select(family => family.Name).Order());
    }

    private static IChain WarmedUp(string model, string data, SamplerSetup setup)
    {
        var plan = SamplerPlan.Compile(TestModel.Unroll(model, data), new AutoSampler(), setup: setup);
        var chain = new Posterior(plan, MonitorList.Read(plan.Graph, null, warn: null)).CreateChain(new(1, 1, 500));
        chain.WarmUp(_ => { }, default);
        return chain;
    }

    private static SamplerSetup Breaking(string name, Failure failure) => new()
    {
        ChangeMoves = registry => registry with
        {
            Families = [.. registry.Families.Select(family => family.Name == name ? new Broken(family, failure) : family)],
        },
    };

    private sealed class Broken(IMoveFamily inner, Failure failure) : IMoveFamily, IMove
    {
        public string Name => inner.Name;

        public Mechanism? Mechanism => inner.Mechanism;

        public string? Obstacle => null;

        public double Work => 100;

        public string? MovesOf(UnknownArray array) => null;

        public IEnumerable<MoveOffer> Offers(Request request, ChainContext context) =>
            failure == Failure.Offering ? throw new DivideByZeroException() : inner.Offers(request, context);

        public TunedMove Build(MoveSpec spec, ChainContext context) =>
            failure == Failure.Building ? throw new DivideByZeroException() : new UntunedMove(spec, this, new(Name, ""));

        /// <summary>It leaves the chain's values in ruins.</summary>
        public AcceptanceCounts Step(ChainState state)
        {
            Array.Fill(state.Values, double.NaN);
            throw new DivideByZeroException();
        }
    }
}
