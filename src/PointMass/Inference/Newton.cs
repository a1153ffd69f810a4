using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>What a step of Newton's method promises.</summary>
/// <param name="Height">Where it starts.</param>
/// <param name="Gain">In height, if the function were its parabola.</param>
/// <param name="IsDamped">Whether the curvature had to be changed, so that a small gain is no sign of a peak.</param>
/// <param name="Share">Of the step, to try first.</param>
internal readonly record struct NewtonStep(double Height, double Gain, bool IsDamped = false, double Share = 1);

/// <summary>A function to climb. It brings its own derivatives and its own linear algebra.</summary>
internal interface INewtonProblem
{
    /// <summary>In log density. It may move the point back within its bounds.</summary>
    double HeightAt(double[] point);

    /// <summary>Writes the step from the point last measured; null if there is none.</summary>
    NewtonStep? FindStep(double[] step);
}

/// <summary>Newton's method, with each step halved until it gains. It allocates nothing. Not thread-safe.</summary>
internal sealed class Newton(int size, int mostSteps)
{
    private const int MostHalvings = 10;

    // It has converged when a further step would gain less than this.
    private const double NegligibleGain = 0.05;

    private readonly double[] step = new double[size], tried = new double[size];

    /// <summary>
    /// Moves a point to within one small step of a peak, and returns the peak's height; NaN if the steps did not converge.
    /// </summary>
    public double Climb(INewtonProblem problem, double[] point)
    {
        bool isPossible = double.IsFinite(problem.HeightAt(point));
        for (int taken = 0; isPossible && taken < mostSteps && problem.FindStep(step) is { } next; taken++)
        {
            if (next is { Gain: < NegligibleGain, IsDamped: false })
            {
                return next.Height + next.Gain;
            }

            isPossible = TryStep(problem, point, next);
        }

        return double.NaN;
    }

    private bool TryStep(INewtonProblem problem, double[] point, NewtonStep next)
    {
        for (int halvings = 0; halvings < MostHalvings; halvings++)
        {
            point.CopyTo(tried, 0);
            Spans.AddScaled(tried, Math.ScaleB(next.Share, -halvings), step);
            if (problem.HeightAt(tried) > next.Height)
            {
                tried.CopyTo(point, 0);
                return true;
            }
        }

        return false;
    }
}
