using System.Text;

namespace PointMass.Cli.Display;

/// <summary>Plain aligned columns, which read the same on a terminal, in a log and through a pipe.</summary>
/// <param name="textColumns">How many of the first columns are aligned left; the others hold numbers.</param>
/// <param name="indent">Starts each line.</param>
internal sealed class TextTable(int textColumns, string indent = "")
{
    private readonly List<string[]> rows = [];
    private readonly List<int> widths = [];

    public void Add(params string[] cells)
    {
        rows.Add(cells);
        for (int column = 0; column < cells.Length; column++)
        {
            if (column == widths.Count)
            {
                widths.Add(0);
            }

            widths[column] = Math.Max(widths[column], cells[column].Length);
        }
    }

    /// <summary>Adds a line that runs across the columns.</summary>
    public void AddNote(string note) => rows.Add([note]);

    public void WriteTo(TextWriter output)
    {
        var text = new StringBuilder();
        foreach (string[] row in rows)
        {
            string line = indent;
            for (int column = 0; column < row.Length; column++)
            {
                line += widths[column] == 0
                    ? ""
                    : (column < textColumns ? row[column].PadRight(widths[column]) : row[column].PadLeft(widths[column])) + "  ";
            }

            text.AppendLine(line.TrimEnd());
        }

        output.Write(text.ToString());
    }
}
