using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Fits a <see cref="ScaleGrid"/> by Newton's method, cell after cell outwards from where the chain is. Second derivatives are
/// differences of the gradient, which passes through any stored operation.
/// </summary>
internal sealed class ScaleGridFitter : INewtonProblem
{
    private const int MostCellsEachWay = 60, MostNewtonSteps = 8;

    // The grid ends this far below its highest log mass.
    private const double Depth = 7;
    private const double DifferenceStep = 1e-4;

    private readonly int size;
    private readonly Unknown[] unknowns;
    private readonly DensityGradient density;
    private readonly double[] values;

    // The point last measured, with the scale last, and what was found there.
    private readonly double[] here, slopes;
    private double[] lastFactor = [], lastStep = [];
    private double height;

    private ScaleGridFitter(CompiledGraph model, Unknown[] unknowns)
    {
        (this.unknowns, size, values) = (unknowns, unknowns.Length - 1, model.Graph.NewValues());
        (here, slopes) = (new double[unknowns.Length], new double[unknowns.Length]);
        density = new DensityGradient(model, Array.ConvertAll(unknowns, unknown => unknown.Slot));
    }

    /// <summary>Null if it would be more than some work, or if the posterior has no peak about the chain's values.</summary>
    public static ScaleGrid? TryFit(CompiledGraph model, Unknown[] unknowns, double[] chainValues, double mostWork)
    {
        var fitter = new ScaleGridFitter(model, unknowns);
        double[] start =
            Array.ConvertAll(unknowns, unknown => UnconstrainingTransform.Of(unknown).ToFree(chainValues[unknown.Slot]));
        if (2 * MostCellsEachWay * unknowns.Length * fitter.density.Work > mostWork
            || fitter.Approximate(start[..^1], start[^1]) is not { } first)
        {
            return null;
        }

        var cells = new SortedList<int, ScaleCell> { [0] = first };
        foreach (int direction in new[] { 1, -1 })
        {
            for (int k = direction; Math.Abs(k) <= MostCellsEachWay; k += direction)
            {
                if (cells[k - direction].LogMass < cells.Values.Max(cell => cell.LogMass) - Depth
                    || fitter.Approximate(cells[k - direction].Mode, start[^1] + (k * ScaleGrid.CellWidth)) is not { } next)
                {
                    break;
                }

                cells[k] = next;
            }
        }

        return new ScaleGrid(unknowns) { Cells = new(start[^1] + (cells.Keys[0] * ScaleGrid.CellWidth), [.. cells.Values]) };
    }

    double INewtonProblem.HeightAt(double[] point)
    {
        point.CopyTo(here, 0);
        return height = Evaluate(here, slopes);
    }

    NewtonStep? INewtonProblem.FindStep(double[] step)
    {
        (lastStep = Solve(lastFactor = FactorOfPrecision(here, slopes), slopes)).CopyTo(step, 0);
        return Spans.Dot(step, slopes) / 2 is var gain && double.IsFinite(gain) ? new NewtonStep(height, gain) : null;
    }

    private ScaleCell? Approximate(double[] start, double scale)
    {
        double[] mode = [.. start];
        here[size] = scale;
        double peak = new Newton(size, MostNewtonSteps).Climb(this, mode);
        if (double.IsNaN(peak))
        {
            return null;
        }

        Spans.AddScaled(mode, 1, lastStep);
        return new ScaleCell(peak - Enumerable.Range(0, size).Sum(i => Math.Log(lastFactor[i * (size + 1)])), mode, lastFactor);
    }

    /// <summary>A direction of wrong curvature gets the size of that curvature, so that Newton's steps still climb.</summary>
    private double[] FactorOfPrecision(double[] point, double[] gradient)
    {
        double[] factor = new double[size * size], moved = new double[size + 1];
        for (int i = 0; i < size; i++)
        {
            double here = point[i];
            point[i] += DifferenceStep;
            Evaluate(point, moved);
            point[i] = here;
            for (int j = 0; j <= i; j++)
            {
                double rest =
                    ((gradient[j] - moved[j]) / DifferenceStep) - Spans.Dot(factor.AsSpan(i * size, j), factor.AsSpan(j * size));
                factor[(i * size) + j] = j == i ? Math.Sqrt(Math.Abs(rest)) : rest / factor[j * (size + 1)];
            }
        }

        return factor;
    }

    private double[] Solve(double[] factor, double[] right)
    {
        var solution = new double[size];
        for (int i = 0; i < size; i++)
        {
            solution[i] = (right[i] - Spans.Dot(factor.AsSpan(i * size, i), solution)) / factor[i * (size + 1)];
        }

        for (int i = size - 1; i >= 0; i--)
        {
            solution[i] /= factor[i * (size + 1)];
            Spans.AddScaled(solution, -solution[i], factor.AsSpan(i * size, i));
        }

        return solution;
    }

    /// <summary>The log density and its gradient on the unconstrained scales.</summary>
    private double Evaluate(double[] point, double[] gradient)
    {
        for (int i = 0; i < unknowns.Length; i++)
        {
            values[unknowns[i].Slot] = UnconstrainingTransform.Of(unknowns[i]).FromFree(point[i]);
        }

        double total = density.Evaluate(values, gradient);
        for (int i = 0; i < unknowns.Length; i++)
        {
            var (transform, value) = (UnconstrainingTransform.Of(unknowns[i]), values[unknowns[i].Slot]);
            gradient[i] = (gradient[i] * transform.Jacobian(value)) + transform.LogJacobianDerivative(value);
            total += transform.LogJacobian(value);
        }

        return total;
    }
}
