using PointMass.Distributions;
using PointMass.Numerics;
using PointMass.Symbolic;
using PointMass.Tests.Compilation;
using PointMass.Tests.Graph;
using static PointMass.Tests.Distributions.Table;

namespace PointMass.Tests.Distributions;

/// <summary>The laws at the ends of the range of doubles, against the values that make-extremes.py writes.</summary>
public class ExtremeTests
{
    // Rounding x to a double moves it by 1e-7 standard deviations at a shape of 1e18, and a log density by as much.
    private const double Tolerance = 2e-7;

    private static readonly List<Row> Rows = Read("extremes.csv");

    [Fact]
    public void Densities_keep_their_digits() => Assert.All(Rows, row =>
    {
        // The constants of data are folded in, as they are in a model.
        Expr[] arguments = row.Name == "dbin" ? [Expr.Variable(0), row.Arguments[1]] : Variables(row.Arguments.Length);
        var density = Expr.Possible(LawOf(row).LogDensity(row.Values[0], arguments));
        AssertClose(Arithmetic.Possible(row.Values[1]), density.Evaluate(row.Arguments), Tolerance, row.Line);
    });

    [Theory]
    [InlineData("dgamma")]
    [InlineData("dt")]
    [InlineData("dbeta")]
    [InlineData("dnegbin of a share")]
    public void So_do_their_vector_routines(string name)
    {
        // The lanes of one vector hold ordinary and vast shapes side by side.
        var rows = Rows.FindAll(row => row.Name == name);
        int count = rows[0].Arguments.Length;
        var density = Expr.Possible(LawOf(rows[0]).LogDensity(Expr.Variable(count), Variables(count)));
        double[][] columns = [.. Enumerable.Range(0, count + 1).Select(i =>
            rows.Select(row => i < count ? row.Arguments[i] : row.Values[0]).ToArray())];
        Assert.All(rows.Zip(VectorTwinTests.RunDoubles(density, 256, columns)), pair =>
            AssertClose(Arithmetic.Possible(pair.First.Values[1]), pair.Second, Tolerance, pair.First.Line));
    }

    [Fact]
    public void Both_tails_keep_their_digits() => Assert.All(Rows.Where(row => !double.IsNaN(row.Values[2])), row =>
    {
        var tails = LawOf(row).Tails(row.Values[0], row.Arguments);
        AssertClose(row.Values[2], tails.Below, Tolerance, row.Line);
        AssertClose(row.Values[3], tails.Above, Tolerance, row.Line);
    });

    [Fact]
    public void A_quantile_undoes_a_tail_however_far_out() => Assert.All(
        Rows.Where(row => !LawOf(row).IsDiscrete && double.IsFinite(row.Values[2] + row.Values[3])
            && row.Arguments.Min() is 0 or > 0.1),
        row => Assert.Equal(
            1, LawOf(row).Quantile(new LogTails(row.Values[2], row.Values[3]), row.Arguments) / row.Values[0], 1e-5));

    [Theory]
    [InlineData("qnorm(0, 0, 1)", double.NegativeInfinity)]
    [InlineData("qnorm(1, 0, 1)", double.PositiveInfinity)]
    [InlineData("qnorm(1e-300, 0, 1)", -37.0470962993612)]
    [InlineData("probit(0)", double.NegativeInfinity)]
    [InlineData("probit(1)", double.PositiveInfinity)]
    [InlineData("probit(1e-300)", -37.0470962993612)]
    [InlineData("qlogis(1, 0, 1)", double.PositiveInfinity)]
    [InlineData("qt(0, 0, 1, 3)", double.NegativeInfinity)]
    [InlineData("qgamma(0, 2, 1)", 0)]
    [InlineData("qgamma(1, 2, 1)", double.PositiveInfinity)]
    [InlineData("qbeta(1, 2, 300)", 1)]
    [InlineData("qpois(0, 900)", 0)]
    [InlineData("qpois(1, 3)", double.PositiveInfinity)]
    [InlineData("qpois(1, 0)", 0)]
    [InlineData("qbin(1, 0.1, 900)", 900)]
    public void Quantiles_reach_the_ends_of_the_support(string call, double expected)
    {
        var graph = TestModel.Unroll($"q <- {call}");
        AssertClose(expected, graph.Nodes[graph.Node("q")].Value, 1e-12, call);
    }

    [Theory]
    [InlineData("lower.tail", 1e-20, 0, 9.262340089798408)]
    [InlineData("log.p", -1e5, 1, -447.1978936785250)]
    public void So_do_those_of_R_by_the_upper_tail_and_by_logs(string flag, double p, double setting, double expected) =>
        AssertClose(expected, RFunction.Find("qnorm")!.Bind([null, flag])!.Apply([p, setting]).Value, 1e-12, flag);

    [Theory]
    [InlineData("dbern(ilogit(e))", 50, -50)]
    [InlineData("dbin(ilogit(e), 3)", 200, -600)]
    [InlineData("dbern(ilogit(e))", -900, 0)]
    [InlineData("dbern(icloglog(log(e)))", 80, -80)]
    [InlineData("dbern(phi(e))", 10, -53.23128515051247)]
    [InlineData("dnegbin(e / (e + 7), e)", 1e30, -7)]
    [InlineData("dnegbin(1 / (1 + 7 / e), e)", 1e30, -7)]
    [InlineData("dnegbin(1 - 7 / (7 + e), e)", 1e30, -7)]
    [InlineData("dnegbin(p, e) T(, 100)", 1e30, -7)]
    [InlineData("dnegbin(p, e)", 0, 0)]
    [InlineData("dnegbin(p, 2)", 0, double.NegativeInfinity)]
    [InlineData("dnegbin(2 / (2 + exp(e)), 2)", 900, double.NegativeInfinity)]
    [InlineData("dnegbin(2 / (2 + exp(e + log(0))), 2)", 1, 0)]
    [InlineData("dpois(exp(e + log(0)))", 1, 0)]
    public void A_failure_is_as_likely_as_the_model_says(string law, double e, double expected)
    {
        var graph = TestModel.Unroll($"e ~ dnorm(0, 1); whole <- 7 + e; p <- e / whole; y ~ {law}", "y=0");
        double[] values = graph.KnownValues();
        values[graph.Node("e")] = e;
        AssertClose(expected, graph.LogDensity(graph.Compute(values), variable => variable.Name == "y"), 1e-12, law);
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e9)]
    [InlineData(1e18)]
    [InlineData(1e100)]
    public void The_slope_by_the_log_size_fades_as_the_law_nears_the_Poisson(double size)
    {
        const double Mean = 300, Count = 340;
        var density = NegativeBinomialOfShareLaw.Instance.LogDensity(Count, [Expr.Variable(0), Mean, Expr.Variable(0)]);
        double exact = Enumerable.Range(0, (int)Count).Sum(k => size / (size + k)) - (size * LogScale.OnePlus(Mean / size))
            + (size * (Mean - Count) / (size + Mean));
        Assert.Equal(exact, size * Derivative.Gradient(density)[0].Evaluate([size]), 1e-9);
    }

    private static Law LawOf(Row row) => Laws.Find(row.Name)?.Law ?? NegativeBinomialOfShareLaw.Instance;
}
