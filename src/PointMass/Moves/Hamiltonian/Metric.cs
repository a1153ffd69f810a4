using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// The covariance that shapes Hamiltonian steps: a standard deviation for each coordinate, and then a few orthonormal directions
/// in which the variance of the scaled coordinates is not 1.
/// </summary>
/// <param name="Sds">By coordinate.</param>
/// <param name="Directions">Unit vectors in the scaled coordinates.</param>
/// <param name="Variances">Along each of them.</param>
internal sealed record Metric(double[] Sds, double[][] Directions, double[] Variances)
{
    /// <summary>Rough processor cycles for one multiplication.</summary>
    public double Work => (Sds.Length * (2 + (0.6 * Directions.Length))) + (20 * Directions.Length);

    public static Metric Diagonal(double[] sds) => new(sds, [], []);

    /// <summary>The covariance times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        for (int i = 0; i < Sds.Length; i++)
        {
            product[i] = Sds[i] * vector[i];
        }

        for (int k = 0; k < Directions.Length; k++)
        {
            Spans.AddScaled(product, (Variances[k] - 1) * Spans.Dot(Directions[k], product), Directions[k]);
        }

        for (int i = 0; i < Sds.Length; i++)
        {
            product[i] *= Sds[i];
        }
    }

    /// <summary>A normal draw whose precision is this covariance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawMomentum(RandomStream random, Span<double> momentum)
    {
        for (int i = 0; i < Sds.Length; i++)
        {
            momentum[i] = random.Normal();
        }

        for (int k = 0; k < Directions.Length; k++)
        {
            Spans.AddScaled(momentum, ((1 / Math.Sqrt(Variances[k])) - 1) * Spans.Dot(Directions[k], momentum), Directions[k]);
        }

        for (int i = 0; i < Sds.Length; i++)
        {
            momentum[i] /= Sds[i];
        }
    }
}
