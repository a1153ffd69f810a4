namespace PointMass.Data;

/// <summary>Rows of trimmed text cells, as a file lays them out. One buffer holds them all, so a cell costs no object.</summary>
/// <param name="source">The file, for messages.</param>
/// <param name="delimiter">What separated the cells, which hints at the decimal mark.</param>
/// <param name="capacity">How many characters to expect.</param>
internal sealed class Sheet(string source, char delimiter = ',', int capacity = 256)
{
    public const int MaxCells = 50_000_000;

    private readonly List<int> cellStarts = [0];
    private readonly List<int> rowStarts = [0];
    private readonly List<int> lines = [];
    private char[] text = new char[capacity];

    public string Source => source;

    public char Delimiter => delimiter;

    public int RowCount => lines.Count;

    /// <summary>A cell, which is empty beyond the end of its row.</summary>
    public ReadOnlySpan<char> this[int row, int column]
    {
        get
        {
            int cell = rowStarts[row] + column;
            return cell < rowStarts[row + 1] ? text.AsSpan(cellStarts[cell], cellStarts[cell + 1] - cellStarts[cell]) : [];
        }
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

    public void AddCell(ReadOnlySpan<char> cell)
    {
        RequireWithinLimit(cellStarts.Count, source);
        cell = Trim(cell);
        int start = cellStarts[^1];
        if (start + cell.Length > text.Length)
        {
            Array.Resize(ref text, 2 * (start + cell.Length));
        }

        cell.CopyTo(text.AsSpan(start));
        cellStarts.Add(start + cell.Length);
    }

    public void EndRow(int line)
    {
        RequireWithinLimit(rowStarts.Count, source);
        rowStarts.Add(cellStarts.Count - 1);
        lines.Add(line);
    }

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
    private static bool IsInvisible(char letter) =>
        char.IsWhiteSpace(letter) || letter is (>= '\u200B' and <= '\u200F') or '\u2060' or '\uFEFF';
}
