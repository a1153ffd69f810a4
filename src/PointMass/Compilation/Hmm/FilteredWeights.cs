using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>The row that a forward pass carries from one block to the next, in the form that either filter takes.</summary>
internal sealed class FilteredWeights(int cells, int stride)
{
    private readonly AlignedBuffer<float> row = new(stride + 1);
    private readonly float[] beforeBlock = new float[cells];
    private bool isInLogs;

    public nint Address => row.AddressOf(0);

    /// <summary>Whether the block that <see cref="ScaledFilter"/> has just done can stand.</summary>
    public bool IsSound => row[stride] < ScaledFilter.Limit;

    /// <summary>In bits.</summary>
    public double LogOfFirst => isInLogs ? row[0] - row[stride] : Math.Log2(row[0]);

    /// <summary>Gives every cell a weight of 1.</summary>
    public void Start(bool inLogs)
    {
        row.Span.Fill(inLogs ? 0 : 1);
        isInLogs = inLogs;
    }

    /// <summary>Call before each block of <see cref="ScaledFilter"/>.</summary>
    public void Scale()
    {
        for (int cell = 0; isInLogs && cell < cells; cell++)
        {
            row[cell] = float.Exp2(Math.Max(row[cell] - row[stride], -ScaledFilter.Depth));
        }

        row.Span[..cells].CopyTo(beforeBlock);
        isInLogs = false;
    }

    /// <summary>Goes back to before that block, for <see cref="LogFilter"/> to do it again.</summary>
    public void RewindToLogs()
    {
        for (int cell = 0; cell < cells; cell++)
        {
            row[cell] = float.Log2(beforeBlock[cell]);
        }

        (row[stride], isInLogs) = (0, true);
    }
}
