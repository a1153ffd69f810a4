using MathNet.Numerics.LinearAlgebra;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Gaussian;

public sealed class IncompleteFactorTests
{
    private const int Side = 6, Cells = Side * Side * Side;

    /// <summary>A move on its scores is exact if its maps undo each other, and it gives their Jacobian.</summary>
    [Theory]
    [InlineData(-1)]
    [InlineData(0.9)]
    public void It_gives_coordinates_whose_Jacobian_it_knows_and_which_nearly_whiten_a_cube_with_an_intercept(double tie)
    {
        var matrix = Cube(tie);
        var (factor, logDeterminant) = Factorise(matrix);
        var roots = Matrix<double>.Build.DenseDiagonal(Cells + 1, Cells + 1, i => Math.Sqrt(factor.Reciprocals[i]));
        Matrix<double> Of(Action<Span<double>> map) =>
            Matrix<double>.Build.DenseOfColumnArrays(Matrix<double>.Build.DenseIdentity(Cells + 1).ToColumnArrays().Select(unit =>
            {
                map(unit);
                return unit;
            }));
        var (fromScores, identity) = (Of(factor.SolveUpper) * roots, Matrix<double>.Build.DenseIdentity(Cells + 1));

        Assert.InRange(((Of(factor.MultiplyUpper) * Of(factor.SolveUpper)) - identity).InfinityNorm(), 0, 1e-10);
        Assert.InRange((Of(factor.SolveLower).Transpose() - Of(factor.SolveUpper)).InfinityNorm(), 0, 1e-10);
        Assert.Equal(-logDeterminant, (fromScores.Transpose() * fromScores).Cholesky().DeterminantLn, 1e-6);
        Assert.All(
            (fromScores.Transpose() * matrix * fromScores).Evd(Symmetricity.Symmetric).EigenValues,
            precision => Assert.InRange(precision.Real, 0.5, 2));
    }

    [Fact]
    public void A_solution_is_within_a_small_part_of_a_standard_deviation()
    {
        var (matrix, random) = (Cube(tie: -1), new Random(1));
        var given = Vector<double>.Build.Dense(Cells + 1, _ => 100 * random.NextDouble());
        double[] solved = [.. given];
        Factorise(matrix).Factor.Solve(solved);
        var error = Vector<double>.Build.Dense(solved) - matrix.Solve(given);

        Assert.InRange(error * matrix * error, 0, 0.03);
    }

    [Fact]
    public void A_pivot_that_would_be_negative_is_made_positive()
    {
        // Kershaw's matrix is positive definite, but has no incomplete factor.
        var matrix = Matrix<double>.Build.DenseOfRowArrays([3, -2, 0, 2], [-2, 3, -2, 0], [0, -2, 3, -2], [2, 0, -2, 3]);
        Assert.True(double.IsFinite(Factorise(matrix).LogDeterminant));
    }

    [Theory]
    [InlineData(4, false)]
    [InlineData(22, true)]
    public void A_field_has_one_only_where_the_exact_factor_would_be_dear(int side, bool isIncomplete)
    {
        var graph = TestModel.Unroll(
            """
            rho ~ dunif(0, 0.3)
            for (i in 1:n) { for (j in 1:n) {
              x[1, i + 1, j + 1] <- 0; x[i + 1, 1, j + 1] <- 0; x[i + 1, j + 1, 1] <- 0
              for (k in 1:n) {
                x[i + 1, j + 1, k + 1] ~ dnorm(rho * (x[i, j + 1, k + 1] + x[i + 1, j, k + 1] + x[i + 1, j + 1, k]), 1)
                y[i, j, k] ~ dpois(exp(x[i + 1, j + 1, k + 1]))
              }
            } }
            """,
            $"n={side}; y={side}x{side}x{side}:{string.Join(',', new double[side * side * side])}");

        Assert.Equal(
            isIncomplete, GaussianField.Find(RewriteList.All.Factorise(graph))!.System.Problem.Layout is IncompleteLayout);
    }

    /// <summary>The precision of tied cells, each of which is also seen with the intercept added.</summary>
    private static Matrix<double> Cube(double tie) => Matrix<double>.Build.Dense(Cells + 1, Cells + 1, (i, j) =>
        Math.Max(i, j) == Cells ? (i == j ? Cells : 1)
        : i == j ? 7.1
        : new[] { 1, Side, Side * Side }.Sum(stride => Math.Abs((i / stride % Side) - (j / stride % Side))) == 1 ? tie
        : 0);

    private static (IFactor Factor, double LogDeterminant) Factorise(Matrix<double> matrix)
    {
        int[] rows = [.. Enumerable.Range(0, matrix.RowCount)];
        var layout =
            new IncompleteLayout(Array.ConvertAll(rows, i => Array.FindAll(rows, j => j != i && matrix[i, j] != 0)), rows);
        var factor = layout.NewFactor();
        foreach (var (row, column, value) in matrix.EnumerateIndexed().Where(element => element.Item3 != 0))
        {
            factor.Elements[layout.IndexOf(row, column)] = value;
        }

        return (factor, factor.Factorise());
    }
}
