using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>Says of each element of a forecast how many steps past the data it lies, and at what time.</summary>
/// <param name="model">The model.</param>
/// <param name="fitted">The graph of the fit.</param>
/// <param name="time">Its time axes.</param>
/// <param name="data">Its data.</param>
internal sealed class StepLabels(ModelSyntax model, NodeGraph fitted, TimeAxes time, IDataSource data)
{
    private readonly ElementLabels labels = new AxisInference(model, fitted, data).Infer(time);

    /// <summary>The last time of the data, if they give it.</summary>
    public string? LastTime => time.Times?.At(time.End - 1);

    /// <summary>A sentence on which axis was carried on.</summary>
    public string Description => time.Last is not { } last ? ""
        : $"Time is the loop over {last.Loop.Counter}, along subscript {last.Axis + 1} of {last.Name}, which ends at {time.End}"
            + (LastTime is null ? "." : $" ({LastTime}).");

    /// <summary>For an element of the longer graph: its step, its time, and the labels of its other subscripts.</summary>
    public (int Step, string? Time, string? Label) Of(Variable variable, int[] subscripts)
    {
        int[] before = fitted.Find(variable.Name)?.Dimensions ?? variable.Dimensions;
        int grown = subscripts.Zip(before, (subscript, extent) => subscript - extent).Append(1).Max();
        int axis = time.AxisOf(variable.Name);
        var (at, label) = labels.Of(variable.Name, subscripts, axis);
        if (axis < 0 || axis >= subscripts.Length)
        {
            return (grown, null, label);
        }

        // An array that shares only a loop with the data has their times, unless it is much shorter.
        PlacedLabels? placed = labels.AxisOf(variable.Name, axis);
        at ??= placed is null && before[axis] >= time.End - 1 ? time.Times?.At(subscripts[axis] - 1) : null;
        return (Math.Max(grown, subscripts[axis] - (placed?.Offset ?? 0) - time.End), at, label);
    }
}
