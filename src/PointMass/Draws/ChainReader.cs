using System.Buffers;
using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;

namespace PointMass.Draws;

/// <summary>
/// Reads columns from the whole rows that a chain's file had when it was opened. It remembers how far along each row it
/// has come, so that reading every column, piece by piece, passes over the file once. Not thread-safe.
/// </summary>
internal sealed class ChainReader
{
    private const int ChunkBytes = 1 << 18;

    /// <summary>A gap shorter than this costs less to read through than another call to the system.</summary>
    private const int ShortGap = 4096;

    private readonly int width;

    /// <summary>Where each row starts, and where the last one ends.</summary>
    private readonly List<long> rowStarts = [];

    /// <summary>For each row, the bytes from its start to column <see cref="nextColumn"/>.</summary>
    private readonly int[] cursors;
    private int nextColumn;

    /// <exception cref="InputException">A row is not as wide as the run's settings say.</exception>
    public ChainReader(string path, int width)
    {
        Path = path;
        this.width = width;
        if (File.Exists(path))
        {
            FindRows();
        }

        cursors = new int[Rows];
    }

    public string Path { get; }

    public int Rows => Math.Max(0, rowStarts.Count - 1);

    /// <summary>The bytes from the end of the preamble to the end of the last whole row.</summary>
    public long Length => rowStarts.Count == 0 ? 0 : rowStarts[^1];

    /// <exception cref="InputException">It holds something that is not a number.</exception>
    public double[] ReadLastRow()
    {
        using var window = new Window(Path);
        double[] row = new double[width];
        (cursors[Rows - 1], nextColumn) = (0, int.MaxValue);
        ReadRow(window, Rows - 1, 0, row);
        return row;
    }

    /// <summary>Copies the first rows of some columns; column <c>i</c> of them starts at <c>i * stride</c>.</summary>
    public void CopyColumns(int firstColumn, int columns, int rows, Span<double> target, int stride)
    {
        if (firstColumn < nextColumn)
        {
            Array.Clear(cursors);
            nextColumn = 0;
        }

        int skip = firstColumn - nextColumn;
        nextColumn = int.MaxValue;
        using var window = new Window(Path);
        double[] tile = ArrayPool<double>.Shared.Rent(Math.Min(rows, Tile.Height) * columns);
        for (int row = 0, height; row < rows; row += height)
        {
            height = Math.Min(Tile.Height, rows - row);
            for (int i = 0; i < height; i++)
            {
                ReadRow(window, row + i, skip, tile.AsSpan(i * columns, columns));
            }

            Tile.Transpose(tile, columns, height, columns, target[row..], stride);
        }

        ArrayPool<double>.Shared.Return(tile);
        nextColumn = firstColumn + columns;
    }

    /// <summary>Returns the bytes used, or -1 if the text ends too soon.</summary>
    /// <exception cref="FormatException">A field is not a number.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ParseFields(ReadOnlySpan<byte> text, int skip, Span<double> values)
    {
        text = text[..(text.LastIndexOfAny(",\n"u8) + 1)];
        int position = SkipFields(text, skip);
        for (int column = 0; column < values.Length; column++, position++)
        {
            if (position >= text.Length)
            {
                return -1;
            }

            values[column] = DrawText.Read(text, ref position);
            if (text[position] is not ((byte)',' or (byte)'\n' or (byte)'\r'))
            {
                throw new FormatException();
            }
        }

        return position;
    }

    private static int SkipFields(ReadOnlySpan<byte> text, int fields)
    {
        int position = 0;
        while (fields > 0 && position < text.Length)
        {
            // A stretch of as many bytes as there are fields to go cannot overshoot.
            int stretch = Math.Min(fields, text.Length - position);
            fields -= text.Slice(position, stretch).Count((byte)',');
            position += stretch;
        }

        return position;
    }

    /// <summary>Fetches about as much of the row as its fields should need, and more only if they are longer than most.</summary>
    private void ReadRow(Window window, int row, int skip, Span<double> values)
    {
        long from = rowStarts[row] + cursors[row], rowBytes = rowStarts[row + 1] - rowStarts[row], fields = skip + values.Length;
        int most = (int)Math.Min(rowBytes - cursors[row], fields * DrawText.Room);
        int likely = (int)Math.Min(most, (rowBytes * fields / width * 5 / 4) + DrawText.Room);
        bool readAhead = rowBytes - likely < ShortGap;
        try
        {
            int used = ParseFields(window.At(from, likely, readAhead), skip, values);
            used = used < 0 ? ParseFields(window.At(from, most, readAhead), skip, values) : used;
            cursors[row] += used >= 0 ? used : throw new FormatException();
        }
        catch (FormatException)
        {
            throw Damaged(row, "holds something that is not a number");
        }
    }

    private void FindRows()
    {
        using SafeFileHandle file = StanCsv.OpenToRead(Path);
        int preamble = StanCsv.ReadPreamble(file).Length, commas = 0;
        byte[] chunk = GC.AllocateUninitializedArray<byte>(ChunkBytes);
        long offset = 0;
        for (int read; (read = RandomAccess.Read(file, chunk, preamble + offset)) > 0;)
        {
            for (ReadOnlySpan<byte> rest = chunk.AsSpan(0, read); !rest.IsEmpty;)
            {
                if (rest[0] == '#' && rowStarts.Count > 0 && rowStarts[^1] == offset)
                {
                    return;
                }

                int end = rest.IndexOf((byte)'\n'), length = end < 0 ? rest.Length : end + 1;
                commas += rest[..length].Count((byte)',');
                offset += length;
                rest = rest[length..];
                if (end >= 0)
                {
                    if (commas != width - 1)
                    {
                        throw Damaged(rowStarts.Count - 1, $"has {commas + 1} columns, not {width}");
                    }

                    rowStarts.Add(offset);
                    commas = 0;
                }
            }
        }
    }

    private InputException Damaged(int row, string cause) =>
        new($"{Path} is damaged: {(row < 0 ? "the line of names" : $"draw {row + 1}")} {cause}. Restore the file, or delete it "
            + "and the chain's checkpoint and resume the run, which samples the chain again from its seed.");

    /// <summary>The part of the file that was read last.</summary>
    private sealed class Window : IDisposable
    {
        private readonly SafeFileHandle file;
        private readonly int preamble;
        private byte[] bytes = GC.AllocateUninitializedArray<byte>(ChunkBytes);
        private long start;
        private int length;

        public Window(string path)
        {
            file = StanCsv.OpenToRead(path);
            preamble = StanCsv.ReadPreamble(file).Length;
        }

        public ReadOnlySpan<byte> At(long offset, int count, bool readAhead)
        {
            if (offset < start || offset + count > start + length)
            {
                bytes = count > bytes.Length ? GC.AllocateUninitializedArray<byte>(count + (count / 4)) : bytes;
                start = offset;
                length = RandomAccess.Read(file, bytes.AsSpan(0, readAhead ? bytes.Length : count), preamble + offset);
            }

            return bytes.AsSpan(0, length)[(int)(offset - start)..(int)Math.Min(length, offset - start + count)];
        }

        public void Dispose() => file.Dispose();
    }
}
