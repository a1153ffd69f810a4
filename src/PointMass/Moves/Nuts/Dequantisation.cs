using PointMass.Compilation;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Takes counts to real numbers and back. A count gets a fraction from a law close to the relaxed density within its cell:
/// exponential, tilted by the gradient at the whole numbers. Each way returns the log ratio of the exact density, times that of
/// the fractions, to the relaxed density. Not thread-safe.
/// </summary>
/// <param name="model">The posterior itself.</param>
/// <param name="counts">The relaxed density of the counts alone, each its own coordinate.</param>
internal sealed class Dequantisation(CompiledGraph model, SmoothTarget counts)
{
    // Beyond this gradient, the law of a fraction would only pile up at the end of its cell.
    private const double SteepestTilt = 8;

    private readonly LogFullConditional exact = new(model, counts.Slots);
    private readonly double[] point = new double[counts.Dimension], gradient = new double[counts.Dimension];
    private readonly double[] fractions = new double[counts.Dimension];

    public int Count => point.Length;

    /// <summary>Rough processor cycles for both ways.</summary>
    public double Work => (4 * counts.Work) + (2 * exact.Work) + (250 * Count);

    public double AddFractions(double[] values, RandomStream random)
    {
        counts.Enter(values, point);
        counts.Evaluate(point, gradient);
        for (int i = 0; i < point.Length; i++)
        {
            double tilt = Tilt(gradient[i]);
            point[i] += fractions[i] = (Math.Log(1 + (random.Uniform() * (Math.Exp(tilt) - 1))) / tilt) - 0.5;
        }

        return exact.Total(values) + LogDensityOfFractions() - counts.Evaluate(point, gradient);
    }

    public double RemoveFractions(double[] values)
    {
        counts.Enter(values, point);
        double relaxed = counts.Evaluate(point, gradient);
        for (int i = 0; i < point.Length; i++)
        {
            // Adding zero turns a negative zero into a plain one.
            (fractions[i], point[i]) = (point[i] - Math.Round(point[i]), Math.Round(point[i]) + 0.0);
        }

        counts.Evaluate(point, gradient);
        return exact.Total(values) + LogDensityOfFractions() - relaxed;
    }

    /// <summary>Never 0, so that the formulas need no special case.</summary>
    private static double Tilt(double derivative) =>
        Math.Abs(derivative) > 1e-4 ? Math.Clamp(derivative, -SteepestTilt, SteepestTilt) : 1e-4;

    private double LogDensityOfFractions()
    {
        double sum = 0;
        for (int i = 0; i < fractions.Length; i++)
        {
            double tilt = Tilt(gradient[i]);
            sum += (tilt * (fractions[i] + 0.5)) + Math.Log(tilt / (Math.Exp(tilt) - 1));
        }

        return sum;
    }
}
