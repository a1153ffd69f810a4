using System.Runtime.CompilerServices;

namespace PointMass.Runs;

/// <summary>
/// Turns a chain's rows into lines. Nine digits would hide the spread of a column that barely moves beside its level,
/// so each column is written in full until it has been seen to move.
/// </summary>
internal sealed class RowFormatter(int width)
{
    /// <summary>A move of this share of the level leaves at least four digits for the spread.</summary>
    private const double VisibleMove = 1e-4;

    /// <summary>Each column's value at the end of warm-up, or NaN once it has moved.</summary>
    private readonly double[] anchors = new double[width];

    /// <summary>The most bytes that a line can need.</summary>
    public int Room { get; } = checked((width + 1) * DrawText.Room);

    public void Anchor(ReadOnlySpan<double> row) => row.CopyTo(anchors);

    /// <summary>Writes one line and returns its length. The row is left holding what a reader of the line would get.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Write(Span<double> row, Span<byte> line)
    {
        int length = 0;
        for (int column = 0; column < row.Length; column++)
        {
            double value = row[column], rounded = value;
            int written = DrawText.Write(ref rounded, line[length..]);
            if (!double.IsNaN(anchors[column]) && rounded != value && !HasMoved(column, value))
            {
                written = DrawText.WriteExactly(value, line[length..]);
                rounded = value;
            }

            row[column] = rounded;
            length += written;
            line[length++] = (byte)',';
        }

        line[length - 1] = (byte)'\n';
        return length;
    }

    public void Save(BinaryWriter writer) => Array.ForEach(anchors, writer.Write);

    public void Restore(BinaryReader reader)
    {
        for (int column = 0; column < anchors.Length; column++)
        {
            anchors[column] = reader.ReadDouble();
        }
    }

    private bool HasMoved(int column, double value)
    {
        bool moved = Math.Abs(value - anchors[column]) > VisibleMove * Math.Abs(value);
        if (moved)
        {
            anchors[column] = double.NaN;
        }

        return moved;
    }
}
