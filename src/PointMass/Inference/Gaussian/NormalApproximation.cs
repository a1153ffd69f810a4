using System.Runtime.CompilerServices;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// The normal law whose log density has a given gradient and curvature at some origin. Points are offsets from that origin.
/// The curvature is a skyline matrix, so for a series everything takes linear time.
/// </summary>
internal sealed class NormalApproximation(Skyline shape, int size)
{
    /// <summary>As <see cref="Compilation.Derivatives"/> writes them. Factorising overwrites them.</summary>
    public double[] Numbers { get; } = new double[size + 1 + shape.Length];

    public Span<double> Gradient => Numbers.AsSpan(0, size);

    public Span<double> Curvature => Numbers.AsSpan(size + 1);

    /// <summary>Of each element given the later ones.</summary>
    public double[] Sds { get; } = new double[size];

    /// <summary>Of the precision; NaN if the curvature is not positive definite.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>The log of the law's integral over its peak's height.</summary>
    public double LogVolume => ((size * Math.Log(2 * Math.PI)) - LogDeterminant) / 2;

    /// <summary>How far its peak lies above its origin, in log density.</summary>
    public double Gain => Spans.Dot(Gradient, Gradient) / 2;

    /// <summary>Call once the numbers are written. The gradient's place then holds minus the origin's standard scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactorise()
    {
        if (double.IsNaN(LogDeterminant = shape.Factorise(Curvature)))
        {
            return false;
        }

        shape.Sds(Curvature, Sds);
        shape.SolveLower(Curvature, Gradient);
        for (int i = 0; i < size; i++)
        {
            Numbers[i] *= Sds[i];
        }

        return true;
    }

    /// <summary>Turns offsets into standard scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToScores(double[] point)
    {
        shape.MultiplyUpper(Curvature, point);
        for (int i = 0; i < size; i++)
        {
            point[i] = (point[i] / Sds[i]) - Numbers[i];
        }
    }

    /// <summary>Writes the offsets that have some standard scores. Scores of 0 give Newton's step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FromScores(double[] scores, double[] point)
    {
        for (int i = 0; i < size; i++)
        {
            point[i] = (scores[i] + Numbers[i]) * Sds[i];
        }

        shape.SolveUpper(Curvature, point);
    }
}
