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

    /// <summary>For a factor, what its values 1, 2, ... stand for; otherwise null.</summary>
    public AxisLabels? Levels { get; init; }

    /// <summary>The array with other places along one axis.</summary>
    /// <param name="axis">The axis, counted from 0.</param>
    /// <param name="places">For each new place, the old one that fills it, or -1 to leave it missing.</param>
    /// <param name="labels">What the new places stand for.</param>
    public DataArray Take(int axis, int[] places, AxisLabels? labels)
    {
        int inner = Dimensions[..axis].Aggregate(1, (product, extent) => product * extent);
        int outer = Dimensions[(axis + 1)..].Aggregate(1, (product, extent) => product * extent);
        Sheet.RequireWithinLimit((long)inner * places.Length * outer, Source);
        var values = new double[inner * places.Length * outer];
        Array.Fill(values, double.NaN);
        for (int slab = 0; slab < outer; slab++)
        {
            for (int place = 0; place < places.Length; place++)
            {
                if (places[place] >= 0)
                {
                    int from = ((slab * Dimensions[axis]) + places[place]) * inner;
                    Array.Copy(Values, from, values, ((slab * places.Length) + place) * inner, inner);
                }
            }
        }

        int[] dimensions = [.. Dimensions];
        dimensions[axis] = places.Length;
        return this with
        {
            Dimensions = dimensions,
            Values = values,
            LabelsOf = other => other == axis ? labels : LabelsOf(other),
        };
    }

    /// <summary>The labels of an axis, if it has one for each place.</summary>
    public AxisLabels? WholeLabelsOf(int axis) =>
        axis < Dimensions.Length && LabelsOf(axis) is { } labels && labels.Count == Dimensions[axis] ? labels : null;
}
