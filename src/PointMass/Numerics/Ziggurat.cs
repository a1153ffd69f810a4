namespace PointMass.Numerics;

/// <summary>
/// The 256 layers of equal area that cover exp(-x²/2) and exp(-x) (Marsaglia and Tsang 2000). Layer i is Edges[i] wide
/// and lies between Heights[i] and Heights[i + 1]. Layer 0 is the base, widened to stand for the tail as well.
/// </summary>
internal static class Ziggurat
{
    /// <summary>Where the tails start: the values at which the top layer closes at height 1.</summary>
    public const double NormalTail = 3.654152885361009, ExponentialTail = 7.69711747013105;

    private const int Layers = 256;
    private const double NormalArea = 4.928673233974655e-3, ExponentialArea = 3.949659822581557e-3;

    public static readonly double[] NormalHeights = new double[Layers + 1], ExponentialHeights = new double[Layers + 1];
    public static readonly double[] NormalEdges = Stack(NormalHeights, normal: true);
    public static readonly double[] ExponentialEdges = Stack(ExponentialHeights, normal: false);

    private static double[] Stack(double[] heights, bool normal)
    {
        var edges = new double[Layers + 1];
        double area = normal ? NormalArea : ExponentialArea;
        edges[1] = normal ? NormalTail : ExponentialTail;
        heights[1] = Math.Exp(normal ? -0.5 * NormalTail * NormalTail : -ExponentialTail);
        edges[0] = area / heights[1];
        for (int i = 2; i < Layers; i++)
        {
            heights[i] = heights[i - 1] + area / edges[i - 1];
            edges[i] = normal ? Math.Sqrt(-2 * Math.Log(heights[i])) : -Math.Log(heights[i]);
        }

        heights[Layers] = 1;
        return edges;
    }
}
