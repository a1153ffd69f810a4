using MathNet.Numerics.LinearAlgebra;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Sampling;
using PointMass.Symbolic;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Gaussian;

/// <summary>A field that is non-centred by hand is held as the vector that the data read.</summary>
public sealed class RootProductTests
{
    private const int Size = 12;

    [Theory]
    [InlineData("w <- t(chol(S)) %*% z", "1", Size)]
    [InlineData("w <- z %*% chol(S)", "pow(r, -2)", Size)]
    [InlineData("U <- chol(S); for (i in 1:n) { w[i] <- 1 + r * inprod(U[, i], z[]) }", "4", Size)]
    [InlineData("L <- t(chol(S)); for (i in 1:n) { w[i] <- inprod(L[i, 1:i], z[1:i]) }", "1", 10)]
    public void The_density_is_that_of_the_model_as_written_times_the_Jacobian(string product, string precision, int observed)
    {
        var written = Unroll(product, precision, observed);
        var (factors, z) = (RewriteList.All.Factorise(written), Vector<double>.Build.Dense(Size, i => Math.Sin(i * i)));
        var root = Matrix<double>.Build.Dense(Size, Size, (i, j) => 2 * Math.Pow(0.6, Math.Abs(i - j))).Cholesky().Factor;
        double[] values = written.Compute(written.At($"r=0.6; z={string.Join(',', z)}")), held = factors.NewValues();
        held[written.Node("r")] = 0.6;
        (root * z).ToArray().CopyTo(held, factors.Nodes.Find("products behind z")!.First);
        var density = new Density(factors, held);
        double expected = written.Order.Where(node => written.Informed[node] && written.Nodes[node].Law is not null)
            .Sum(node => written.Nodes[node].Law!.LogDensity(values[node], written.Nodes[node].Arguments).Evaluate(values));

        Assert.Equal(expected - root.Diagonal().Take(observed).Sum(Math.Log), density.Total, 1e-9);
        density.AssertGradient();
        new GeneratedQuantities(density.Model, [written.Find("z")!]).Complete(density.Values, new RandomStream(1));
        Assert.All(Enumerable.Range(0, observed), i => Assert.Equal(z[i], written.Of("z", density.Values)[i], 1e-9));
    }

    [Theory]
    [InlineData("w <- t(chol(S)) %*% z + z[3]", "1")]
    [InlineData("w <- chol(S) %*% z", "1")]
    [InlineData("w <- t(chol(S)) %*% z", "i")]
    [InlineData("w <- t(chol(S)) %*% z + t(chol(S * S)) %*% z", "1")]
    [InlineData("w <- t(chol(S)) %*% z + t(chol(S)) %*% z[c(1, 3, 2, 4:12)]", "1")]
    public void Normals_that_are_used_in_another_way_stay(string product, string precision)
    {
        var written = Unroll(product, precision, Size);
        Assert.Same(written, RootProducts.Of(written));
    }

    private static NodeGraph Unroll(string product, string precision, int observed) => TestModel.Unroll(
        $$"""
        r ~ dunif(0, 1)
        for (i in 1:n) { z[i] ~ dnorm(0, {{precision}}); y[i] ~ dpois(exp(w[i])); for (j in 1:n) { S[i, j] <- 2 * r^abs(i - j) } }
        {{product}}
        """,
        $"n={Size}; y={string.Join(',', Enumerable.Range(0, Size).Select(i => i < observed ? $"{i % 3}" : "NA"))}");
}
