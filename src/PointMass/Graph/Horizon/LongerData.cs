using PointMass.Data;
using PointMass.Language;

namespace PointMass.Graph;

/// <summary>
/// Data carried on for more steps: arrays grow along their time axes, and constants that count the times go up.
/// </summary>
/// <param name="past">The data of the fit.</param>
/// <param name="future">Values for the new times. What it lacks is missing.</param>
/// <param name="time">Which axes grow.</param>
/// <param name="counts">The names on which the ends of loops over time depend.</param>
/// <param name="steps">How many times are added.</param>
internal sealed class LongerData(IDataSource past, FutureValues future, TimeAxes time, ISet<string> counts, int steps)
    : IDataSource
{
    private readonly Dictionary<string, DataArray> lengthened = [];

    public IReadOnlyCollection<string> Names => past.Names;

    public DataArray? Find(string name) => past.Find(name) switch
    {
        null => null,
        var array when time.AxisOf(name) is >= 0 and int axis && axis < array.Dimensions.Length =>
            lengthened.GetValueOrDefault(name) ?? (lengthened[name] = Widen(Lengthen(array, axis))),
        { Values: [var count] } array when counts.Contains(name) && time.IsLength(count) =>
            array with { Values = [count + steps] },
        var array => future.Keep(array),
    };

    private static DataArray Grow(DataArray array, int axis, int extent)
    {
        int[] dimensions = [.. array.Dimensions];
        dimensions[axis] = extent;
        IEnumerable<int> places = Enumerable.Range(0, extent).Select(place => place < array.Dimensions[axis] ? place : -1);
        return Shape.Count(dimensions) > Limits.Nodes
            ? throw new InputException($"So many more steps make '{array.Name}' too large: {Limits.NodesText}.")
            : array.Take(axis, [.. places], null);
    }

    private DataArray Lengthen(DataArray array, int axis)
    {
        DataArray longer = Grow(array, axis, (int)Math.Min(int.MaxValue, future.LengthOf(array, axis)));
        double[] given = future.Of(array, axis, longer.Dimensions[axis])?.Values ?? [];
        for (int at = 0; at < given.Length; at++)
        {
            longer.Values[at] = double.IsNaN(given[at]) ? longer.Values[at] : given[at];
        }

        return longer with { Source = $"{array.Source} and in the future data" };
    }

    // A new time may have more visits than any before it.
    private DataArray Widen(DataArray array)
    {
        foreach (SubscriptUse use in time.Ragged.Where(use => use.Name == array.Name && use.Axis < array.Dimensions.Length))
        {
            string end = ((ReferenceSyntax)use.Loop.Values.Parts.Last()).Name;
            double most = end == array.Name ? 0 : Find(end)?.Values.Where(double.IsFinite).DefaultIfEmpty().Max() ?? 0;
            array = most > array.Dimensions[use.Axis] ? Grow(array, use.Axis, (int)most) : array;
        }

        return array;
    }
}
