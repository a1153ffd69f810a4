using PointMass.Graph;
using PointMass.Symbolic;
using PointMass.Tests.Sampling;

namespace PointMass.Tests.Graph;

public sealed class RoundedUnknownTests
{
    private const string Series = """
        model {
          first ~ dnorm(3, 0.1) T(0, )
          N[1] <- round(first)
          for (t in 2:3) { N[t] ~ dpois(0.5 + 0.8 * N[t - 1]) }
          for (t in 1:3) { y[t] ~ dnorm(N[t], 0.5) }
        }
        """;

    private static readonly double[] Seen = [0.4, 2, 1.5];

    public static IEnumerable<object[]> LawsAndRoundings =>
        from law in new[]
        {
            "dnorm(m, 0.3)", "dnorm(m, 0.2) T(0, )", "dnorm(1, 0.2) T(-2, 4 * m)", "dunif(-3, 0)", "dunif(-m, 4.5)",
            "dlnorm(m, 4)", "dexp(m)", "dgamma(3, m)", "dt(m, 1, 5) T(-1.25, 3)", "dlogis(m, 1)", "dweib(2, 0.1 * m)",
        }
        from function in new[] { "round", "trunc", "floor", "ceiling", "nimRound" }
        select new object[] { law, function };

    [Theory]
    [MemberData(nameof(LawsAndRoundings))]
    public void Each_whole_number_has_the_mass_of_the_reals_that_give_it(string law, string function)
    {
        const double Step = 1.0 / 1000;
        var written = TestModel.Unroll($"m ~ dunif(0, 2); u ~ {law}; k <- {function}(u); y ~ dnorm(k, 1)", "y=1");
        var rewritten = RewriteList.All.Factorise(written);
        var (real, whole, _) = Assert.Single(rewritten.Rewriting.StandIns);
        double[] values = [.. written.At("m=0.75"), 0];
        var (density, masses) = (DensityOf(written, real), new Dictionary<double, double>());
        for (values[real] = -6 + (Step / 2); values[real] < 8; values[real] += Step)
        {
            double k = written.Compute(written.Node("k"), values);
            masses[k] = masses.GetValueOrDefault(k) + (Step * Math.Exp(density.Evaluate(values)));
        }

        for (values[whole] = -5; values[whole] <= 7; values[whole]++)
        {
            Assert.Equal(masses[values[whole]], Math.Exp(DensityOf(rewritten.Nodes, whole).Evaluate(values)), 1e-6);
        }
    }

    [Theory]
    [InlineData("y ~ dnorm(round(u) + u, 1)")]
    [InlineData("y ~ dnorm(round(u) + floor(u), 1)")]
    [InlineData("y ~ dnorm(round(2 * u), 1)")]
    [InlineData("v ~ dnorm(u, 1); y ~ dnorm(round(u) + v, 1)")]
    public void A_real_that_is_seen_in_another_way_stays_real(string rest) =>
        Assert.Empty(RewriteList.All.Factorise(TestModel.Unroll($"u ~ dnorm(0, 1); {rest}", "y=1")).Rewriting.StandIns);

    [Fact]
    public void A_fit_gives_the_posterior_of_the_real_and_of_its_series()
    {
        var fit = Model.Parse(Series).Fit(new ModelData().With("y", Seen), new FitOptions { Seed = 1, Draws = 4000 });

        var points = Posterior().ToList();
        Reference.AssertAgrees(fit, [
            Reference.OfWeighted("first", points.Select(point => (point.First, point.Weight))),
            Reference.OfWeighted("N[1]", points.Select(point => (Math.Round(point.First), point.Weight))),
            Reference.OfWeighted("N[3]", points.Select(point => ((double)point.Last, point.Weight)))]);
    }

    [Fact]
    public void The_evidence_is_that_of_the_model_as_written()
    {
        var evidence = Model.Parse(Series).Fit(new ModelData().With("y", Seen), new FitOptions { Seed = 1 }).Evidence();

        Assert.Equal(Math.Log(Posterior().Sum(point => point.Weight)), evidence.LogEvidence, 1e-4 + (5 * evidence.StandardError));
    }

    [Fact]
    public void A_starting_value_is_checked_under_its_own_name()
    {
        var options = new FitOptions { Seed = 1, Initial = new ModelData().With("first", -4) };

        var refusal = Assert.Throws<InputException>(() => Model.Parse(Series).Fit(new ModelData().With("y", Seen), options));

        Assert.Contains("first = -4 must round to a whole number within [0, inf)", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("step(t - u)")]
    [InlineData("round(0.2 * t * u)")]
    public void A_real_that_acts_only_through_jumps_is_left_out_of_NUTS(string effect)
    {
        double[] seen = [0.1, -0.4, 0.3, 1.4, 0.7, 1.9];
        string text = $"model {{ u ~ dunif(0, 6); b ~ dnorm(0, 1); for (t in 1:6) {{ y[t] ~ dnorm(b * {effect}, 2) }} }}";
        var (model, data) = (Model.Parse(text), new ModelData().With("y", seen));
        var written = TestModel.Unroll(text, "y=0.1,-0.4,0.3,1.4,0.7,1.9");
        var logDensity = Expr.Sum([.. written.Order.Select(node => DensityOf(written, node))]);
        var (values, u, b) = (written.KnownValues(), written.Node("u"), written.Node("b"));
        var points = new List<(double U, double B, double Weight)>();
        for (values[u] = 0.0025; values[u] < 6; values[u] += 0.005)
        {
            for (values[b] = -5; values[b] < 5; values[b] += 0.04)
            {
                points.Add((values[u], values[b], Math.Exp(logDensity.Evaluate(values))));
            }
        }

        var inNuts = model.Describe(data).Unknowns.Where(own => own.Moves.Contains("NUTS", StringComparison.Ordinal));
        Assert.Equal("b", Assert.Single(inNuts).Name);
        Reference.AssertAgrees(model.Fit(data, new FitOptions { Seed = 1, Draws = 4000 }), [
            Reference.OfWeighted("u", points.Select(point => (point.U, point.Weight))),
            Reference.OfWeighted("b", points.Select(point => (point.B, point.Weight)))]);
    }

    private static Expr DensityOf(NodeGraph graph, int node) =>
        Expr.Possible(graph.Nodes[node].Law!.LogDensity(Expr.Variable(node), graph.Nodes[node].Arguments));

    /// <summary>The joint density of <see cref="Series"/> on a dense grid, with the middle count summed out.</summary>
    private static IEnumerable<(double First, int Last, double Weight)> Posterior()
    {
        const double Step = 0.02;
        static double Normal(double mean, double precision, double x) =>
            MathNet.Numerics.Distributions.Normal.PDF(mean, 1 / Math.Sqrt(precision), x);
        static double Next(double from, int to) => MathNet.Numerics.Distributions.Poisson.PMF(0.5 + (0.8 * from), to);
        double positive = 1 - MathNet.Numerics.Distributions.Normal.CDF(3, Math.Sqrt(10), 0);
        return from first in Enumerable.Range(0, 700).Select(i => (i + 0.5) * Step)
               from last in Enumerable.Range(0, 16)
               let onward = Enumerable.Range(0, 16).Sum(middle =>
                   Next(Math.Round(first), middle) * Normal(middle, 0.5, Seen[1]) * Next(middle, last))
               select (first, last, Step * Normal(3, 0.1, first) / positive * Normal(Math.Round(first), 0.5, Seen[0]) * onward
                   * Normal(last, 0.5, Seen[2]));
    }
}
