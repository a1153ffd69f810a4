using MathNet.Numerics.LinearAlgebra;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Gaussian;

/// <summary>Matrices that are too large to be written out, against another library's dense algebra.</summary>
public sealed class MatrixTests
{
    private const double A = 0.7, B = 0.4;

    // S is dense, Q is tridiagonal, and G is not symmetric and has a zero where a first pivot would be.
    private const string Matrices = """
        a ~ dunif(0, 2); b ~ dunif(0, 0.5)
        for (i in 1:n) {
          m[i] <- a * sin(i)
          for (j in 1:n) {
            S[i, j] <- a * exp(-b * (i - j)^2) + 0.3 * equals(i, j)
            Q[i, j] <- a * (equals(i, j) - b * equals(abs(i - j), 1))
            G[i, j] <- (a * cos(i * j + i) + 30 * b * equals(i, n + 1 - j)) * (i + j > 2)
            C[i, j] <- 0.6^abs(i - j)
          }
        }
        """;

    private static readonly Dictionary<string, Func<int, Matrix<double>>> Expected = new()
    {
        ["inverse(G)"] = n => G(n).Inverse(),
        ["solve(G, m)"] = n => G(n).Solve(Mean(n)).ToColumnMatrix(),
        ["solve(G, S)"] = n => G(n).Solve(S(n)),
        ["forwardsolve(S, m)"] = n => S(n).LowerTriangle().Solve(Mean(n)).ToColumnMatrix(),
        ["chol(S)"] = n => S(n).Cholesky().Factor.Transpose(),
        ["chol(Q)"] = n => Q(n).Cholesky().Factor.Transpose(),
        ["t(chol(S)) %*% m"] = n => (S(n).Cholesky().Factor * Mean(n)).ToColumnMatrix(),
        ["logdet(S)"] = n => Matrix<double>.Build.Dense(1, 1, S(n).Cholesky().DeterminantLn),
        ["logdet(Q)"] = n => Matrix<double>.Build.Dense(1, 1, Q(n).Cholesky().DeterminantLn),
        ["G %*% S"] = n => G(n) * S(n),
        ["logdensity.mnorm.vcov(0 * m, m, S)"] = n => Matrix<double>.Build.Dense(1, 1, LogNormal(-Mean(n), S(n))),

        // These are covariances.
        ["dmnorm.vcov(m, S)"] = S,
        ["dmnorm(m, inverse(S))"] = S,
        ["dmnorm(m, b * inverse(S))"] = n => S(n) / B,
        ["dmnorm(m, S)"] = n => S(n).Inverse(),
        ["dmnorm(m, Q)"] = n => Q(n).Inverse(),
        ["dmnorm.vcov(m, inverse(Q))"] = n => Q(n).Inverse(),
        ["dmnorm.vcov(m, C / b)"] = n => C(n) / B,
        ["dmnorm(m, -b * -C)"] = n => (C(n) * B).Inverse(),
        ["dmnorm(m, cholesky = chol(S), prec_param = 0)"] = S,
        ["dmnorm(m, cholesky = chol(Q))"] = n => Q(n).Inverse(),
    };

    public static TheoryData<string> Functions =>
        [.. Expected.Keys.Where(text => !text.StartsWith("dm", StringComparison.Ordinal))];

    public static TheoryData<string> Laws => [.. Expected.Keys.Where(text => text.StartsWith("dm", StringComparison.Ordinal))];

    [Theory]
    [MemberData(nameof(Functions))]
    public void A_function_has_the_right_value_and_gradient(string call)
    {
        const int Size = 29;
        double[] expected = Expected[call](Size).ToColumnMajorArray();
        var graph =
            TestModel.Unroll($"{Matrices}\nR <- {call}; y ~ dnorm(sum(sin(c(R) + 1:{expected.Length})), 1)", $"n={Size}; y=1");
        double[] values = graph.At($"a={A}; b={B}");
        double[] forwards = [.. values.Select((value, node) => graph.Nodes[node].Law is null ? double.NaN : value)];
        new ForwardSampler(graph, graph.Order.Where(node => graph.Nodes[node].Law is null)).Run(forwards, new RandomStream(1));
        var density = new Density(RewriteList.All.Factorise(graph), values);

        Assert.All(expected.Zip(graph.Of("R", values)), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
        Assert.Equal(graph.Of("R", values).Last(), graph.Of("R", forwards).Last(), 1e-12);
        Assert.Equal(graph.LogDensity(values, _ => true), density.Total, 1e-7);
        density.AssertGradient();
    }

    /// <summary>The chain of conditionals, which forecasts and replicates use, and the rows, which the sampler uses.</summary>
    [Theory]
    [MemberData(nameof(Laws))]
    public void A_normal_law_has_the_right_density_in_both_of_its_forms(string law)
    {
        foreach (int size in new[] { 3, 11, 45 })
        {
            var y = Vector<double>.Build.Dense(size, i => Math.Cos(i));
            var graph = TestModel.Unroll($"{Matrices}\ny ~ {law}", $"n={size}; y={string.Join(',', y)}");
            double[] values = graph.At($"a={A}; b={B}");
            double expected = LogNormal(y - Mean(size), Expected[law](size));
            var density = new Density(RewriteList.All.Factorise(graph), values);

            Assert.Equal(expected, graph.LogDensity(values, variable => variable.Name == "y"), 1e-8);
            Assert.Equal(expected, density.Total, 1e-8);
            density.AssertGradient();
        }
    }

    [Fact]
    public void Components_that_no_data_inform_are_left_out_of_a_covariance()
    {
        int[] seen = [1, 4, 5, 9, 12];
        var y = Enumerable.Range(0, 14).Select(i => seen.Contains(i) ? "1" : "NA");
        var graph = TestModel.Unroll($"{Matrices}\ny ~ dmnorm.vcov(m, S)", $"n=14; y={string.Join(',', y)}");
        var factors = RewriteList.All.Factorise(graph);
        var block = Matrix<double>.Build.Dense(5, 5, (i, j) => S(14)[seen[i], seen[j]]);

        Assert.Equal(2, factors.Unknowns.Count);
        Assert.Equal(
            LogNormal(Vector<double>.Build.Dense(5, i => 1 - Mean(14)[seen[i]]), block),
            new Density(factors, graph.At($"a={A}; b={B}")).Total,
            1e-9);
    }

    [Fact]
    public void A_matrix_that_is_not_positive_definite_has_no_density()
    {
        var graph =
            TestModel.Unroll($"{Matrices}\ny ~ dmnorm(m, Q - b * diag(n))", $"n=12; y={string.Join(',', new double[12])}");
        Assert.Equal(double.NegativeInfinity, new Density(RewriteList.All.Factorise(graph), graph.At($"a={A}; b={B}")).Total);
    }

    [Theory]
    [InlineData(
        "P <- inverse(S); for (t in 1:3) { x[t, 1:n] ~ dmnorm(m, P) }; x[4, 1:n] ~ dmnorm(m, P)", nameof(SymmetricInverse))]
    [InlineData("for (t in 1:4) { x[t, 1:n] ~ dmnorm(m, Q) }", nameof(LogDeterminant))]
    [InlineData("for (t in 1:4) { x[t, 1:n] ~ dmnorm(m, a * C) }", "")]
    public void Vectors_share_one_factorisation_and_no_inverse_is_formed_twice(string laws, string functions)
    {
        var graph = TestModel.Unroll($"{Matrices}\n{laws}; y ~ dpois(exp(sum(x[, 1])))", "n=50; y=1");
        var stored = RewriteList.All.Factorise(graph).Stored;
        Assert.Equal(functions, string.Concat(stored.All.Select(slot => stored.FunctionAt(slot)?.Matrix?.GetType().Name)));
    }

    [Theory]
    [InlineData("dmnorm(b * x[t - 1, ], Q)")]
    [InlineData("dmnorm(b * x[t - 1, ], inverse(S))")]
    public void A_series_of_long_vectors_is_carried_on_in_time(string law)
    {
        string text = $$"""
            {{Matrices}}
            level[1:2] ~ dcar_normal(c(2, 1), c(1, 1), c(1, 1), a)
            for (i in 1:n) { x[1, i] ~ dnorm(level[1], 1) }
            for (t in 2:T) { x[t, 1:n] ~ {{law}}; y[t] ~ dpois(exp(x[t, 1])) }
            """;
        const string Data = "n=10; T=3; y=NA,1,2";
        var horizon = Horizon.Extend(TestModel.Parse(text), TestModel.Data(Data), TestModel.Unroll(text, Data), steps: 2);

        Assert.Equal([5, 10], horizon.Graph.Find("x")!.Dimensions);
    }

    [Theory]
    [InlineData("dwish", 12)]
    [InlineData("dinvwish", 12)]
    [InlineData("dwish", 45)]
    public void A_large_Wishart_matrix_has_the_right_mean(string law, int size)
    {
        const int Draws = 200;
        var graph = TestModel.Unroll($"{Matrices}\nW ~ {law}(C, 60)", $"n={size}");
        var (sampler, values, random) = (new ForwardSampler(graph, graph.Order), graph.KnownValues(), new RandomStream(1));
        double[][] draws = [.. Enumerable.Range(0, Draws).Select(_ =>
        {
            sampler.Run(values, random);
            return graph.Of("W", values);
        })];

        double[] expected = (law == "dwish" ? 60 * C(size).Inverse() : C(size) / (60 - size - 1)).ToColumnMajorArray();
        Assert.All(expected.Index(), element =>
        {
            var (mean, sd) =
                MathNet.Numerics.Statistics.Statistics.MeanStandardDeviation(draws.Select(draw => draw[element.Index]));
            Assert.Equal(element.Item, mean, 5 * sd / Math.Sqrt(Draws));
        });
    }

    internal static double LogNormal(Vector<double> deviations, Matrix<double> covariance) =>
        -0.5 * ((deviations * covariance.Solve(deviations)) + (2 * Math.PI * covariance).Cholesky().DeterminantLn);

    private static Vector<double> Mean(int n) => Vector<double>.Build.Dense(n, i => A * Math.Sin(i + 1));

    private static Matrix<double> Of(int n, Func<int, int, double> element) =>
        Matrix<double>.Build.Dense(n, n, (i, j) => element(i + 1, j + 1));

    private static Matrix<double> S(int n) => Of(n, (i, j) => (A * Math.Exp(-B * (i - j) * (i - j))) + (i == j ? 0.3 : 0));

    private static Matrix<double> Q(int n) => Of(n, (i, j) => i == j ? A : Math.Abs(i - j) == 1 ? -A * B : 0);

    private static Matrix<double> G(int n) =>
        Of(n, (i, j) => i + j == 2 ? 0 : (A * Math.Cos((i * j) + i)) + (i + j == n + 1 ? 30 * B : 0));

    private static Matrix<double> C(int n) => Of(n, (i, j) => Math.Pow(0.6, Math.Abs(i - j)));
}
