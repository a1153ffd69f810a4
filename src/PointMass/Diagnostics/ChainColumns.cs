using PointMass.Draws;

namespace PointMass.Diagnostics;

/// <summary>One column of the draws, a chain at a time.</summary>
internal static class ChainColumns
{
    public static double[][] Read(IDraws draws, int column)
    {
        var all = new double[draws.Chains * draws.DrawsPerChain];
        draws.Read(column, 1, all);
        return [.. all.Chunk(Math.Max(1, draws.DrawsPerChain))];
    }

    public static double Median(double[] draws)
    {
        double[] sorted = [.. draws];
        Array.Sort(sorted);
        return sorted[sorted.Length / 2];
    }

    public static double Sd(double[] draws) =>
        Math.Sqrt(Moments.Centre(draws, Moments.Mean(draws), new double[draws.Length]) / draws.Length);
}
