using MathNet.Numerics.LinearAlgebra;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Tests.Graph;

/// <summary>The expected log densities were computed in R, from each law's usual formula.</summary>
public class MultivariateTests
{
    private const string S = "S=3x3:2,0.5,-0.3,0.5,1,0.2,-0.3,0.2,1.5";
    private const string Wishart = "3,-0.8,0.5,4,1,2.5";

    [Theory]
    [InlineData("dmnorm(m[], S[, ])", -5.137623984183)]
    [InlineData("dmnorm(prec = S, m)", -5.137623984183)]
    [InlineData("dmnorm(m, inverse(S))", -4.724008258887)]
    [InlineData("dmnorm.vcov(m, S)", -4.724008258887)]
    [InlineData("dmnorm(mean = m[1:3], cov = S[1:3, 1:3])", -4.724008258887)]
    [InlineData("dmt(m, S, 4)", -5.235748945288)]
    [InlineData("dmvt(m, scale = S, df = 4)", -5.021278550312)]
    public void Normal_and_t_vectors_have_their_density_however_much_is_observed(string law, double expected)
    {
        const string Unknown = "for (i in 1:3) { for (j in 1:3) { S[i, j] ~ dnorm(0, 1) } }";
        foreach (string observed in new[] { "0.4,-1,2", "NA,-1,NA", "0.4,NA,2", "NA,NA,NA" })
        {
            var fixedMatrix = TestModel.Unroll($"x[1:3] ~ {law}", $"m=1,0,0.5; x={observed}; {S}");
            var unknownMatrix = TestModel.Unroll($"x[1:3] ~ {law}\n{Unknown}", $"m=1,0,0.5; x={observed}");

            Assert.Equal(expected, fixedMatrix.LogDensity(fixedMatrix.At("x=0.4,-1,2"), IsX), 1e-10);
            Assert.Equal(expected, unknownMatrix.LogDensity(unknownMatrix.At($"x=0.4,-1,2; {S}"), IsX), 1e-10);
        }
    }

    [Theory]
    [InlineData("dmnorm")]
    [InlineData("dmnorm.vcov")]
    public void A_matrix_that_is_not_positive_definite_gives_no_density(string law)
    {
        var graph = TestModel.Unroll(
            $"r ~ dnorm(0, 1); S[1, 1:2] <- c(1, r); S[2, 1:2] <- c(r, 1); x ~ {law}(c(0, 0), S)", "x=1,2");

        Assert.Equal(double.NegativeInfinity, graph.LogDensity(graph.At("r=1.1"), IsX));
    }

    [Fact]
    public void Components_with_a_diagonal_matrix_are_independent() =>
        Assert.Empty(TestModel.Unroll("x ~ dmnorm(c(0, 0), diag(2))").ParentsOf("x[2]"));

    [Theory]
    [InlineData("2,1,4,3", "3,0,5,2", -3.985698824819)]
    [InlineData("2,0,4,0", "3,0,7,0", -1.346600879979)]
    [InlineData("2,0,0,0", "10,0,0,0", 0)]
    [InlineData("2,0,4,0", "3,1,6,0", double.NegativeInfinity)]
    [InlineData("2,0,4,0", "3,0,6,1", double.NegativeInfinity)]
    [InlineData("2,1,4,-1", "3,0,7,0", double.NegativeInfinity)]
    [InlineData("2,1,4,3", "3,0,5,1", double.NegativeInfinity)]
    [InlineData("2,1,4,3", "3,0,5,3", double.NegativeInfinity)]
    public void Multinomial_counts_have_their_density(string weights, string counts, double expected)
    {
        var fixedWeights = TestModel.Unroll("x[] ~ dmulti(p[], 10)", $"x={counts}; p={weights}");
        var unknownWeights = TestModel.Unroll(
            "x ~ dmulti(size = 10, prob = p); for (i in 1:4) p[i] ~ dnorm(0, 1)", $"x={counts}");

        Assert.Equal(expected, fixedWeights.LogDensity(fixedWeights.At(""), IsX), 1e-10);
        Assert.Equal(expected, unknownWeights.LogDensity(unknownWeights.At($"p={weights}"), IsX), 1e-10);
    }

    [Theory]
    [InlineData("NA,NA,NA,NA", "x[4]")]
    [InlineData("NA,0,NA,2", "x[3]")]
    public void The_last_unobserved_count_is_the_remainder(string observed, string remainder)
    {
        var graph = TestModel.Unroll("n ~ dpois(9); x[1:4] ~ dmulti(c(2, 1, 4, 3), n)", $"x={observed}");
        double[] values = graph.At("n=10; x=3,0,5,2");

        Assert.Equal(NodeKind.Deterministic, graph.Nodes[graph.Node(remainder)].Kind);
        Assert.True(graph.Find("x")!.IsRandom);
        Assert.Equal([3, 0, 5, 2], graph.Of("x", values));
        Assert.Equal(-3.985698824819, graph.LogDensity(values, IsX), 1e-10);
    }

    [Fact]
    public void No_counts_need_no_probabilities()
    {
        var graph = TestModel.Unroll("p ~ dunif(0, 1); x ~ dmulti(c(p, p), 0)", "x=0,0");

        Assert.Equal(0, graph.LogDensity(graph.At("p=0"), IsX));
    }

    [Theory]
    [InlineData("2,0.5,3,1.5", "0.1,0.2,0.3,0.4", 1.070564214795)]
    [InlineData("2,0,3,1.5", "0.2,0,0.3,0.5", 0.726240005566)]
    public void Observed_shares_have_the_Dirichlet_density(string alpha, string shares, double expected)
    {
        var graph = TestModel.Unroll("x[1:4] ~ ddirch(alpha)", $"alpha={alpha}; x={shares}");

        Assert.Equal(expected, graph.LogDensity(graph.At(""), IsX), 1e-10);
    }

    [Theory]
    [InlineData("ddirch(c(2, 0.5, 3, 1.5))", "", "x[1] x[2] x[3]", "0.1,0.2,0.3", 1.070564214795)]
    [InlineData("ddirch(c(2, 0.5, 3, 1.5))", "x=NA,0.2,NA,NA", "x[1] x[4]", "0.1,0.4", 1.070564214795)]
    [InlineData("ddirich(c(2, 0, 3, 1.5, 0))", "", "x[1] x[4]", "0.2,0.5", 0.726240005566)]
    [InlineData("dwish(S, 5)", S, "x[1,1] x[2,1] x[1,3] x[2,2] x[3,2] x[3,3]", Wishart, -9.840517882638)]
    [InlineData("dwish(S = S, df = 5)", S, "x[1,1] x[1,2] x[3,1] x[2,2] x[2,3] x[3,3]", Wishart, -12.064688734239)]
    [InlineData("dinvwish(S, 5)", S, "x[1,1] x[2,1] x[1,3] x[2,2] x[3,2] x[3,3]", "0.3,-0.08,0.05,0.4,0.1,0.25", 2.405943922793)]
    public void Hidden_unknowns_give_the_law_by_a_change_of_variables(
        string law, string data, string free, string point, double expected)
    {
        var graph = TestModel.Unroll($"x ~ {law}", data);
        int[] hidden = [.. graph.Variables.Where(variable => variable.IsHidden).SelectMany(variable => variable.Nodes)];
        int[] shown = Array.ConvertAll(free.Split(' '), graph.Node);
        var target = Vector<double>.Build.Dense(TestModel.Numbers(point));

        // Newton's method finds the hidden values that give the point.
        var at = Vector<double>.Build.Dense(hidden.Length, 0.5);
        for (int step = 0; step < 150; step++)
        {
            at += 0.2 * Jacobian().Solve(target - Image(at));
        }

        Assert.Equal(expected, graph.LogDensity(Values(at), _ => true) - Math.Log(Math.Abs(Jacobian().Determinant())), 1e-6);

        double[] Values(Vector<double> position)
        {
            double[] values = graph.KnownValues();
            Array.ForEach(hidden, node => values[node] = position[Array.IndexOf(hidden, node)]);
            return graph.Compute(values);
        }

        Vector<double> Image(Vector<double> position) =>
            Vector<double>.Build.DenseOfEnumerable(shown.Select(Values(position).ElementAt));

        Matrix<double> Jacobian() => Matrix<double>.Build.DenseOfColumnVectors(
            Matrix<double>.Build.DenseDiagonal(hidden.Length, 1e-5).EnumerateColumns().Select(
                h => (Image(at + h) - Image(at - h)) / 2e-5));
    }

    [Theory]
    [InlineData("dwish(S, k)", "3,-0.8,0.5,-0.8,4,1,0.5,1,2.5", -9.840517882638)]
    [InlineData("dwishart(S = S, df = k)", "3,-0.8,0.5,-0.8,4,1,0.5,1,2.5", -12.064688734239)]
    [InlineData("dinvwishart(S, k)", "0.3,-0.08,0.05,-0.08,0.4,0.1,0.05,0.1,0.25", 2.405943922793)]
    public void An_observed_Wishart_matrix_has_its_density(string law, string matrix, double expected)
    {
        var graph = TestModel.Unroll(
            $"x ~ {law}; k ~ dexp(1); for (i in 1:3) {{ for (j in 1:3) {{ S[i, j] ~ dnorm(0, 1) }} }}", $"x=3x3:{matrix}");

        Assert.Equal(expected, graph.LogDensity(graph.At($"k=5; {S}"), IsX), 1e-10);
    }

    [Fact]
    public void A_scaled_Wishart_precision_has_half_t_standard_deviations()
    {
        const int Count = 20_000;
        var graph = TestModel.Unroll("x ~ dscaled.wishart(c(1, 3), 4); V <- inverse(x); s <- sqrt(V[2, 2]) / 3");
        var (sampler, values, random) = (new ForwardSampler(graph, graph.Order), graph.KnownValues(), new RandomStream(1));
        int below = 0, s = graph.Node("s");
        for (int i = 0; i < Count; i++)
        {
            sampler.Run(values, random);
            below += values[s] < 2 ? 1 : 0;
        }

        double p = (2 * MathNet.Numerics.Distributions.StudentT.CDF(0, 1, 4, 2)) - 1;
        Assert.Equal(Count * p, below, 5 * Math.Sqrt(Count * p * (1 - p)));
    }

    [Theory]
    [InlineData("1,0,1", "1,0,1", 3 / 11.0)]
    [InlineData("NA,1,NA", "0,1,1", 6 / 11.0)]
    [InlineData("NA,NA,NA", "1,1,0", 2 / 11.0)]
    [InlineData("NA,NA,NA", "0,0,1", 0)]
    [InlineData("1,1,1", "1,1,1", 0)]
    public void A_sample_without_replacement_weighs_as_the_product_of_its_items(string observed, string x, double expected)
    {
        var graph = TestModel.Unroll("x ~ dsample(c(1, 2, 3), 2)", $"x={observed}");

        Assert.Equal(expected, Math.Exp(graph.LogDensity(graph.At($"x={x}"), IsX)), 1e-12);
    }

    private static bool IsX(Variable variable) => variable.Name == "x";
}
