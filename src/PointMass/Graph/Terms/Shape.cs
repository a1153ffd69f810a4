namespace PointMass.Graph;

/// <summary>Comparisons and descriptions of the extents of arrays.</summary>
internal static class Shape
{
    /// <summary>Without its extents of 1, which BUGS ignores when it compares shapes.</summary>
    public static int[] Squeeze(int[] dimensions) => Array.FindAll(dimensions, extent => extent != 1);

    public static bool Conform(int[] a, int[] b) => a.AsSpan().SequenceEqual(b) || Squeeze(a).AsSpan().SequenceEqual(Squeeze(b));

    /// <summary>The number of elements, as a double because it may be far beyond any limit.</summary>
    public static double Count(int[] dimensions)
    {
        double count = 1;
        foreach (int extent in dimensions)
        {
            count *= extent;
        }

        return count;
    }

    public static string Describe(int[] dimensions) => dimensions switch
    {
        [] or [1] => "one number",
        [var length] => $"a vector of {length}",
        [_, _] => $"a {string.Join(" x ", dimensions)} matrix",
        _ => $"a {string.Join(" x ", dimensions)} array",
    };
}
