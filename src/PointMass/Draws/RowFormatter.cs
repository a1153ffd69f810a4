using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PointMass.Draws;

/// <summary>
/// Turns a chain's rows into lines. A fit writes tens of millions of numbers, and the framework's formatter would take as
/// long as the sampler, so those from 1e-5 to 1e9 are rounded to nine digits a vector at a time. Any other is written in
/// full. So is a column that has not yet been seen to move beside its level, because nine digits would hide its spread.
/// </summary>
internal sealed class RowFormatter
{
    /// <summary>A move of this share of the level leaves at least four digits for the spread.</summary>
    private const double VisibleMove = 1e-4;

    private const double NineDigitLimit = 999_999_999.5;
    private const int MostDecimals = 13, Negative = 16, InFull = 15;

    /// <summary>Adding this to a small whole number leaves the number in the low bits.</summary>
    private const double TwoTo52 = 1L << 52;

    // A number's symbols are its last eight digits, then its first, then these.
    private const byte FirstDigit = 8, Zero = 9, Point = 10, Minus = 11;

    /// <summary>For each form (its decimals, plus <see cref="Negative"/>), which symbol goes where.</summary>
    private readonly Vector128<byte>[] layouts = new Vector128<byte>[2 * Negative];

    /// <summary>For each form and number of final zeros, the length without those after the point.</summary>
    private readonly byte[] lengths = new byte[2 * Negative * 16];

    /// <summary>
    /// Each column's value at the end of warm-up, or NaN once it has moved. Like those below, padded to whole vectors.
    /// </summary>
    private readonly double[] anchors;
    private readonly double[] values, mantissas;
    private readonly long[] firstDigits, otherDigits, forms;
    private readonly int width;

    public RowFormatter(int width)
    {
        this.width = width;
        int padded = width + Vector<double>.Count - 1;
        (anchors, values, mantissas) = (new double[padded], new double[padded], new double[padded]);
        (firstDigits, otherDigits, forms) = (new long[padded], new long[padded], new long[padded]);
        for (int decimals = 0; decimals <= MostDecimals; decimals++)
        {
            LayOut(decimals, negative: false);
            LayOut(decimals, negative: true);
        }
    }

    /// <summary>The most bytes that a line can need.</summary>
    public int Room => checked((width + 1) * DrawText.Room);

    public void Anchor(ReadOnlySpan<double> row) => row.CopyTo(anchors);

    /// <summary>Writes one line and returns its length. The row is left holding what a reader of the line would get.</summary>
    public int Write(Span<double> row, Span<byte> line)
    {
        row.CopyTo(values);
        Round();
        SplitIntoDigits();
        values.AsSpan(0, width).CopyTo(row);
        int length = 0;
        for (int column = 0; (column = Spell(column, line, ref length)) < width; column++)
        {
            length += DrawText.WriteExactly(row[column], line[length..]);
            line[length++] = (byte)',';
        }

        line[length - 1] = (byte)'\n';
        return length;
    }

    public void Save(BinaryWriter writer)
    {
        for (int column = 0; column < width; column++)
        {
            writer.Write(anchors[column]);
        }
    }

    public void Restore(BinaryReader reader)
    {
        for (int column = 0; column < width; column++)
        {
            anchors[column] = reader.ReadDouble();
        }
    }

    /// <summary>Takes on <paramref name="places"/> more decimals if the digits are then still at most nine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Shift(Vector<double> size, double power, long places, ref Vector<double> scale, ref Vector<long> decimals)
    {
        Vector<double> wider = scale * power;
        Vector<long> fits = Vector.LessThan(size * wider, new Vector<double>(NineDigitLimit));
        scale = Vector.ConditionalSelect(fits, wider, scale);
        decimals += fits & new Vector<long>(places);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> LowBits(Vector<double> whole) =>
        Vector.AsVectorInt64(whole + new Vector<double>(TwoTo52)) & new Vector<long>(uint.MaxValue);

    /// <summary>
    /// The digits of whole numbers below 1e8, one a byte, the first in the lowest: split in halves three times.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> EightDigits(Vector<double> number)
    {
        Vector<double> upper = Vector.Floor((number + new Vector<double>(0.5)) * 1e-4);
        Vector<uint> fours = Vector.AsVectorUInt32(LowBits(upper) | (LowBits(number - (upper * 1e4)) << 32));
        Vector<uint> hundreds = (fours * 10_486) >>> 20;
        Vector<ushort> twos = Vector.AsVectorUInt16(hundreds | ((fours - (hundreds * 100)) << 16));
        Vector<ushort> tens = (twos * 103) >>> 10;
        return Vector.AsVectorInt64(tens | ((twos - (tens * 10)) << 8));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<T>> Vectors<T>(T[] padded)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(padded.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Round()
    {
        Span<Vector<double>> value = Vectors(values), anchor = Vectors(anchors), mantissa = Vectors(mantissas);
        Span<Vector<long>> form = Vectors(forms);
        for (int i = 0; i < value.Length; i++)
        {
            Vector<double> exact = value[i], from = anchor[i], size = Vector.Abs(exact), scale = Vector<double>.One;
            Vector<long> decimals = Vector<long>.Zero;
            Shift(size, 1e8, 8, ref scale, ref decimals);
            Shift(size, 1e4, 4, ref scale, ref decimals);
            Shift(size, 1e2, 2, ref scale, ref decimals);
            Shift(size, 1e1, 1, ref scale, ref decimals);
            decimals = Vector.ConditionalSelect(Vector.Equals(size, Vector<double>.Zero), new Vector<long>(8), decimals);

            // Powers of ten this small are exact, so dividing by one gives just what a parser makes of the digits.
            Vector<double> digits = mantissa[i] = Vector.Round(size * scale), rounded = Vector.CopySign(digits / scale, exact);
            Vector<long> moved = ~Vector.LessThanOrEqual(Vector.Abs(exact - from), size * VisibleMove);
            Vector<long> usual = Vector.LessThan(size, new Vector<double>(NineDigitLimit))
                & Vector.LessThanOrEqual(decimals, new Vector<long>(MostDecimals))
                & (moved | Vector.Equals(rounded, exact));
            Vector<long> sign = Vector.LessThan(exact, Vector<double>.Zero) & new Vector<long>(Negative);
            anchor[i] = Vector.ConditionalSelect(moved, new Vector<double>(double.NaN), from);
            value[i] = Vector.ConditionalSelect(usual, rounded, exact);
            form[i] = Vector.ConditionalSelect(usual, decimals + sign, new Vector<long>(InFull));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SplitIntoDigits()
    {
        Span<Vector<double>> mantissa = Vectors(mantissas);
        Span<Vector<long>> first = Vectors(firstDigits), others = Vectors(otherDigits);
        for (int i = 0; i < mantissa.Length; i++)
        {
            Vector<double> lead = Vector.Floor((mantissa[i] + new Vector<double>(0.5)) * 1e-8);
            first[i] = LowBits(lead);
            others[i] = EightDigits(mantissa[i] - (lead * 1e8));
        }
    }

    /// <summary>Adds numbers to the line until it meets one to be written in full, and returns that one's column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Spell(int column, Span<byte> line, ref int used)
    {
        Vector128<byte> letters = Vector128.Create("0000000000.-    "u8);
        ReadOnlySpan<long> form = forms.AsSpan(0, width);
        ReadOnlySpan<long> first = firstDigits.AsSpan(0, form.Length), others = otherDigits.AsSpan(0, form.Length);
        (Vector128<byte>[] layout, byte[] length, int at) = (layouts, lengths, used);
        for (int shape; (uint)column < (uint)form.Length && (shape = (int)form[column]) != InFull; column++)
        {
            Vector128<byte> symbols = Vector128.Create(others[column], first[column]).AsByte() | letters;
            MemoryMarshal.Write(line.Slice(at, 16), Vector128.ShuffleNative(symbols, layout[shape]));
            at += length[(shape * 16) + (BitOperations.LeadingZeroCount((ulong)others[column]) >> 3)];
            line[at++] = (byte)',';
        }

        used = at;
        return column;
    }

    private void LayOut(int decimals, bool negative)
    {
        byte[] symbols = new byte[16];
        int form = decimals + (negative ? Negative : 0), length = negative ? 1 : 0, whole = length + Math.Max(1, 9 - decimals);
        symbols[0] = Minus;
        for (int place = Math.Max(8, decimals); place >= 0; place--)
        {
            symbols[length++] = place > 8 ? Zero : place == 8 ? FirstDigit : (byte)(7 - place);
            if (place == decimals)
            {
                symbols[length++] = Point;
            }
        }

        layouts[form] = Vector128.Create(symbols);
        for (int zeros = 0; zeros <= 8; zeros++)
        {
            lengths[(form * 16) + zeros] = (byte)(zeros >= decimals ? whole : length - zeros);
        }
    }
}
