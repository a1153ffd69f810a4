using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Makes effects spread out from their means as the parameters move, as the homes of animals do when their range grows. The
/// factor is the exponential of a linear function of the step, so the step back undoes it.
/// </summary>
internal sealed class Stretch
{
    private int[] slots = [];
    private double[] centres = [], slopes = [];

    public int Count => slots.Length;

    /// <summary>It stretches only those effects that the data confine, and that are among the states of a drag.</summary>
    public void Fit(PosteriorApproximation learned, ModelStructure structure, Drag drag)
    {
        slopes = learned.StretchSlopes;
        slots = Spans.Dot(slopes, slopes) > 0 ? [.. learned.Confined(structure.FreeEffects).Intersect(drag.Slots)] : [];
        centres = Array.ConvertAll(slots, slot => learned.Means[slot]);
    }

    /// <summary>Moves the effects among some values, and returns the log Jacobian.</summary>
    /// <param name="block">The parameters.</param>
    /// <param name="from">Their free values before.</param>
    /// <param name="to">And after.</param>
    /// <param name="values">By slot.</param>
    public double Apply(ParameterBlock block, double[] from, double[] to, double[] values)
    {
        double logFactor = 0;
        for (int p = 0; p < slopes.Length; p++)
        {
            logFactor += slopes[p] * (block.Deviation(p, to) - block.Deviation(p, from));
        }

        double factor = Math.Exp(logFactor);
        for (int i = 0; i < slots.Length; i++)
        {
            values[slots[i]] = centres[i] + (factor * (values[slots[i]] - centres[i]));
        }

        return slots.Length * logFactor;
    }
}
