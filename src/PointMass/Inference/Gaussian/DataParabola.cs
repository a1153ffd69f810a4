using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Inference;

/// <summary>
/// The normal likelihood that stands in for the other data of a <see cref="GaussianField"/>. It is a function of the states times
/// their <see cref="DataScales"/>. Immutable.
/// </summary>
/// <param name="Slopes">Of its log at zero, by place.</param>
/// <param name="Curvatures">By the field's pairs.</param>
internal sealed record DataParabola(double[] Slopes, double[] Curvatures)
{
    public static DataParabola Flat(GaussianField field) => new(new double[field.Slots.Length], new double[field.Pairs.Length]);
}

/// <summary>
/// Averages the data's parabolas at a chain's draws. Unlike the one at the mode, the average gives the posterior's own mean, and
/// is as wide as a heavy tail needs. Not thread-safe.
/// </summary>
internal sealed class ParabolaFitter
{
    private readonly GaussianField field;
    private readonly Derivatives derivatives;
    private readonly double[] numbers;

    public ParabolaFitter(CompiledGraph model, GaussianField field)
    {
        var indices = field.Pairs.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        int IndexOf(int a, int b) => indices[(Math.Max(a, b), Math.Min(a, b))];
        derivatives = new Derivatives(model, field.Slots, field.DataFactors, indices.Count, IndexOf, isConcave: true);
        (this.field, numbers) = (field, new double[derivatives.Length]);
    }

    /// <summary>An average that gives the parabola at some values a weight, unless that is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DataParabola With(DataParabola average, double[] values, double[] scales, double weight)
    {
        derivatives.Evaluate(values, numbers);
        var (slots, slopes, curvatures) = (field.Slots, numbers[..field.Slots.Length], numbers[(field.Slots.Length + 1)..]);
        for (int i = 0; i < curvatures.Length; i++)
        {
            var (row, column) = field.Pairs[i];
            slopes[row] += curvatures[i] * values[slots[column]];
            slopes[column] += row == column ? 0 : curvatures[i] * values[slots[row]];
            curvatures[i] = double.Lerp(average.Curvatures[i], curvatures[i] / (scales[row] * scales[column]), weight);
        }

        for (int i = 0; i < slopes.Length; i++)
        {
            slopes[i] = double.Lerp(average.Slopes[i], slopes[i] / scales[i], weight);
        }

        return double.IsFinite(Spans.Sum(slopes) + Spans.Sum(curvatures)) ? new(slopes, curvatures) : average;
    }
}
