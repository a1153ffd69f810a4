using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// What a forward pass leaves for backward sampling: for each cell of each site, the cell drawn for the site before, and the
/// probability of that draw. Trellises that never run at the same time may share one.
/// </summary>
internal sealed class BackwardPointers
{
    public AlignedBuffer<float> Cells { get; private set; } = new(0);

    public AlignedBuffer<float> Chances { get; private set; } = new(0);

    public void Reserve(int size)
    {
        if (Cells.Length < size)
        {
            (Cells, Chances) = (new(size), new(size));
        }
    }
}
