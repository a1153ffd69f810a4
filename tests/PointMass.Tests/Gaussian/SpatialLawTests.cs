using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Gaussian;

/// <summary>NIMBLE's laws of maps and of correlation matrices.</summary>
public sealed class SpatialLawTests
{
    private const int Areas = 12;

    /// <summary>Areas 1 to 10 are a ring with one short cut, and the last two are an island.</summary>
    private static readonly (int, int)[] Borders = [.. Enumerable.Range(0, 10).Select(i => (i, (i + 1) % 10)), (2, 7), (10, 11)];

    private static readonly Matrix<double> Weights = Matrix<double>.Build.Dense(
        Areas, Areas, (i, j) => Borders.Contains((i, j)) || Borders.Contains((j, i)) ? 1 + (0.1 * (i + j)) : 0);

    private static readonly (int From, int To, double Weight)[] Links =
        [.. Weights.EnumerateIndexed().Where(link => link.Item3 > 0).Order()];

    private static readonly string Map = $"adj={string.Join(',', Links.Select(link => link.To + 1))}; "
        + $"w={string.Join(',', Links.Select(link => link.Weight))}; num={string.Join(',', Weights.PointwiseSign().RowSums())}";

    private static readonly Vector<double> X = Vector<double>.Build.Dense(Areas, i => Math.Sin(i * i));

    [Theory]
    [InlineData("adj, w, num, tau", true, 2)]
    [InlineData("adj, w, num, tau, c = 3, zero_mean = 0", true, 3)]
    [InlineData("adj = adj, num = num, tau = tau", false, 2)]
    public void The_intrinsic_law_weighs_the_differences_between_neighbours(string arguments, bool isWeighted, int constraints)
    {
        // The areas that no data inform are a part of the law too.
        var graph = TestModel.Unroll(
            $"tau ~ dunif(1, 2); x[1:12] ~ dcar_normal({arguments}); y ~ dunif(x[1] - 1, x[1] + 0)", $"{Map}; y=-0.5");
        var density = new Density(RewriteList.All.Factorise(graph), graph.At($"tau=1.5; x={string.Join(',', X)}"));

        Assert.Equal(Intrinsic(X, 1.5, isWeighted, constraints), density.Total, 1e-10);
    }

    [Fact]
    public void With_a_zero_mean_it_is_the_same_law_on_the_values_that_sum_to_zero()
    {
        var graph = TestModel.Unroll("tau ~ dunif(1, 2); x[1:12] ~ dcar_normal(adj, w, num, tau, zero_mean = 1)", Map);
        var (hidden, values) = (graph.Variables.Single(variable => variable.IsHidden), graph.At("tau=1.5"));
        X.ToArray()[1..].CopyTo(values, hidden.First);
        var x = Vector<double>.Build.Dense(graph.Of("x", graph.Compute(values)));

        // The hidden values are mapped linearly onto that plane, one to one, so the densities differ by no Jacobian that matters.
        Assert.Equal((Areas - 1, Areas), (hidden.Length, x.Distinct().Count()));
        Assert.Equal(0, x.Sum(), 1e-12);
        Assert.Equal(Intrinsic(x, 1.5, isWeighted: true, 2), graph.LogDensity(values, _ => true), 1e-10);
    }

    [Theory]
    [InlineData("mu, C, adj, num, M, tau, gamma", true)]
    [InlineData("mu = mu, adj = adj, num = num, tau = tau, gamma = gamma", false)]
    public void The_proper_law_is_normal_with_a_sparse_precision(string arguments, bool isWeighted)
    {
        var weights = isWeighted ? Weights : Weights.PointwiseSign();
        var totals = weights.RowSums();
        var graph = TestModel.Unroll(
            $"tau ~ dunif(1, 2); gamma ~ dunif(0, 1); for (i in 1:12) {{ mu[i] <- i / 10 }}; x[1:12] ~ dcar_proper({arguments})",
            $"{Map}; x={string.Join(',', X)}; M={string.Join(',', 1 / totals)}; "
            + $"C={string.Join(',', Links.Select(link => link.Weight / totals[link.From]))}");
        double[] values = graph.At("tau=1.5; gamma=0.8");
        var density = new Density(RewriteList.All.Factorise(graph), values);
        double expected = MatrixTests.LogNormal(
            X.MapIndexed((i, x) => x - ((i + 1) / 10.0), Zeros.Include),
            (1.5 * (Matrix<double>.Build.DenseOfDiagonalVector(totals) - (0.8 * weights))).Inverse());

        Assert.Equal(expected, graph.LogDensity(values, _ => true), 1e-10);
        Assert.Equal(expected, density.Total, 1e-10);
        density.AssertGradient();
    }

    /// <summary>Each correlation is a beta variable on (-1, 1), with both shapes eta - 1 + p / 2.</summary>
    [Fact]
    public void The_bounds_of_the_proper_law_are_the_inverses_of_the_extreme_eigenvalues()
    {
        var variances = Vector<double>.Build.Dense(Areas, i => 1 + (0.2 * i));
        var graph = TestModel.Unroll(
            "b <- c(carBounds(C, adj, num, M), carMinBound(C, adj, num, M), carMaxBound(M = M, C, adj, num))",
            $"{Map}; M={string.Join(',', variances)}; "
            + $"C={string.Join(',', Links.Select(link => link.Weight * variances[link.From]))}");
        var values =
            Weights.MapIndexed((i, j, weight) => weight * Math.Sqrt(variances[i] * variances[j])).Evd().EigenValues.Real();
        double[] expected = [1 / values.Minimum(), 1 / values.Maximum()];

        Assert.All(graph.Of("b", graph.KnownValues()).Index(), bound =>
            Assert.Equal(expected[bound.Index % 2], bound.Item, 1e-12));
    }

    [Theory]
    [InlineData("m ~ dunif(1, 2); b <- carMinBound(c(1, 1), c(2, 1), c(1, 1), c(m, m))", "arguments of carMinBound must be data")]
    [InlineData("b <- carBounds(c(0, 0), c(2, 1), c(1, 1), c(1, 1))", "carBounds needs some neighbours, and M must be positive")]
    public void Bounds_that_cannot_be_found_are_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => TestModel.Unroll(text)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(2, 1)]
    [InlineData(4, 0.6)]
    [InlineData(10, 3)]
    public void Every_correlation_of_the_LKJ_law_has_its_known_variance(int size, double eta)
    {
        const int Draws = 3000;
        var graph = TestModel.Unroll($"U[1:{size}, 1:{size}] ~ dlkj_corr_cholesky({eta}, {size}); R <- t(U) %*% U");
        var (sampler, values, random) = (new ForwardSampler(graph, graph.Order), graph.KnownValues(), new RandomStream(1));
        double[][] draws = [.. Enumerable.Range(0, Draws).Select(_ =>
        {
            sampler.Run(values, random);
            return graph.Of("R", values);
        })];

        Assert.Equal(0, graph.Of("U", values)[1]);
        Assert.All(Enumerable.Range(0, size * size), i =>
        {
            var (mean, sd) = draws.Select(draw => draw[i] * draw[i]).MeanStandardDeviation();
            Assert.Equal(i % (size + 1) == 0 ? 1 : 1 / ((2 * eta) + size - 1), mean, 1e-12 + (5 * sd / Math.Sqrt(Draws)));
        });
    }

    [Theory]
    [InlineData(
        "x ~ dcar_normal(c(2, 1), num = c(1, 2), tau = 1)", "num of dcar_normal must be counts in the data that add up to")]
    [InlineData("x ~ dcar_normal(c(2, 3), num = c(1, 1), tau = 1)", "adj[2] of dcar_normal must be data, and one of the 2 areas")]
    [InlineData(
        "x ~ dcar_normal(c(2, 3, 2), num = c(1, 1, 1), tau = 1)", "makes area 2 a neighbour of area 1, but not the reverse")]
    [InlineData("x ~ dcar_normal(c(2, 2, 1), num = c(2, 1), tau = 1)", "lists area 2 twice among the neighbours of area 1")]
    [InlineData("x ~ dcar_normal(c(2, 1), c(1, 2), c(1, 1), 1)", "must be the same both ways between areas 1 and 2")]
    [InlineData(
        "x ~ dcar_normal(c(2, 1), num = c(1, 1))", "dcar_normal takes the arguments (adj, weights, num, tau, c, zero_mean)")]
    [InlineData("x ~ dcar_proper(c(0, 0), c(1, 1), c(2, 1), c(1, 1), tau = 1, gamma = 0)", "needs both C and M, or neither")]
    [InlineData("x ~ dcar_proper(c(0, 0), adj = c(2, 1), num = c(1, 1), tau = 1, gamma = 2)", "must be positive definite")]
    [InlineData("U ~ dlkj_corr_cholesky(1, 2.5)", "p of dlkj_corr_cholesky must be a whole number")]
    [InlineData("U ~ dlkj_corr_cholesky(0, 2)", "needs a positive eta")]
    [InlineData("x ~ dmnorm(c(0, 0), diag(2), 0)", "prec_param of dmnorm goes with 'cholesky ='")]
    public void A_wrong_argument_is_named(string text, string cause)
    {
        string message = Assert.Throws<InputException>(() => TestModel.Unroll(text)).Message;
        Assert.StartsWith("m.bug:2:5: ", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    private static double Intrinsic(Vector<double> x, double tau, bool isWeighted, int constraints) =>
        (0.5 * (Areas - constraints) * Math.Log(tau / (2 * Math.PI)))
        - (0.25 * tau * Links.Sum(link => (isWeighted ? link.Weight : 1) * Math.Pow(x[link.From] - x[link.To], 2)));
}
