using PointMass.Numerics;

namespace PointMass.Compilation;

/// <summary>
/// What a pass over a layer's cells leaves for drawing a path. Trellises that never run at the same time may share one.
/// </summary>
internal sealed class PassMemory
{
    public AlignedBuffer<float> Numbers { get; private set; } = new(0);

    /// <summary>For a path that is not drawn until it is asked for.</summary>
    public ulong Seed { get; set; }

    public AlignedBuffer<float> Reserve(int size) => Numbers.Length < size ? Numbers = new(size) : Numbers;
}
