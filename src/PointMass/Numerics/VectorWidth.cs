namespace PointMass.Numerics;

/// <summary>The bits in a vector. Any width runs anywhere; one that the processor lacks runs in halves.</summary>
internal enum VectorWidth
{
    Bits128 = 128,
    Bits256 = 256,
    Bits512 = 512,
}

internal enum Precision
{
    Single,
    Double,
}
