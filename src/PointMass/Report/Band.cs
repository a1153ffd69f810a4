namespace PointMass.Report;

/// <summary>The median of one value, and its central 50% and 95% intervals.</summary>
internal sealed record Band(double Lower95, double Lower50, double Median, double Upper50, double Upper95)
{
    /// <summary>Where the value lies if it has separate modes, which the central intervals would hide; else null.</summary>
    public DensityRegions? Modes { get; init; }

    /// <summary>Null if the summary has no quantiles.</summary>
    public static Band? Of(NodeSummary? node) =>
        node is null || double.IsNaN(node.Median)
            ? null
            : new(node.Lower95, node.Lower50, node.Median, node.Upper50, node.Upper95);

    /// <summary>Null if too many of the draws are not finite to ignore them.</summary>
    public static Band? Of(double[] draws)
    {
        double[] sorted = Sorted(draws);
        return sorted.Length <= draws.Length * 0.95 ? null : new(At(0.025), At(0.25), At(0.5), At(0.75), At(0.975));

        double At(double probability) => sorted[(int)(probability * sorted.Length)];
    }

    /// <summary>The finite draws, in ascending order.</summary>
    public static double[] Sorted(double[] draws)
    {
        double[] sorted = new double[draws.Length];
        int count = 0;
        foreach (double draw in draws)
        {
            sorted[count] = draw;
            count += double.IsFinite(draw) ? 1 : 0;
        }

        Array.Resize(ref sorted, count);
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>The band that takes in both.</summary>
    public Band Join(Band other) => new(
        Math.Min(Lower95, other.Lower95), Math.Min(Lower50, other.Lower50), double.NaN,
        Math.Max(Upper50, other.Upper50), Math.Max(Upper95, other.Upper95));
}
