using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>A t distribution about one peak of the posterior, as plain data.</summary>
/// <param name="Mean">On the free scales.</param>
/// <param name="Root">The lower Cholesky factor of its scale matrix, row by row.</param>
/// <param name="Hint">The mode of the states there, if the density needs it.</param>
internal sealed record Peak(double[] Mean, double[] Root, double[] Hint)
{
    /// <summary>Its share of the posterior.</summary>
    public double Weight { get; init; }

    /// <summary>The number of its mode. Peaks that touch, such as the stretches of a curved ridge, have the same.</summary>
    public int Mode { get; init; }

    /// <summary>With few points for their dimension, the correlations are shrunk.</summary>
    public static Peak Fit(IReadOnlyList<Member> members)
    {
        var (size, count) = (members[0].Point.Length, members.Count);
        var (mean, squares, offset) = (new double[size], new double[size][], new double[size]);
        foreach (var member in members)
        {
            Spans.AddScaled(mean, 1.0 / count, member.Point);
        }

        for (int i = 0; i < size; i++)
        {
            squares[i] = new double[size];
            foreach (var member in members)
            {
                Spans.AddScaledDifference(squares[i], (member.Point[i] - mean[i]) / count, member.Point, mean);
            }

            offset[i] = (squares[i][i] * size * size / (count * (double)count)) + 1e-16 + (1e-24 * mean[i] * mean[i]);
        }

        var lower = SmallMatrix.Cholesky(size, (i, j) => squares[i][j] + (i == j ? offset[i] : 0));
        var root = new double[size * size];
        Buffer.BlockCopy(lower, 0, root, 0, Buffer.ByteLength(root));
        var peak = new Peak(mean, root, []);
        return peak with { Hint = members.MinBy(member => peak.SquaredDistance(member.Point, offset))!.Hint };
    }

    /// <summary>Mahalanobis's. It leaves the point's standard scores in the room that it is given.</summary>
    public double SquaredDistance(double[] point, double[] scores)
    {
        for (int i = 0, size = Mean.Length; i < size; i++)
        {
            scores[i] = (point[i] - Mean[i] - Spans.Dot(Root.AsSpan(i * size, i), scores.AsSpan(0, i))) / Root[(i * size) + i];
        }

        return Spans.Dot(scores, scores);
    }
}
