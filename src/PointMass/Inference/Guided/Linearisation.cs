using System.Runtime.CompilerServices;
using PointMass.Compilation;
using PointMass.Symbolic;

namespace PointMass.Inference;

/// <summary>Some expressions for every use of one form, evaluated about a path. Not thread-safe.</summary>
internal sealed class Linearisation
{
    private readonly Batch batch;
    private readonly int width;
    private readonly double[] results;

    private Linearisation(LaneForm form, Expr[] outputs, RoutineCache routines)
    {
        (batch, width) = (new Batch(form.Family, [.. form.Instances], routines, outputs), outputs.Length);
        results = new double[width * form.Instances.Count];
    }

    public double Work => batch.Work + results.Length;

    /// <summary>A state's mean and variance given those before it, and the mean's slope on each lane leaf.</summary>
    public static Linearisation OfDraws(LaneForm form, RoutineCache routines)
    {
        var draw = GuidedDraw.FromCall(form.Family.Template);
        var (centre, variance) = (draw.Centre, Expr.Square(draw.Slope) * draw.Moments.Variance);
        return new(form, [centre, draw.IsCount ? LinearGuide.OfCount(variance) : variance, .. Slopes(form, centre)], routines);
    }

    /// <summary>
    /// For each lane leaf, a factor's gradient and then its row of the curvature, up to the diagonal. For an observation with a
    /// mean they are those of Gauss and Newton, which exist beyond its support and never curve the wrong way.
    /// </summary>
    public static Linearisation OfWeights(LaneForm form, RoutineCache routines)
    {
        IEnumerable<Expr[]> rows;
        if (form.Family.Template.Arguments is [_, var residual, var variance])
        {
            var slopes = Slopes(form, residual);
            rows = slopes.Select((slope, i) =>
                Array.ConvertAll([-residual, .. slopes[..(i + 1)]], part => slope / variance * part));
        }
        else
        {
            rows = Slopes(form, form.Family.Template.Arguments[0])
                .Select((slope, i) => (Expr[])[slope, .. Slopes(form, -slope)[..(i + 1)]]);
        }

        return new(form, [.. rows.SelectMany(row => row)], routines);
    }

    /// <summary>The results for one use.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> At(int position) => results.AsSpan(position * width, width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double[] values)
    {
        for (int first = 0, count; first < batch.Instances.Length; first += count)
        {
            count = batch.Evaluate(values, first);
            for (int output = 0; output < width; output++)
            {
                var column = batch.Result(output, count);
                for (int i = 0; i < column.Length; i++)
                {
                    results[((first + i) * width) + output] = column[i];
                }
            }
        }
    }

    private static Expr[] Slopes(LaneForm form, Expr expr)
    {
        var gradient = expr.IsConstant ? [] : Derivative.Gradient(expr);
        return Array.ConvertAll(form.LaneLeaves, leaf => gradient.GetValueOrDefault(leaf) ?? 0);
    }
}
