using System.Globalization;
using System.Runtime.CompilerServices;

namespace PointMass.Runs;

/// <summary>Writes and reads single numbers, spelt as R and Python read them.</summary>
internal static class DrawText
{
    /// <summary>The room that a destination must have; the text itself is shorter.</summary>
    public const int Room = 32;

    /// <summary>Exact, so that dividing by one rounds only once.</summary>
    private static ReadOnlySpan<double> Powers => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Writes a number to nine significant digits, and returns the length. <see cref="RowFormatter"/> is faster.</summary>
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
}
