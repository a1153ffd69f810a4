using MathNet.Numerics.LinearAlgebra;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Gaussian;

/// <summary>The means of many series on one factor are held beside it, and drawn all at once.</summary>
public sealed class HeldBorderTests
{
    private const int Series = 24, Times = 30, Draws = 2000;

    [Fact]
    public void The_means_are_drawn_from_their_law_given_the_data_and_the_loadings()
    {
        var random = new RandomStream(1);
        var loadings = Vector<double>.Build.Dense(Series, _ => random.Normal());
        var y = Vector<double>.Build.Dense(Times * Series, _ => random.Normal());
        var graph = TestModel.Unroll(
            $$"""
            f[1] ~ dnorm(0, 1); for (t in 2:{{Times}}) { f[t] ~ dnorm(f[t - 1], 1) }
            for (i in 1:{{Series}}) {
              mu[i] ~ dnorm(1, 0.25); loading[i] ~ dunif(-9, 9)
              for (t in 1:{{Times}}) { y[t, i] ~ dnorm(mu[i] + loading[i] * f[t], 2) }
            }
            """,
            $"y={Times}x{Series}:{string.Join(',', y)}");
        var factors = RewriteList.All.Factorise(graph);
        var density =
            new Density(factors, graph.At($"loading={string.Join(',', loadings)}; mu={string.Join(',', 0 * loadings)}"));
        var (move, state) =
            (new BorderMove(density.Model, GaussianBorder.Of(factors)!),
                new ChainState(density.Values, random, new WorkerPool(1)));

        // A regression of the data on their series, with the covariance that the factor and the noise give them.
        var design = Matrix<double>.Build.Dense(y.Count, Series, (cell, i) => cell / Times == i ? 1 : 0);
        var weighted = Matrix<double>.Build.Dense(y.Count, y.Count, (a, b) =>
            (loadings[a / Times] * loadings[b / Times] * (1 + Math.Min(a % Times, b % Times))) + (a == b ? 0.5 : 0)).Cholesky()
            .Solve(design);
        var precision = (design.TransposeThisAndMultiply(weighted) + Matrix<double>.Build.DenseDiagonal(Series, 0.25)).Cholesky();
        var mean = precision.Solve((y * weighted) + 0.25);
        var scores = Matrix<double>.Build.DenseOfColumnVectors(Enumerable.Range(0, Draws).Select(_ =>
        {
            move.Step(state);
            return (Vector<double>.Build.Dense(graph.Of("mu", state.Values)) - mean) * precision.Factor;
        }).ToList());
        var squares = (scores.TransposeAndMultiply(scores) / Draws) - Matrix<double>.Build.DenseIdentity(Series);

        Assert.Single(factors.Rewriting.Gaussian!.System.Problem.Tables);
        Assert.InRange(scores.RowSums().AbsoluteMaximum() / Math.Sqrt(Draws), 0, 5);
        Assert.InRange(squares.Enumerate().Max(Math.Abs), 0, 5 * Math.Sqrt(2.0 / Draws));

        // The move leaves the stored operations up to date.
        double[] left = [.. state.Values];
        density.Model.Settle(state.Values);
        Assert.Equal(state.Values[factors.SpareSlot..], left[factors.SpareSlot..]);
    }
}
