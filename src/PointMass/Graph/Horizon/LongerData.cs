using PointMass.Data;

namespace PointMass.Graph;

/// <summary>
/// Data carried on for more steps: arrays grow along their time axes, and constants that count the times go up.
/// </summary>
/// <param name="past">The data of the fit.</param>
/// <param name="future">Values for the new times only. What it lacks is missing.</param>
/// <param name="time">Which axes grow.</param>
/// <param name="counts">The names on which the ends of loops over time depend.</param>
/// <param name="steps">How many times are added.</param>
internal sealed class LongerData(IDataSource past, IDataSource? future, TimeAxes time, ISet<string> counts, int steps)
    : IDataSource
{
    public IReadOnlyCollection<string> Names => past.Names;

    public DataArray? Find(string name) => past.Find(name) switch
    {
        null => null,
        var array when time.AxisOf(name) is >= 0 and int axis && axis < array.Dimensions.Length => Lengthen(array, axis),
        { Values: [var count] } array when counts.Contains(name) && time.IsLength(count) =>
            array with { Values = [count + steps] },
        var array => array,
    };

    private DataArray Lengthen(DataArray array, int axis)
    {
        int[] dimensions = [.. array.Dimensions];
        dimensions[axis] += steps;
        if (Shape.Count(dimensions) > Limits.Nodes)
        {
            throw new InputException($"{steps} more steps make '{array.Name}' too large: {Limits.NodesText}.");
        }

        int before = (int)Shape.Count(dimensions[..axis]), after = (int)Shape.Count(dimensions[(axis + 1)..]);
        var (given, givenSteps) = Future(array, axis, before * after);
        var values = new double[before * dimensions[axis] * after];
        Array.Fill(values, double.NaN);
        int old = before * array.Dimensions[axis];
        for (int slab = 0; slab < after; slab++)
        {
            var target = values.AsSpan(slab * before * dimensions[axis]);
            array.Values.AsSpan(slab * old, old).CopyTo(target);
            given.AsSpan(slab * before * givenSteps, before * Math.Min(steps, givenSteps)).CopyTo(target[old..]);
        }

        return new DataArray(array.Name, dimensions, values, $"{array.Source} and in the future data");
    }

    private (double[] Values, int Steps) Future(DataArray array, int axis, int perStep)
    {
        if (future?.Find(array.Name) is not { } given)
        {
            return ([], 0);
        }

        int[] expected = [.. array.Dimensions];
        expected[axis] = given.Values.Length / perStep;
        return Shape.Conform(expected, given.Dimensions)
            ? (given.Values, expected[axis])
            : throw new InputException(
                $"{given.Source}: '{array.Name}' is {Shape.Describe(given.Dimensions)}, which cannot continue "
                + $"{Shape.Describe(array.Dimensions)} along its subscript {axis + 1}.");
    }
}
