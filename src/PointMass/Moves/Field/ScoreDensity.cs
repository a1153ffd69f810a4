using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Inference;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// The exact full conditional of a field and of some other unknowns, as a density of the field's standard scores and then of the
/// others' free values. Not thread-safe.
/// </summary>
internal sealed class ScoreDensity(CompiledGraph model, int[] states, Unknown[] others) : ISmoothDensity
{
    private readonly UnconstrainingTransform[] scales = Array.ConvertAll(others, UnconstrainingTransform.Of);
    private FieldApproximation law = null!;
    private double[] values = [];

    public DensityGradient Exact { get; } = new(model, [.. states, .. others.Select(other => other.Slot)]);

    public int Dimension => states.Length + others.Length;

    /// <summary>The others' derivatives at the last point that had any.</summary>
    public double[] LastSlopes { get; } = new double[others.Length];

    /// <summary>Completes a point that has the scores. From now on each evaluation overwrites the chain's values.</summary>
    public void Enter(FieldApproximation approximation, double[] chainValues, double[] point)
    {
        (law, values) = (approximation, chainValues);
        for (int i = 0; i < others.Length; i++)
        {
            point[states.Length + i] = scales[i].ToFree(values[others[i].Slot]);
        }
    }

    /// <summary>Sets the unknowns, but not the stored operations. Returns the others' log Jacobian.</summary>
    public double MoveTo(double[] point)
    {
        law.FromScores(point, values);
        double logJacobian = 0;
        for (int i = 0; i < others.Length; i++)
        {
            logJacobian += scales[i].LogJacobian(values[others[i].Slot] = scales[i].FromFree(point[states.Length + i]));
        }

        return logJacobian;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(double[] point, double[] gradient)
    {
        double logDensity = Arithmetic.Possible(MoveTo(point) + Exact.Evaluate(values, gradient));
        law.PullBack(gradient.AsSpan(0, states.Length));
        for (int i = 0; i < others.Length; i++)
        {
            ref double slope = ref gradient[states.Length + i];
            slope =
                (slope * scales[i].Jacobian(values[others[i].Slot])) + scales[i].LogJacobianDerivative(values[others[i].Slot]);
            LastSlopes[i] = double.IsFinite(logDensity + slope) ? slope : LastSlopes[i];
        }

        return logDensity;
    }
}
