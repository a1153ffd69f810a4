using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Moves;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Adaptation;

/// <summary>
/// Finds how the states follow each parameter from the posterior's curvature at its mean, with counts taken as real numbers.
/// A regression on warm-up draws gives the same slopes with noise, and when hundreds of tightly held states are dragged
/// with no lattice to absorb it, that noise alone has every proposal refused.
/// </summary>
internal sealed class SlopeSolver
{
    private const int MostIterations = 150;

    // Curvature is the change in gradient over this many standard deviations.
    private const double Nudge = 0.01;

    private readonly ModelStructure structure;
    private readonly Unknown[] states;
    private readonly DensityGradient gradient;
    private readonly OperationProgram everything;
    private readonly double[] atMean, nudged, units;
    private double[] point = [];

    public SlopeSolver(ModelStructure structure)
    {
        (this.structure, states) = (structure, [.. structure.Followers]);
        gradient = new DensityGradient(structure.Model, Array.ConvertAll(states, state => state.Slot));
        everything = new OperationProgram(structure.Graph.Stored, structure.Graph.Stored.All, structure.Model.Routines);
        (atMean, nudged, units) = (new double[states.Length], new double[states.Length], new double[states.Length]);
    }

    /// <summary>One series alone is summed out by the collapsed move, which forgives rough slopes.</summary>
    public static bool Applies(ModelStructure structure) =>
        structure.Layers.Length > 1 && structure.Followers.Any();

    /// <summary>Replaces the approximation's slopes, except where the posterior does not curve downwards at its mean.</summary>
    public void Refine(PosteriorApproximation approximation, double[] values)
    {
        point = [.. values];
        foreach (var unknown in structure.Followers.Concat(structure.Parameters))
        {
            point[unknown.Slot] = approximation.Means[unknown.Slot];
        }

        // A count that hardly varies stays where it is.
        for (int i = 0; i < states.Length; i++)
        {
            units[i] =
                states[i].IsInteger && approximation.Sds[states[i].Slot] < 1 ? 0 : approximation.ConditionalSds[states[i].Slot];
        }

        everything.Run(point);
        gradient.Evaluate(point, atMean);
        foreach (int p in structure.Groups.Where(block => block.Drags)
            .SelectMany(block => Enumerable.Range(block.First, block.Size)))
        {
            var parameter = structure.JointParameters[p];
            double mean = point[parameter.Slot];
            double step = Nudge * Math.Sqrt(approximation.Parameters.CovarianceOf(p, p));
            point[parameter.Slot] =
                UnconstrainingTransform.Of(parameter).FromFree(UnconstrainingTransform.Of(parameter).ToFree(mean) + step);
            everything.Run(point);
            double[] pull = ChangeInGradient(point, step);
            point[parameter.Slot] = mean;
            everything.Run(point);
            if (Solve(pull) is { } slopes)
            {
                approximation.Slopes[p] = new double[point.Length];
                for (int i = 0; i < states.Length; i++)
                {
                    approximation.Slopes[p][states[i].Slot] = slopes[i] * units[i];
                }
            }
        }
    }

    /// <summary>
    /// Conjugate gradients for minus the Hessian times x = <paramref name="residual"/>, in each state's own unit.
    /// </summary>
    private double[]? Solve(double[] residual)
    {
        double[] solution = new double[residual.Length], direction = [.. residual];
        double start = Spans.Dot(residual, residual), size = start;
        for (int iteration = 0; iteration < MostIterations && size > 1e-7 * start; iteration++)
        {
            double step = Nudge / direction.Max(Math.Abs);
            double[] moved = [.. point];
            for (int i = 0; i < states.Length; i++)
            {
                moved[states[i].Slot] += step * direction[i] * units[i];
            }

            double[] change = ChangeInGradient(moved, step);
            double length = -size / Spans.Dot(direction, change);
            if (!(length is > 0 and < double.PositiveInfinity))
            {
                return null;
            }

            Spans.AddScaled(solution, length, direction);
            Spans.AddScaled(residual, length, change);
            double[] next = [.. residual];
            double nextSize = Spans.Dot(residual, residual);
            Spans.AddScaled(next, nextSize / size, direction);
            (direction, size) = (next, nextSize);
        }

        return double.IsFinite(size) ? solution : null;
    }

    private double[] ChangeInGradient(double[] moved, double step)
    {
        gradient.Evaluate(moved, nudged);
        var change = new double[states.Length];
        for (int i = 0; i < change.Length; i++)
        {
            change[i] = units[i] == 0 ? 0 : (nudged[i] - atMean[i]) / step * units[i];
        }

        return change;
    }
}
