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
    private readonly double[] stretches = Array.ConvertAll(Variances, variance => variance - 1);
    private readonly double[] stretchesOfMomentum = Array.ConvertAll(Variances, variance => (1 / Math.Sqrt(variance)) - 1);

    /// <summary>Rough processor cycles for one multiplication.</summary>
    public double Work => Sds.Length + (Directions.Length * WorkOfDirection(Sds.Length));

    public static double WorkOfDirection(int dimension) => 12 + (0.35 * dimension);

    public static Metric Diagonal(double[] sds) => new(sds, [], []);

    /// <summary>The covariance times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        product = product[..Sds.Length];
        vector[..Sds.Length].CopyTo(product);
        Spans.Multiply(product, Sds);
        Projections.Add(product, Directions, stretches);
        Spans.Multiply(product, Sds);
    }

    /// <summary>A normal draw whose precision is this covariance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawMomentum(RandomStream random, Span<double> momentum)
    {
        for (int i = 0; i < Sds.Length; i++)
        {
            momentum[i] = random.Normal();
        }

        Projections.Add(momentum[..Sds.Length], Directions, stretchesOfMomentum);
        for (int i = 0; i < Sds.Length; i++)
        {
            momentum[i] /= Sds[i];
        }
    }
}
