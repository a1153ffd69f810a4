using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Fits the forecasts of an untied model. Its log density is flat in a tilt where the total's forecast is its mean, and flat in
/// that forecast where the tilt is what the readers say of the total. At that saddle point it is the Laplace approximation of the
/// true one, and errors of the forecasts count only to second order. Newton's method finds the point, and its derivatives by the
/// parameters give the slopes. Not thread-safe.
/// </summary>
internal sealed class SaddlePoint
{
    private const int MostSteps = 20, MostHalvings = 5;
    private const double DifferenceStep = 1e-5;

    // In log density.
    private const double SmallGain = 0.02;

    // The second derivatives are taken again when a step leaves more than this share of the way.
    private const double SlowProgress = 0.25;

    private readonly LinearForecast forecast;
    private readonly int[] offsets;
    private readonly DensityGradient density;
    private double[] values = [];

    public SaddlePoint(CompiledGraph model)
    {
        (forecast, offsets) = (model.Graph.Nodes.Ties!.Forecast, model.Graph.Nodes.Ties.Offsets);
        density = new DensityGradient(model, [.. offsets, .. forecast.Parameters]);
    }

    /// <summary>Makes the forecasts linear about some values, which it overwrites. If it fails, they stay as they were.</summary>
    public void Fit(double[] about)
    {
        values = about;
        double[][] before = Array.ConvertAll(forecast.Coefficients, own => own.ToArray());
        var point = CreateVector.Dense(offsets.Length, k => forecast.Expressions[k].Evaluate(values));
        if (!TrySolve(point))
        {
            for (int k = 0; k < before.Length; k++)
            {
                before[k].CopyTo(forecast.Coefficients[k], 0);
            }
        }
    }

    /// <summary>In log density, whatever the signs of the curvatures.</summary>
    private static double Distance(LU<double> curvature, Vector<double> gradient) =>
        curvature.Solve(gradient).PointwiseMultiply(gradient).L1Norm();

    private bool TrySolve(Vector<double> point)
    {
        var gradient = GradientAt(point);
        var curvature = Differences(offsets, gradient).LU();
        for (int steps = 0; steps < MostSteps; steps++)
        {
            var (step, distance) = (curvature.Solve(gradient), Distance(curvature, gradient));
            if (!(distance > SmallGain))
            {
                break;
            }

            double left = Distance(curvature, gradient = GradientAt(point - step));
            for (int halvings = 0; halvings < MostHalvings && !(left < distance); halvings++)
            {
                left = Distance(curvature, gradient = GradientAt(point - (step /= 2)));
            }

            // The forecasts are held within their ranges, so a total at the end of its range never quite gets there.
            point = CreateVector.Dense(offsets.Length, k => forecast.Coefficients[k][0]);
            if (!(left < distance - SmallGain))
            {
                break;
            }

            curvature = left > SlowProgress * distance ? Differences(offsets, gradient).LU() : curvature;
        }

        return TrySetSlopes(-curvature.Solve(Differences(forecast.Parameters, gradient)));
    }

    private bool TrySetSlopes(Matrix<double> slopes)
    {
        foreach (var (k, j, slope) in slopes.EnumerateIndexed())
        {
            forecast.Coefficients[k][1 + j] = slope;
            forecast.Coefficients[k][0] -= slope * values[forecast.Parameters[j]];
        }

        return slopes.ForAll(double.IsFinite);
    }

    private Vector<double> GradientAt(Vector<double> point)
    {
        for (int k = 0; k < point.Count; k++)
        {
            forecast.Fix(k, point[k]);
        }

        return Gradient();
    }

    /// <summary>By the forecasts; NaN where the density is zero.</summary>
    private Vector<double> Gradient()
    {
        var gradient = new double[offsets.Length + forecast.Parameters.Length];
        bool isPossible = double.IsFinite(density.Evaluate(values, gradient));
        return CreateVector.Dense(offsets.Length, k => isPossible ? gradient[k] : double.NaN);
    }

    /// <summary>The derivative of the gradient by each of some slots, in columns.</summary>
    private Matrix<double> Differences(int[] slots, Vector<double> gradient) =>
        CreateMatrix.DenseOfColumnVectors(Array.ConvertAll(slots, slot => Difference(slot, gradient)));

    private Vector<double> Difference(int slot, Vector<double> gradient)
    {
        double here = values[slot], step = DifferenceStep * (here == 0 ? 1 : Math.Abs(here));
        values[slot] += step;
        var moved = Gradient();
        values[slot] = here;
        return (moved - gradient) / step;
    }
}
