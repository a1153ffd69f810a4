using PointMass.Graph;
using PointMass.Sampling;

namespace PointMass.Draws;

/// <summary>The consecutive columns that hold one variable, or the monitored elements of it, in column-major order.</summary>
/// <param name="monitor">The variable and its elements.</param>
/// <param name="first">The first column.</param>
internal sealed class ColumnRange(MonitoredVariable monitor, int first)
{
    private readonly Variable variable = monitor.Variable;

    public string Name => variable.Name;

    /// <summary>The extents of the whole variable.</summary>
    public int[] Dimensions => variable.Dimensions;

    /// <summary>The places of the monitored elements within the variable, from 0 and rising; null if it is whole.</summary>
    public int[]? Offsets => monitor.Offsets;

    public int First => first;

    public int Length => monitor.Length;

    public IEnumerable<int> Columns => Enumerable.Range(first, Length);

    /// <summary>A name such as <c>x[3,2]</c>.</summary>
    public string NameOf(int column) => variable.NameOf(variable.First + OffsetOf(column));

    public int[] SubscriptsOf(int column) => variable.SubscriptsOf(variable.First + OffsetOf(column));

    /// <summary>The column of the element at a place within the variable, or -1 if it is not monitored.</summary>
    public int ColumnAt(int offset) =>
        (Offsets is null ? offset : Array.BinarySearch(Offsets, offset)) is >= 0 and int place ? first + place : -1;

    /// <summary>The whole variable from a row of draws, with NaN for each element that is not monitored.</summary>
    public double[] ValuesIn(double[] row) =>
        [.. Enumerable.Range(0, variable.Length).Select(ColumnAt).Select(column => column < 0 ? double.NaN : row[column])];

    private int OffsetOf(int column) => Offsets?[column - first] ?? column - first;
}
