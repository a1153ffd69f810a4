using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Fits the forecasts of an untied model. Its log density is flat in a tilt where the total's forecast is its mean, and flat in
/// that forecast where the tilt is what the readers say of the total. At that saddle point it is the Laplace approximation of the
/// true one, and errors of the forecasts count only to second order. Newton's method finds the point, and its derivatives by the
/// parameters give the slopes. Not thread-safe.
/// </summary>
internal sealed class SaddlePoint : INewtonProblem
{
    private const int MostSteps = 20;
    private const double DifferenceStep = 1e-5;

    // The forecasts are held within their ranges, so a total at the end of its range never quite gets there. The steps stop
    // once one gains less than this, in log density.
    private const double SmallGain = 0.02;

    // The second derivatives are taken again when a step leaves more than this share of the way.
    private const double SlowProgress = 0.25;

    private readonly LinearForecast forecast;
    private readonly int[] offsets;
    private readonly DensityGradient density;
    private double[] values = [];
    private Vector<double> gradient = CreateVector.Dense<double>(0);
    private LU<double>? curvature;
    private double lastDistance;

    public SaddlePoint(CompiledGraph model)
    {
        (forecast, offsets) = (model.Graph.Nodes.Ties!.Forecast, model.Graph.Nodes.Ties.Offsets);
        density = new DensityGradient(model, [.. offsets, .. forecast.Parameters]);
    }

    /// <summary>Makes the forecasts linear about some values, which it overwrites. If it fails, they stay as they were.</summary>
    public void Fit(double[] about)
    {
        var restore = Solve(about);
        if (!TrySetSlopes(-curvature!.Solve(Differences(forecast.Parameters))))
        {
            restore();
        }
    }

    /// <summary>
    /// What the log density at some values would gain if the forecasts were fitted there. Far from where they were, they can
    /// make it much too high. The values are overwritten, and the forecasts stay as they are.
    /// </summary>
    public double CorrectionAt(double[] point)
    {
        var unused = new double[offsets.Length + forecast.Parameters.Length];
        double asFitted = density.Evaluate(point, unused);
        var restore = Solve(point);
        double correction = density.Evaluate(point, unused) - asFitted;
        restore();
        return correction;
    }

    /// <summary>A saddle has no height to climb, so this is minus the distance that is left.</summary>
    public double HeightAt(double[] point)
    {
        for (int k = 0; k < point.Length; k++)
        {
            forecast.Fix(k, point[k]);
            point[k] = forecast.Coefficients[k][0];
        }

        gradient = Gradient();
        curvature ??= Differences(offsets).LU();
        return -Distance();
    }

    public NewtonStep? FindStep(double[] step)
    {
        if (!(Distance() < lastDistance - SmallGain))
        {
            return null;
        }

        curvature = Distance() > SlowProgress * lastDistance ? Differences(offsets).LU() : curvature!;
        (-curvature.Solve(gradient)).ToArray().CopyTo(step, 0);
        lastDistance = Distance();
        return new NewtonStep(-lastDistance, lastDistance);
    }

    /// <summary>Fixes the forecasts at the saddle point, and returns what puts them back.</summary>
    private Action Solve(double[] about)
    {
        values = about;
        double[][] before = Array.ConvertAll(forecast.Coefficients, own => own.ToArray());
        double[] point = Array.ConvertAll(forecast.Expressions, own => own.Evaluate(values));
        (curvature, lastDistance) = (null, double.PositiveInfinity);
        new Newton(point.Length, MostSteps).Climb(this, point);
        HeightAt(point);
        return () =>
        {
            for (int k = 0; k < before.Length; k++)
            {
                before[k].CopyTo(forecast.Coefficients[k], 0);
            }
        };
    }

    /// <summary>In log density, whatever the signs of the curvatures.</summary>
    private double Distance() => curvature!.Solve(gradient).PointwiseMultiply(gradient).L1Norm();

    private bool TrySetSlopes(Matrix<double> slopes)
    {
        foreach (var (k, j, slope) in slopes.EnumerateIndexed())
        {
            forecast.Coefficients[k][1 + j] = slope;
            forecast.Coefficients[k][0] -= slope * values[forecast.Parameters[j]];
        }

        return slopes.ForAll(double.IsFinite);
    }

    /// <summary>By the forecasts; NaN where the density is zero.</summary>
    private Vector<double> Gradient()
    {
        var all = new double[offsets.Length + forecast.Parameters.Length];
        bool isPossible = double.IsFinite(density.Evaluate(values, all));
        return CreateVector.Dense(offsets.Length, k => isPossible ? all[k] : double.NaN);
    }

    /// <summary>The derivative of the gradient by each of some slots, in columns.</summary>
    private Matrix<double> Differences(int[] slots) =>
        CreateMatrix.DenseOfColumnVectors(Array.ConvertAll(slots, Difference));

    private Vector<double> Difference(int slot)
    {
        double here = values[slot], step = DifferenceStep * (here == 0 ? 1 : Math.Abs(here));
        values[slot] += step;
        var moved = Gradient();
        values[slot] = here;
        return (moved - gradient) / step;
    }
}
