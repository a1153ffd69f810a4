using System.Globalization;

namespace PointMass.Data;

/// <summary>One column of a table. It stays text until someone asks for numbers, so an unused column is never an error.</summary>
internal sealed class Column(string name, Sheet sheet, int index, int[] rows)
{
    public string Name => name;

    public int Length => rows.Length;

    /// <summary>The cell as the file has it, trimmed.</summary>
    public string TextAt(int row) => sheet[rows[row], index].ToString();

    /// <summary>The cell as a plain CSV would have it: a number with a decimal point, <c>NA</c>, or its text.</summary>
    public string PlainTextAt(int row) => TextAt(row) is { Length: > 0 } text ? text : "NA";

    /// <summary>Its numbers, with NaN where one is missing; null if it holds anything else.</summary>
    public double[]? TryNumbers() => Parse(out _);

    /// <exception cref="InputException">A cell is not a number.</exception>
    public double[] Numbers() => Parse(out string? problem) ?? throw new InputException(problem!);

    public Column Select(int[] chosen) => new(name, sheet, index, Array.ConvertAll(chosen, row => rows[row]));

    private double[]? Parse(out string? problem)
    {
        problem = null;
        var values = new double[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            var cell = sheet[rows[row], index];
            if (cell is "" or "NA")
            {
                values[row] = double.NaN;
            }
            else if (!double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out values[row]))
            {
                problem = $"{sheet.Source}:{sheet.LineOf(rows[row])}: column '{name}' holds '{cell}', which is not a number.";
                return null;
            }
        }

        return values;
    }
}
