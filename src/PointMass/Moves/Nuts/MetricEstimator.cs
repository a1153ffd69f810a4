using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Learns a <see cref="Metric"/> from draws and the gradients at them, by minimising the Fisher divergence from a normal law
/// as the nutpie sampler does. The answer is the geometric mean of the draws' covariance and the inverse of the
/// gradients'. For a normal posterior it is exact in every direction that the draws span, however poorly they have mixed.
/// </summary>
internal static class MetricEstimator
{
    /// <summary>The largest subspace in which to look for directions. The work grows with its cube.</summary>
    public const int LargestSubspace = 240;

    // Added to both covariances of the scaled coordinates, so that directions which few draws span stay near a variance of 1.
    private const double Ridge = 0.003;

    // A direction whose variance is within this factor of 1 costs more in each step than it saves.
    private const double LeastRatio = 1.6;

    // Walls confine a coordinate with no gradient to show for it. They count as a normal law with this share of its precision.
    private const double PullOfWalls = 0.5;

    /// <summary>The Fisher divergence under the best diagonal metric, up to a constant: 1 for each independent normal.</summary>
    public static double DiagonalMisfit(EvaluatedPoint[] draws) => Sds(Array.ConvertAll(draws, draw => draw.Point))
        .Zip(Sds(Array.ConvertAll(draws, draw => draw.Gradient)), (own, gradient) => Math.Max(1, own * gradient)).Sum();

    /// <param name="draws">Their points and gradients are overwritten.</param>
    /// <param name="walls">Of the coordinates that are reflected.</param>
    /// <param name="findDirections">False for a diagonal metric.</param>
    /// <param name="nearlyNormal">The density, if its curvature may show the directions where the draws are too few.</param>
    /// <param name="workOfStep">Of a leapfrog step with no directions, against which their cost is weighed.</param>
    public static Metric Fit(
        EvaluatedPoint[] draws, Bounds[] walls, bool findDirections, ISmoothDensity? nearlyNormal, double workOfStep)
    {
        var (points, gradients) = (Array.ConvertAll(draws, draw => draw.Point), Array.ConvertAll(draws, draw => draw.Gradient));
        double[] ownSds = Sds(points);
        foreach (int i in walls.Select(pair => pair.Coordinate).Where(i => ownSds[i] > 0))
        {
            Array.ForEach(draws, draw => draw.Gradient[i] -= PullOfWalls * draw.Point[i] / (ownSds[i] * ownSds[i]));
        }

        double[] sds = [.. ownSds.Zip(Sds(gradients), Balance)];
        if (!findDirections)
        {
            return Metric.Diagonal(sds);
        }

        double[][]? basis = null;
        if (nearlyNormal is not null && 2 * sds.Length > points.Length)
        {
            double[] given = Array.ConvertAll(Sds(gradients), sd => Balance(0, sd));
            basis = CurvatureProbe.Directions(nearlyNormal, Means(points), given, Math.Min(LargestSubspace, sds.Length));
            (sds, basis) = basis is null ? (sds, null) : (given, Orthonormal(basis));
        }

        if (basis is [])
        {
            return Metric.Diagonal(sds);
        }

        Standardise(points, Array.ConvertAll(sds, sd => 1 / sd));
        Standardise(gradients, sds);
        basis ??= sds.Length <= Math.Min(LargestSubspace, 2 * points.Length) ? null : Orthonormal([.. points, .. gradients]);
        var (variances, directions) = SymmetricEigen.Of(
            MeanWithInverse(Covariance(InBasis(points, basis)), Covariance(InBasis(gradients, basis))));
        int[] kept = WorthTheirWork(variances, sds.Length, workOfStep);
        double[][] chosen = Array.ConvertAll(kept, k => directions[k]);
        return new Metric(sds, basis is null ? chosen : Product(chosen, basis), Array.ConvertAll(kept, k => variances[k]));
    }

    /// <summary>
    /// The widest and the narrowest directions that make a trajectory cheapest. On a normal law its length is the largest sd that
    /// is left, and its steps shorten with the fourth root of the sum of the squared precisions (Langmore and others 2019).
    /// </summary>
    private static int[] WorthTheirWork(double[] variances, int dimension, double workOfStep)
    {
        int[] all = [.. Enumerable.Range(0, variances.Length).OrderBy(k => variances[k])];
        int[] narrow = Array.FindAll(all, k => variances[k] is > 0 and < 1 / LeastRatio);
        int[] wide = [.. Enumerable.Reverse(all).TakeWhile(k => variances[k] > LeastRatio)];
        var (least, bestNarrow, bestWide, stiffness) = (double.PositiveInfinity, 0, 0, (double)dimension);
        for (int narrowKept = narrow.Length; narrowKept >= 0; narrowKept--)
        {
            stiffness += narrowKept < narrow.Length ? Math.Pow(variances[narrow[narrowKept]], -2) - 1 : 0;
            for (int wideKept = 0; wideKept <= wide.Length; wideKept++)
            {
                double widest = wideKept < wide.Length ? variances[wide[wideKept]] : LeastRatio;
                double steps = Math.Sqrt(widest * Math.Sqrt(stiffness));
                double work = steps * (workOfStep + ((narrowKept + wideKept) * Metric.WorkOfDirection(dimension)));
                (least, bestNarrow, bestWide) = work < least ? (work, narrowKept, wideKept) : (least, bestNarrow, bestWide);
            }
        }

        return [.. narrow.Take(bestNarrow), .. wide.Take(bestWide)];
    }

    /// <summary>A coordinate or a gradient that never varied says nothing, so the other decides alone.</summary>
    private static double Balance(double sd, double gradientSd) => Math.Clamp(
        (sd > 0, gradientSd > 0) switch
        {
            (true, true) => Math.Sqrt(sd / gradientSd),
            (true, false) => sd,
            (false, true) => 1 / gradientSd,
            _ => 1,
        },
        1e-100,
        1e100);

    private static double[] Means(double[][] rows)
    {
        var means = new double[rows[0].Length];
        Array.ForEach(rows, row => Spans.AddScaled(means, 1.0 / rows.Length, row));
        return means;
    }

    /// <summary>Zero where all that varies is rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Sds(double[][] rows)
    {
        var (means, squares) = (Means(rows), new double[rows[0].Length]);
        foreach (double[] row in rows)
        {
            for (int i = 0; i < means.Length; i++)
            {
                squares[i] += (row[i] - means[i]) * (row[i] - means[i]) / rows.Length;
            }
        }

        return [.. squares.Zip(means, (square, mean) => square > 1e-28 * mean * mean ? Math.Sqrt(square) : 0)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Standardise(double[][] rows, double[] factors)
    {
        double[] means = Means(rows);
        foreach (double[] row in rows)
        {
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = (row[i] - means[i]) * factors[i];
            }
        }
    }

    /// <summary>Gram and Schmidt's process, run twice over each row to keep it accurate.</summary>
    private static double[][] Orthonormal(double[][] rows)
    {
        var basis = new List<double[]>();
        foreach (double[] row in rows)
        {
            double[] rest = [.. row];
            for (int pass = 0; pass < 2; pass++)
            {
                basis.ForEach(unit => Spans.AddScaled(rest, -Spans.Dot(unit, rest), unit));
            }

            if (Math.Sqrt(Spans.Dot(rest, rest)) is var length && length > 1e-4 * Math.Sqrt(Spans.Dot(row, row)))
            {
                basis.Add(Times(rest, 1 / length));
            }
        }

        return [.. basis];
    }

    private static double[] Times(double[] row, double factor)
    {
        var product = new double[row.Length];
        Spans.AddScaled(product, factor, row);
        return product;
    }

    private static double[][] InBasis(double[][] rows, double[][]? basis) =>
        basis is null ? rows : Array.ConvertAll(rows, row => Array.ConvertAll(basis, unit => Spans.Dot(unit, row)));

    private static double[][] Covariance(double[][] rows)
    {
        double[][] covariance = WeightedSquares(rows, _ => 1.0 / rows.Length);
        for (int i = 0; i < covariance.Length; i++)
        {
            covariance[i][i] += Ridge;
        }

        return covariance;
    }

    /// <summary>The geometric mean of A and the inverse of B, which is the S for which S B S = A.</summary>
    private static double[][] MeanWithInverse(double[][] a, double[][] b)
    {
        // With B = R'R for R = D V, it is R^-1 (R A R')^1/2 R^-T.
        var (values, vectors) = SymmetricEigen.Of(b);
        double[][] Scaled(double power) =>
            [.. vectors.Select((row, k) => Times(row, Math.Pow(Math.Max(values[k], Ridge), power)))];
        var root = Scaled(0.5);
        var (inner, turned) = SymmetricEigen.Of(InBasis(Product(root, a), root));
        return WeightedSquares(Product(turned, Scaled(-0.5)), k => Math.Sqrt(Math.Max(inner[k], Ridge * Ridge)));
    }

    /// <summary>The sum of each row's outer product with itself, times a weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] WeightedSquares(double[][] rows, Func<int, double> weightOf)
    {
        int size = rows.Length == 0 ? 0 : rows[0].Length;
        double[][] sum = [.. Enumerable.Range(0, size).Select(_ => new double[size])];
        for (int k = 0; k < rows.Length; k++)
        {
            double weight = weightOf(k);
            for (int i = 0; i < size; i++)
            {
                Spans.AddScaled(sum[i], weight * rows[k][i], rows[k]);
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] Product(double[][] left, double[][] right)
    {
        var product = new double[left.Length][];
        for (int i = 0; i < left.Length; i++)
        {
            product[i] = new double[right[0].Length];
            for (int k = 0; k < right.Length; k++)
            {
                Spans.AddScaled(product[i], left[i][k], right[k]);
            }
        }

        return product;
    }
}
