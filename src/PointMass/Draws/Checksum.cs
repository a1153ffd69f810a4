using System.Buffers.Binary;
using System.Numerics;

namespace PointMass.Draws;

/// <summary>
/// CRC-32C, which tells a damaged or edited file from the one that was written. Released run folders hold these sums, and
/// System.IO.Hashing has only the other polynomial.
/// </summary>
internal static class Checksum
{
    public static uint Of(ReadOnlySpan<byte> bytes, uint before = uint.MaxValue)
    {
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            before = BitOperations.Crc32C(before, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte last in bytes)
        {
            before = BitOperations.Crc32C(before, last);
        }

        return before;
    }

    /// <summary>The checksum of the next <paramref name="count"/> bytes.</summary>
    /// <exception cref="EndOfStreamException">There are fewer.</exception>
    public static uint Of(Stream stream, long count, uint before = uint.MaxValue)
    {
        byte[] chunk = new byte[Math.Min(count, 1 << 16)];
        for (; count > 0; count -= chunk.Length)
        {
            Span<byte> part = chunk.AsSpan(0, (int)Math.Min(count, chunk.Length));
            stream.ReadExactly(part);
            before = Of(part, before);
        }

        return before;
    }
}
