using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// The Laplace approximation to some real unknowns given all others, on their unconstrained scales: damped Newton steps from a
/// fixed point, so a function of the others alone. With no unknowns it is just the density. Not thread-safe.
/// </summary>
internal sealed class ConditionalMode
{
    private const int MostSteps = 12, MostHalvings = 10;

    // Newton's method has converged when a further step would gain less log density than this.
    private const double NegligibleGain = 0.05;

    // A bounded unknown's parabola means little further off than this.
    private const double LongestBoundedStep = 3;

    // Narrower than this beside its value, an unknown would round onto its mode, where the density has no bound.
    private const double SmallestRelativeSd = 1e-13;

    // Where the density does not curve downwards, these multiples of the diagonal are added in turn.
    private static readonly double[] Dampings = [0, 0.1, 1, 10, 1000];

    private readonly int[] slots;
    private readonly UnconstrainingTransform[] transforms;
    private readonly Skyline shape;
    private readonly Derivatives derivatives;
    private readonly LogFullConditional conditional;
    private readonly bool hasBounds;
    private readonly double[] numbers, factor, jacobians, mode, sds, step, tried;

    public ConditionalMode(CompiledGraph model, ScanTarget target)
    {
        (slots, shape) = (target.Carried?.Slots ?? [], target.Carried?.Shape ?? new Skyline([]));
        transforms = Array.ConvertAll(slots, slot => UnconstrainingTransform.Of(model.Graph.UnknownAt(slot)!));
        hasBounds = Array.Exists(transforms, transform => !transform.IsIdentity);
        (derivatives, conditional) = (new Derivatives(model, slots, shape),
            new LogFullConditional(model, [target.Parameter.Slot, .. target.Partners.Select(partner => partner.Slot), .. slots]));
        (numbers, factor) = (new double[derivatives.Length], new double[shape.Length]);
        double[] NewRow() => new double[slots.Length];
        (Start, jacobians, mode, sds, step, tried) = (NewRow(), NewRow(), NewRow(), NewRow(), NewRow(), NewRow());
        double transforming = slots.Length * (hasBounds ? 150 : 20);
        WorkPerStep = 200 + conditional.Work + derivatives.Work + (2 * (target.Carried?.Multiplications ?? 0))
            + (8 * shape.Length) + transforming;
    }

    public int[] Slots => slots;

    /// <summary>Where Newton's method starts, on the unconstrained scales.</summary>
    public double[] Start { get; }

    /// <summary>Rough processor cycles for one Newton step.</summary>
    public double WorkPerStep { get; }

    /// <summary>The steps taken so far.</summary>
    public long Steps { get; private set; }

    /// <summary>Of the last approximation's precision.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>
    /// The exact one, with the carried unknowns on their unconstrained scales. It settles the stored operations.
    /// </summary>
    public double LogDensity(double[] values)
    {
        double sum = conditional.Total(values);
        for (int i = 0; i < slots.Length && hasBounds; i++)
        {
            sum += transforms[i].LogJacobian(values[slots[i]]);
        }

        return sum;
    }

    public void Settle(double[] values) => conditional.Settle(values);

    public void ReadFree(double[] values, double[] free)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            free[i] = transforms[i].ToFree(values[slots[i]]);
        }
    }

    /// <summary>
    /// Finds the approximation, and returns the log of its integral up to a constant; NaN if the steps did not converge. It
    /// overwrites the carried unknowns.
    /// </summary>
    public double Approximate(double[] values)
    {
        Start.CopyTo(mode, 0);
        (double height, LogDeterminant) = (DensityAt(mode, values), 0);
        Steps += slots.Length == 0 ? 1 : 0;
        for (int taken = 0; slots.Length > 0; taken++)
        {
            if (taken == MostSteps || !double.IsFinite(height) || NewtonStep(values) is not var (gain, wasDamped))
            {
                return double.NaN;
            }

            if (gain < NegligibleGain && !wasDamped)
            {
                Spans.AddScaled(mode, 1, step);
                return IsResolved() ? height + gain - (LogDeterminant / 2) : double.NaN;
            }

            height = Climb(values, height);
        }

        return height;
    }

    /// <summary>Turns unconstrained values into standard scores under the last approximation.</summary>
    public void ToScores(double[] free)
    {
        Spans.AddScaled(free, -1, mode);
        shape.MultiplyUpper(factor, free);
        for (int i = 0; i < free.Length; i++)
        {
            free[i] /= sds[i];
        }
    }

    /// <summary>Writes the values that have these standard scores, and returns their <see cref="LogDensity"/>.</summary>
    public double FromScores(double[] scores, double[] values)
    {
        for (int i = 0; i < scores.Length; i++)
        {
            tried[i] = scores[i] * sds[i];
        }

        shape.SolveUpper(factor, tried);
        Spans.AddScaled(tried, 1, mode);
        return DensityAt(tried, values);
    }

    private bool IsResolved()
    {
        for (int i = 0; i < slots.Length; i++)
        {
            if (sds[i] < SmallestRelativeSd * Math.Abs(mode[i]))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double DensityAt(double[] free, double[] values)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            values[slots[i]] = transforms[i].FromFree(free[i]);
        }

        return LogDensity(values);
    }

    /// <summary>Leaves the step in <see cref="step"/>, and returns the gain that it promises; null if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Gain, bool WasDamped)? NewtonStep(double[] values)
    {
        Steps++;
        derivatives.Evaluate(values, numbers);
        Span<double> gradient = numbers.AsSpan(0, slots.Length), curvature = numbers.AsSpan(slots.Length + 1);
        if (hasBounds)
        {
            Unconstrain(values, gradient, curvature);
        }

        foreach (double damping in Dampings)
        {
            curvature.CopyTo(factor);
            for (int i = 0; i < slots.Length && damping > 0; i++)
            {
                ref double diagonal = ref factor[shape.IndexOf(i, i)];
                diagonal = (1 + damping) * (Math.Abs(diagonal) + (1e-3 * gradient[i] * gradient[i]));
            }

            if (!double.IsNaN(LogDeterminant = shape.Factorise(factor)))
            {
                gradient.CopyTo(step);
                shape.Sds(factor, sds);
                shape.SolveLower(factor, step);
                for (int i = 0; i < step.Length; i++)
                {
                    step[i] *= sds[i] * sds[i];
                }

                shape.SolveUpper(factor, step);
                return (Spans.Dot(gradient, step) / 2, damping > 0);
            }
        }

        return null;
    }

    /// <summary>The chain rule, with the log Jacobian added.</summary>
    private void Unconstrain(double[] values, Span<double> gradient, Span<double> curvature)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            jacobians[i] = transforms[i].Jacobian(values[slots[i]]);
        }

        shape.Scale(curvature, jacobians);
        for (int i = 0; i < slots.Length; i++)
        {
            double bend = transforms[i].LogJacobianDerivative(values[slots[i]]);
            double width = transforms[i].Upper - transforms[i].Lower;
            curvature[shape.IndexOf(i, i)] += (2 * jacobians[i] / width) - (gradient[i] * jacobians[i] * bend);
            gradient[i] = (gradient[i] * jacobians[i]) + bend;
        }
    }

    /// <summary>
    /// Moves the mode along the step as far as that raises the density, and returns the density there; NaN if nowhere.
    /// </summary>
    private double Climb(double[] values, double height)
    {
        double length = 1;
        for (int i = 0; i < slots.Length && hasBounds; i++)
        {
            length = transforms[i].IsIdentity ? length : Math.Min(length, LongestBoundedStep / Math.Abs(step[i]));
        }

        for (int halvings = 0; halvings < MostHalvings; halvings++, length /= 2)
        {
            mode.CopyTo(tried, 0);
            Spans.AddScaled(tried, length, step);
            if (DensityAt(tried, values) is var higher && higher > height)
            {
                tried.CopyTo(mode, 0);
                return higher;
            }
        }

        return double.NaN;
    }
}
