using System.Runtime.CompilerServices;

namespace PointMass.Compilation;

/// <summary>
/// Multiplies probabilities from a layer's last site back, with one log a sequence unless the product nears underflow.
/// </summary>
internal ref struct SequenceProduct(Span<double> logs)
{
    private readonly Span<double> logs = logs;
    private int sequence = logs.Length - 1;
    private double product = 1, banked;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Include(float chance, bool continues)
    {
        product *= chance;
        if (!continues || product < 1e-250)
        {
            (banked, product) = (banked + Math.Log(product), 1);
            if (!continues)
            {
                (logs[sequence--], banked) = (banked, 0);
            }
        }
    }
}
