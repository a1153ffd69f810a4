using PointMass.Graph;

namespace PointMass.Moves;

/// <summary>What warm-up has learned of the posterior's shape. It steers proposals only. States are indexed by slot.</summary>
/// <param name="Means">Of each unknown.</param>
/// <param name="Sds">Its standard deviation, never 0.</param>
/// <param name="ConditionalSds">Its standard deviation given everything else.</param>
/// <param name="Lows">The low end of the range to cover.</param>
/// <param name="Highs">The high end.</param>
/// <param name="Unexplained">The share of its spread that is left when the parameters are known.</param>
/// <param name="Parameters">The joint parameters, on their free scales.</param>
/// <param name="NearBounds">The same on <see cref="ParameterFit.NearBounds">other scales</see>.</param>
/// <param name="ScaleSlopes">For each layer and each of them, the slope on it of the log of the layer's dispersion.</param>
/// <param name="Slopes">For each of them, every state's slope on it; empty where all are zero.</param>
/// <param name="StretchSlopes">For each of them, the slope on it of the log of the confined effects' dispersion.</param>
internal sealed record PosteriorApproximation(
    double[] Means, double[] Sds, double[] ConditionalSds, double[] Lows, double[] Highs, double[] Unexplained,
    ParameterFit Parameters, ParameterFit NearBounds, double[] ScaleSlopes, double[][] Slopes, double[] StretchSlopes)
{
    // An unknown whose sd is this share of its range, or more, fills the range as a uniform law would.
    private const double SdOfFlat = 0.2;

    public bool FillsItsRange(Unknown unknown) => Sds[unknown.Slot] > SdOfFlat * (unknown.Upper - unknown.Lower);

    /// <summary>The slots of those unknowns that the data confine to a part of their range.</summary>
    public int[] Confined(Unknown[] unknowns) => [.. unknowns.Where(own => !FillsItsRange(own)).Select(own => own.Slot)];

    /// <summary>The range that some states cover between them, less the margin that a state with two distant modes has.</summary>
    public (double Low, double High) RangeOf(int[] slots)
    {
        double margin = 4 * Quantile(Sds, slots, 0.5);
        return (Quantile(Means, slots, 0) - margin, Quantile(Means, slots, 1) + margin);
    }

    public static double Quantile(double[] bySlot, int[] slots, double probability)
    {
        double[] sorted = Array.ConvertAll(slots, slot => bySlot[slot]);
        Array.Sort(sorted);
        return sorted[(int)(probability * (sorted.Length - 1))];
    }
}
