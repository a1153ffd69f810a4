namespace PointMass.Data;

/// <summary>The labels along one axis of a variable.</summary>
/// <param name="Labels">Those of some data.</param>
/// <param name="Offset">How many places come before the first label, as one does where <c>x[t + 1]</c> is time t.</param>
internal sealed record PlacedLabels(AxisLabels Labels, int Offset)
{
    /// <summary>The text for a subscript, counted from 1.</summary>
    public string? At(int subscript) => Labels.At(subscript - 1 - Offset);
}

/// <summary>What the subscripts of a model's variables stand for, as far as its data say.</summary>
/// <param name="Variables">For each variable that has any labels, those of each axis.</param>
internal sealed record ElementLabels(IReadOnlyDictionary<string, PlacedLabels?[]> Variables)
{
    public static ElementLabels None { get; } = new(new Dictionary<string, PlacedLabels?[]>());

    public PlacedLabels? AxisOf(string variable, int axis) =>
        Variables.TryGetValue(variable, out var axes) && axis >= 0 && axis < axes.Length ? axes[axis] : null;

    /// <summary>An element's time, and what its other subscripts stand for.</summary>
    /// <param name="variable">Its variable.</param>
    /// <param name="subscripts">Its subscripts, counted from 1.</param>
    /// <param name="timeAxis">The axis that gives the time; the first with times when null.</param>
    public (string? Time, string? Label) Of(string variable, int[] subscripts, int? timeAxis = null)
    {
        string? time = null, label = null;
        for (int axis = 0; axis < subscripts.Length; axis++)
        {
            if (AxisOf(variable, axis) is not { } placed || placed.At(subscripts[axis]) is not { } text)
            {
                continue;
            }

            // A label is one line of a table.
            text = text.ReplaceLineEndings(" ");
            if (placed.Labels.IsTime && axis == (timeAxis ??= axis))
            {
                time = text;
            }
            else
            {
                label = label is null ? text : $"{label}, {text}";
            }
        }

        return (time, label);
    }
}
