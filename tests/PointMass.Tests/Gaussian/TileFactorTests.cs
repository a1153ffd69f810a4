using MathNet.Numerics.LinearAlgebra;
using PointMass.Numerics;

namespace PointMass.Tests.Gaussian;

public sealed class TileFactorTests
{
    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(8, 7, 0)]
    [InlineData(43, 1, 0)]
    [InlineData(61, 13, 3)]
    [InlineData(37, 40, 0)]
    [InlineData(90, 25, 11)]
    public void A_banded_matrix_with_a_border_is_factorised_as_a_dense_one_is(int size, int band, int border)
    {
        var random = new Random(size);
        int[] firsts =
            [.. Enumerable.Range(0, size).Select(row => row >= size - border ? 0 : Math.Max(0, row - random.Next(band + 1)))];
        var lower = Matrix<double>.Build.Dense(size, size, (i, j) => j >= firsts[i] && j < i ? random.NextDouble() - 0.5 : 0);
        var matrix = lower + lower.Transpose() + Matrix<double>.Build.DenseIdentity(size).Multiply(6);
        var factor = new TileFactor(new TileLayout(firsts));
        var kept =
            firsts.SelectMany((first, row) => Enumerable.Range(first, row - first + 1).Select(column => (row, column))).ToList();
        factor.Clear();
        kept.ForEach(at => factor.Elements[factor.Layout.IndexOf(at.row, at.column)] = matrix[at.row, at.column]);

        Assert.Equal(matrix.Cholesky().DeterminantLn, factor.Factorise(), 1e-10);

        var (given, inverse) = (Vector<double>.Build.Dense(size, _ => random.NextDouble()), matrix.Inverse());
        double[] solved = [.. given, .. new double[factor.Layout.PaddedSize - size]];
        double[] scores = [.. solved], found = [.. factor.Invert()];
        factor.Solve(solved);
        factor.MultiplyUpper(scores);
        Assert.All(Enumerable.Range(0, size), i => Assert.Equal(inverse.Row(i) * given, solved[i], 1e-12));
        Assert.Equal(given * matrix * given, scores.Select((score, i) => score * score / factor.Reciprocals[i]).Sum(), 1e-9);
        Assert.All(kept, at => Assert.Equal(inverse[at.row, at.column], found[factor.Layout.IndexOf(at.row, at.column)], 1e-12));
    }

    [Fact]
    public void A_shuffled_grid_with_a_hub_is_ordered_as_a_narrow_band()
    {
        const int Side = 20, Hub = Side * Side;
        int[] labels = [.. Enumerable.Range(0, Hub)];
        new Random(1).Shuffle(labels);
        int[][] neighbours = [.. new int[Hub][], labels];
        for (int cell = 0; cell < Hub; cell++)
        {
            neighbours[labels[cell]] = [Hub, .. Enumerable.Range(0, Hub)
                .Where(other => Math.Abs((other % Side) - (cell % Side)) + Math.Abs((other / Side) - (cell / Side)) == 1)
                .Select(other => labels[other])];
        }

        int[] order = NarrowOrder.Of(neighbours);

        // Row by row, each cell would reach one side back.
        var byRows = new TileLayout([.. Enumerable.Range(0, Hub).Select(cell => Math.Max(0, cell - Side)), 0]);
        Assert.Equal(Enumerable.Range(0, Hub + 1), order.Order());
        Assert.InRange(new TileLayout(NarrowOrder.FirstColumns(neighbours, order)).Work, 0, byRows.Work);
    }
}
