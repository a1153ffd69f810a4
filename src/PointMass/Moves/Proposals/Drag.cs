using System.Runtime.CompilerServices;
using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>
/// Makes states follow the parameters, along the regression that warm-up found. A state is moved by the difference of its
/// offsets at the new and the old parameters, which is reversible and keeps volume; for a count, offsets are rounded.
/// </summary>
/// <param name="states">What follows.</param>
/// <param name="parameterCount">The number of parameters in the regression.</param>
/// <param name="layer">The number of the layer that is summed out, or -1.</param>
internal sealed class Drag(Unknown[] states, int parameterCount, int layer)
{
    private readonly int[] counts = [.. Enumerable.Range(0, states.Length).Where(i => states[i].IsInteger)];

    public int[] Slots { get; } = Array.ConvertAll(states, unknown => unknown.Slot);

    /// <summary>For each parameter, each state's slope on it; null where all are zero.</summary>
    public double[]?[] Slopes { get; } = new double[]?[parameterCount];

    /// <summary>For each parameter, its slope on the log of the width of a summed-out layer's cells. Zero for counts.</summary>
    public double[] ScaleSlopes { get; } = new double[parameterCount];

    /// <summary>The drag for a group of parameters, with a layer's states first if one is summed out.</summary>
    public static Drag Of(ModelStructure structure, ParameterGroup group, GridLayer? layer)
    {
        Unknown[] leading = layer?.Sites ?? [];
        Unknown[] states = group.Drags ? [.. leading.Concat(structure.Followers).DistinctBy(state => state.Slot)]
            : layer is null && structure.HasOnlyFreeEffects ? structure.FreeEffects
            : leading;
        return new Drag(states, structure.JointParameters.Length, Array.IndexOf(structure.Layers, layer));
    }

    public void Fit(PosteriorApproximation learned, bool scalesCells)
    {
        for (int p = 0; p < Slopes.Length; p++)
        {
            ScaleSlopes[p] = scalesCells ? learned.ScaleSlopes[(layer * Slopes.Length) + p] : 0;
            double[] slopes = learned.Slopes[p];
            Slopes[p] = slopes.Length == 0 ? null : Array.ConvertAll(Slots, slot => slopes[slot]);
        }
    }

    /// <summary>The factor on the width of those cells. It is bounded, since the regression means little far out.</summary>
    public double LatticeScale(ParameterBlock block, double[] free)
    {
        double logScale = 0;
        for (int p = 0; p < ScaleSlopes.Length; p++)
        {
            logScale += ScaleSlopes[p] * block.Deviation(p, free);
        }

        return Math.Exp(Math.Clamp(logScale, -2, 1));
    }

    /// <summary>
    /// Each state's offset with the block at <paramref name="free"/>, and the other parameters as it last read them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offsets(ParameterBlock block, double[] free, double[] offsets)
    {
        Array.Clear(offsets);
        for (int p = 0; p < Slopes.Length; p++)
        {
            if (Slopes[p] is { } slopes)
            {
                Spans.AddScaled(offsets, block.Deviation(p, free), slopes);
            }
        }

        foreach (int i in counts)
        {
            offsets[i] = Math.Round(offsets[i]);
        }
    }

    /// <summary>
    /// Writes the states of <paramref name="from"/>, moved from their old offsets to their new, into <paramref name="to"/>.
    /// Those before the <paramref name="first"/> are left out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double[] from, double[] oldOffsets, double[] newOffsets, double[] to, int first = 0)
    {
        for (int i = first; i < Slots.Length; i++)
        {
            to[Slots[i]] = from[Slots[i]] + (newOffsets[i] - oldOffsets[i]);
        }
    }
}
