using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Finds the directions in which a nearly normal density is far wider or narrower than its coordinates' conditional scales, by
/// Lanczos's method on differences of its gradient. Draws blur them unless they far outnumber the coordinates.
/// </summary>
internal static class CurvatureProbe
{
    // A difference is taken over this many conditional sds. A direction counts if its curvature is off by this factor.
    private const double Reach = 1e-4, LeastRatio = 2.5;

    /// <summary>Orthonormal, in the scaled coordinates. Null if the density has no gradient there.</summary>
    /// <param name="density">The density.</param>
    /// <param name="centre">A point near its mode.</param>
    /// <param name="sds">The scale of each coordinate.</param>
    /// <param name="steps">The gradients to spend, which are no more than the coordinates.</param>
    public static double[][]? Directions(ISmoothDensity density, double[] centre, double[] sds, int steps) =>
        Spectrum(density, centre, sds, steps) is var (curvatures, directions)
            ? [.. directions.Where((_, k) => curvatures[k] is < 1 / LeastRatio or > LeastRatio)]
            : null;

    /// <summary>As <see cref="Directions"/>, but one for each step, with the curvature along it.</summary>
    public static (double[] Curvatures, double[][] Directions)? Spectrum(
        ISmoothDensity density, double[] centre, double[] sds, int steps)
    {
        var (atCentre, random) = (new double[centre.Length], new RandomStream(0));
        var (basis, projected) = (new double[steps][], new double[steps][]);
        double[] next = Array.ConvertAll(centre, _ => random.Normal());
        double total = density.Evaluate(centre, atCentre);
        for (int step = 0; step < steps; step++)
        {
            Spans.AddScaled(basis[step] = new double[centre.Length], 1 / Math.Sqrt(Spans.Dot(next, next)), next);
            double[] shift = [.. basis[step]], point = [.. centre];
            Spans.Multiply(shift, sds);
            Spans.AddScaled(point, -Reach, shift);
            total += density.Evaluate(point, next);

            // The curvature times the newest direction, less its parts along all of them.
            Spans.AddScaled(next, -1, atCentre);
            Spans.Multiply(next, sds);
            projected[step] = new double[steps];
            for (int pass = 0; pass < 2; pass++)
            {
                for (int earlier = step; earlier >= 0; earlier--)
                {
                    double part = Spans.Dot(basis[earlier], next);
                    Spans.AddScaled(next, -part, basis[earlier]);
                    projected[earlier][step] = projected[step][earlier] += part / Reach;
                }
            }

            if (!double.IsFinite(total + projected[step][step]))
            {
                return null;
            }
        }

        var (curvatures, combinations) = SymmetricEigen.Of(projected);
        return (curvatures, [.. combinations.Select(weights =>
        {
            var direction = new double[centre.Length];
            foreach (var (weight, unit) in weights.Zip(basis))
            {
                Spans.AddScaled(direction, weight, unit);
            }

            return direction;
        })]);
    }
}
