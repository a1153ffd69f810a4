using System.Runtime.CompilerServices;

namespace PointMass.Data;

/// <summary>
/// Rows of trimmed text cells, as a file lays them out. A cell is two positions in a text, and costs no object.
/// </summary>
/// <param name="source">The file, for messages.</param>
/// <param name="delimiter">What separated the cells, which hints at the decimal mark.</param>
/// <param name="text">The file's text, in which most cells can be left where they lie.</param>
internal sealed class Sheet(string source, char delimiter = ',', string text = "")
{
    public const int MaxCells = 50_000_000;

    private readonly List<int> rowStarts = [0];
    private readonly List<int> lines = [];
    private readonly HashSet<int> quoted = [];

    /// <summary>The start and the length of each cell. A start past the end of the text is in <see cref="copies"/>.</summary>
    private int[] cells = new int[64];
    private char[] copies = [];
    private int cellCount, copied;

    public string Source => source;

    public char Delimiter => delimiter;

    public int RowCount => lines.Count;

    /// <summary>A cell, which is empty beyond the end of its row.</summary>
    public ReadOnlySpan<char> this[int row, int column]
    {
        get
        {
            int cell = rowStarts[row] + column;
            if (cell >= rowStarts[row + 1])
            {
                return [];
            }

            int start = cells[2 * cell], length = cells[(2 * cell) + 1];
            return start < text.Length ? text.AsSpan(start, length) : copies.AsSpan(start - text.Length, length);
        }
    }

    /// <summary>Cells that never were lines of text. Its rows are numbered from 1.</summary>
    public static Sheet Of(string source, int rows, int columns, Func<int, int, string> cellAt)
    {
        RequireWithinLimit((long)rows * columns, source);
        var sheet = new Sheet(source, Workbook.NoDelimiter);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                sheet.AddCell(cellAt(row, column));
            }

            sheet.EndRow(row + 1);
        }

        return sheet;
    }

    public static void RequireWithinLimit(long cells, string source)
    {
        if (cells > MaxCells)
        {
            throw new InputException(
                $"{source}: there are more than {MaxCells / 1_000_000} million values, which is the limit. "
                + "Keep only those that the model uses.");
        }
    }

    /// <summary>A place for messages, such as <c>data.csv:12</c>.</summary>
    public string PlaceOf(int row) => $"{source}:{lines[row]}";

    public int LineOf(int row) => lines[row];

    /// <summary>The start of a row, in quotes, for messages.</summary>
    public string Quote(int row) => Quotation.Of(
        string.Join(' ', Enumerable.Range(0, Math.Min(20, UsedWidthOf(row))).Select(column => this[row, column].ToString())
            .Where(cell => cell != "")));

    /// <summary>Whether the file had a cell in quotes. This is kept only for the rows among which a header is sought.</summary>
    public bool IsQuoted(int row, int column) => column < WidthOf(row) && quoted.Contains(rowStarts[row] + column);

    public bool IsComment(int row) =>
        this[row, 0] is ['#', ..] and var cell && !CellText.IsFormulaError(cell) && !CellText.IsMissing(cell);

    /// <summary>Whether a row holds a number or <c>NA</c>.</summary>
    public bool HasValue(int row)
    {
        for (int column = 0; column < WidthOf(row); column++)
        {
            var cell = this[row, column];
            if (cell is "NA" || CellText.IsNumber(cell))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>How many cells a row has, empty ones included.</summary>
    public int WidthOf(int row) => rowStarts[row + 1] - rowStarts[row];

    /// <summary>How many cells a row has, up to the last that holds something.</summary>
    public int UsedWidthOf(int row)
    {
        int width = WidthOf(row);
        while (width > 0 && this[row, width - 1].IsEmpty)
        {
            width--;
        }

        return width;
    }

    /// <summary>Makes room, which spares a long table the copying of its lists as they grow.</summary>
    public void Expect(int rows, int cellsInAll)
    {
        Array.Resize(ref cells, Math.Max(cells.Length, 2 * Math.Min(cellsInAll, MaxCells)));
        rowStarts.EnsureCapacity(Math.Min(rows, MaxCells) + 1);
        lines.EnsureCapacity(Math.Min(rows, MaxCells));
    }

    public void AddCell(ReadOnlySpan<char> cell, bool isQuoted = false)
    {
        if (isQuoted && RowCount < TableHeader.RowsExamined)
        {
            quoted.Add(cellCount);
        }

        if (2 * cellCount == cells.Length)
        {
            RequireWithinLimit(cellCount + 1, source);
            Array.Resize(ref cells, 2 * Math.Min(2 * cellCount, MaxCells));
        }

        cell = Trim(cell);
        cells[2 * cellCount] = text.AsSpan().Overlaps(cell, out int start) ? start : Copy(cell);
        cells[(2 * cellCount++) + 1] = cell.Length;
    }

    /// <summary>Adds the cells of a line that has no quotes.</summary>
    public void AddCells(ReadOnlySpan<char> line)
    {
        for (int end; (end = line.IndexOf(delimiter)) >= 0; line = line[(end + 1)..])
        {
            AddCell(line[..end]);
        }

        AddCell(line);
    }

    public void EndRow(int line)
    {
        RequireWithinLimit(rowStarts.Count, source);
        rowStarts.Add(cellCount);
        lines.Add(line);
    }

    private int Copy(ReadOnlySpan<char> cell)
    {
        if (copied + cell.Length > copies.Length)
        {
            Array.Resize(ref copies, 2 * (copied + cell.Length));
        }

        cell.CopyTo(copies.AsSpan(copied));
        copied += cell.Length;
        return text.Length + copied - cell.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        while (!cell.IsEmpty && IsInvisible(cell[0]))
        {
            cell = cell[1..];
        }

        while (!cell.IsEmpty && IsInvisible(cell[^1]))
        {
            cell = cell[..^1];
        }

        return cell;
    }

    // Text pasted from a web page brings zero-width spaces and direction marks with it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsInvisible(char letter) =>
        letter is <= ' ' or > '~'
        && (char.IsWhiteSpace(letter) || letter is (>= '\u200B' and <= '\u200F') or '\u2060' or '\uFEFF');
}
