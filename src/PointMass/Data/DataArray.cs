namespace PointMass.Data;

/// <summary>A named array of numbers, column-major, with NaN for a missing value.</summary>
/// <param name="Name">The name that the model knows it by.</param>
/// <param name="Dimensions">Its extents; empty for a scalar.</param>
/// <param name="Values">Its elements, the first index changing fastest.</param>
/// <param name="Source">Where it came from, for messages: a file's name, or an option.</param>
internal sealed record DataArray(string Name, int[] Dimensions, double[] Values, string Source)
{
    /// <summary>The times or labels along an axis, counted from 0, or null. They are worked out only when asked for.</summary>
    public Func<int, AxisLabels?> LabelsOf { get; init; } = _ => null;
}
