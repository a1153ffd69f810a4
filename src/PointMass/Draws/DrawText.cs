using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace PointMass.Draws;

/// <summary>Writes and reads single numbers, spelt as R and Python read them.</summary>
internal static class DrawText
{
    /// <summary>The room that a destination must have; the text itself is shorter.</summary>
    public const int Room = 32;

    /// <summary>Exact, so that dividing by one rounds only once.</summary>
    private static ReadOnlySpan<double> Powers =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>
    /// Writes a number to nine significant digits, and returns the length. <see cref="RowFormatter"/> is faster.
    /// </summary>
    /// <param name="value">The number; replaced by what reading the text gives.</param>
    /// <param name="text">At least <see cref="Room"/> bytes.</param>
    public static int Write(ref double value, Span<byte> text)
    {
        if (!double.IsFinite(value) || double.IsInteger(value))
        {
            return WriteExactly(value, text);
        }

        value.TryFormat(text, out int length, "G9", CultureInfo.InvariantCulture);
        value = ReadAnyForm(text[..length]);
        return length;
    }

    /// <summary>Writes the shortest text that reads back as the same number, and returns its length.</summary>
    public static int WriteExactly(double value, Span<byte> text)
    {
        if (double.IsInfinity(value))
        {
            ReadOnlySpan<byte> word = value > 0 ? "Inf"u8 : "-Inf"u8;
            word.CopyTo(text);
            return word.Length;
        }

        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        return length;
    }

    /// <summary>Reads the number at <paramref name="position"/>, and leaves that just after it.</summary>
    /// <param name="text">Must go on to a comma or a line's end.</param>
    /// <param name="position">Where the number starts.</param>
    /// <exception cref="FormatException">The field is not a number.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Read(ReadOnlySpan<byte> text, ref int position)
    {
        int start = position, sign = text[start] == '-' ? 1 : 0;
        ReadOnlySpan<byte> rest = text[(start + sign)..];
        Vector128<byte> letters = rest.Length >= 16 ? Vector128.Create(rest) : Padded(rest);
        int length = BitOperations.TrailingZeroCount(
            Vector128.LessThanOrEqual(letters, Vector128.Create((byte)',')).ExtractMostSignificantBits());
        int point = BitOperations.TrailingZeroCount(
            Vector128.Equals(letters, Vector128.Create((byte)'.')).ExtractMostSignificantBits() | (1UL << length));
        int count = length - (point < length ? 1 : 0);

        // The digits go to the right end, without the point. Places before the first are negative, which a shuffle fills with 0.
        Vector128<sbyte> places = Vector128<sbyte>.Indices + Vector128.Create((sbyte)(count - 16));
        places -= Vector128.GreaterThanOrEqual(places, Vector128.Create((sbyte)point));
        Vector128<byte> digits = Vector128.Shuffle(letters - Vector128.Create((byte)'0'), places.AsByte());
        if ((uint)(count - 1) >= 15 || length >= 16 || Vector128.GreaterThanAny(digits, Vector128.Create((byte)9)))
        {
            position = start + text[start..].IndexOfAny(",\r\n"u8);
            return ReadAnyForm(text[start..position]);
        }

        position = start + sign + length;
        Vector128<ushort> twos = ((digits.AsUInt16() * 10) & Vector128.Create((ushort)0xFF)) + (digits.AsUInt16() >>> 8);
        Vector128<ulong> fours = ((twos.AsUInt32() * ((100 << 16) + 1)) >>> 16).AsUInt64();
        const ulong Merge = (10_000UL << 32) + 1;
        long mantissa = (long)((((fours[0] * Merge) >> 32) * 100_000_000) + ((fours[1] * Merge) >> 32));
        return (1 - (2 * sign)) * mantissa / Powers[count - point];
    }

    private static Vector128<byte> Padded(ReadOnlySpan<byte> end)
    {
        Span<byte> sixteen = stackalloc byte[16];
        end.CopyTo(sixteen);
        return Vector128.Create<byte>(sixteen);
    }

    private static double ReadAnyForm(ReadOnlySpan<byte> field) =>
        field.SequenceEqual("Inf"u8) ? double.PositiveInfinity
        : field.SequenceEqual("-Inf"u8) ? double.NegativeInfinity
        : double.Parse(field, NumberStyles.Float, CultureInfo.InvariantCulture);
}
