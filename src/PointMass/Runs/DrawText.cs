using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace PointMass.Runs;

/// <summary>
/// Writes and reads the numbers of a draws file. A fit writes tens of millions, and the framework's formatter
/// would take as long as the sampler.
/// </summary>
internal static class DrawText
{
    /// <summary>The room that a destination must have; the text itself is shorter.</summary>
    public const int Room = 32;

    private const ulong EightZeros = 0x3030303030303030;
    private const ulong ZeroPointZeros = 0x3030303030302E30;

    /// <summary>The powers of ten that a double holds exactly, so that scaling by one rounds only once.</summary>
    private static ReadOnlySpan<double> Powers =>
    [
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
        1e21, 1e22,
    ];

    /// <summary>1e-5 to 1e8: the numbers between them are written without an exponent.</summary>
    private static ReadOnlySpan<double> Decades => [1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];

    /// <summary>Writes a whole number exactly and any other to nine significant digits, and returns the length.</summary>
    /// <param name="value">The number; replaced by what reading the text gives.</param>
    /// <param name="text">At least <see cref="Room"/> bytes.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(ref double value, Span<byte> text)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        double size = Math.Abs(value);
        int sign = value < 0 ? 1 : 0;
        text[0] = (byte)'-';
        text = text.Slice(sign, Room - 1);
        if (size < 1e8 && size == Math.Floor(size))
        {
            ulong whole = EightDigits(double.ConvertToIntegerNative<int>(size));
            int padding = BitOperations.TrailingZeroCount(whole | (1UL << 56)) >> 3;
            BinaryPrimitives.WriteUInt64LittleEndian(text, (whole | EightZeros) >> (8 * padding));
            return sign + 8 - padding;
        }

        if (!(size >= 1e-5 && size < 9.9999999e7))
        {
            (int length, value) = WriteFarFromOne(value, text);
            return sign + length;
        }

        // 1233 / 4096 is log10(2), which gives the decade or the one below it.
        int exponent = ((((int)(bits >> 52) & 0x7FF) - 1023) * 1233) >> 12;
        exponent += size >= Decades[exponent + 6] ? 1 : 0;
        double scale = Powers[8 - exponent];
        int mantissa = double.ConvertToIntegerNative<int>((size * scale) + 0.5);
        value = Math.CopySign(mantissa / scale, value);
        if (mantissa == 1_000_000_000)
        {
            mantissa = 100_000_000;
            exponent++;
        }

        return sign + WriteFixed(mantissa, exponent, text);
    }

    /// <summary>Writes the shortest text that reads back as the same number, spelt as R and Python read it.</summary>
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
        int start = position, sign = text[start] == '-' ? 1 : 0, at = start + sign, decimals = 0;
        long mantissa = 0;
        uint digit;
        for (; (digit = (uint)(text[at] - '0')) <= 9; at++)
        {
            mantissa = (mantissa * 10) + digit;
        }

        int digits = at - start - sign;
        if (text[at] == '.')
        {
            for (at++; (digit = (uint)(text[at] - '0')) <= 9; at++, decimals++)
            {
                mantissa = (mantissa * 10) + digit;
            }
        }

        if (text[at] > ',' || (uint)(digits + decimals - 1) >= 15)
        {
            position = start + text[start..].IndexOfAny(",\r\n"u8);
            return ReadAnyForm(text[start..position]);
        }

        position = at;
        return BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(mantissa / Powers[decimals]) | ((long)sign << 63));
    }

    private static double ReadAnyForm(ReadOnlySpan<byte> field) =>
        field.SequenceEqual("Inf"u8) ? double.PositiveInfinity
        : field.SequenceEqual("-Inf"u8) ? double.NegativeInfinity
        : double.Parse(field, NumberStyles.Float, CultureInfo.InvariantCulture);

    /// <summary>Places the point among nine digits without a branch, because the exponents of draws are unpredictable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteFixed(int mantissa, int exponent, Span<byte> text)
    {
        int first = (int)((uint)mantissa / 100_000_000), belowOne = exponent >> 31;
        ulong rest = EightDigits(mantissa - (first * 100_000_000));
        int beforePoint = exponent & ~belowOne, lead = (1 - exponent) & belowOne;
        int tailAt = (exponent ^ belowOne) - belowOne + 2;
        ulong tail = rest >> (8 * beforePoint);
        BinaryPrimitives.WriteUInt64LittleEndian(text, ZeroPointZeros);
        text[lead] = (byte)('0' + first);
        BinaryPrimitives.WriteUInt64LittleEndian(text[(lead + 1)..], rest | EightZeros);
        text[beforePoint + 1] = (byte)'.';
        BinaryPrimitives.WriteUInt64LittleEndian(text[tailAt..], tail | EightZeros);

        // Final zeros are dropped, but a point is always followed by a digit.
        return tailAt + ((71 - BitOperations.LeadingZeroCount(tail | (uint)(belowOne + 1))) >> 3);
    }

    private static (int Length, double Value) WriteFarFromOne(double value, Span<byte> text)
    {
        double size = Math.Abs(value);
        if (!(size > 1e-13 && size < 1e16) || size == Math.Floor(size))
        {
            return (WriteExactly(size, text), value);
        }

        int exponent = (int)Math.Floor(Math.Log10(size));
        double scale = Powers[Math.Abs(8 - exponent)];
        int mantissa = (int)((exponent > 8 ? size / scale : size * scale) + 0.5);
        if (mantissa is < 100_000_000 or > 999_999_999)
        {
            return (WriteExactly(size, text), value);
        }

        int length = WriteFixed(mantissa, 0, text);
        text[length++] = (byte)'e';
        exponent.TryFormat(text[length..], out int written, default, CultureInfo.InvariantCulture);
        return (length + written, Math.CopySign(exponent > 8 ? mantissa * scale : mantissa / scale, value));
    }

    /// <summary>The digits of a number below 1e8, one a byte, the first in the lowest: split in halves three times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong EightDigits(int number)
    {
        ulong upper = (uint)number / 10_000;
        ulong fours = upper | (((uint)number - (upper * 10_000)) << 32);
        ulong hundreds = ((fours * 10_486) >> 20) & 0x0000007F0000007F;
        ulong twos = hundreds | ((fours - (hundreds * 100)) << 16);
        ulong tens = ((twos * 103) >> 10) & 0x000F000F000F000F;
        return tens | ((twos - (tens * 10)) << 8);
    }
}
