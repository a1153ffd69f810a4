using System.Globalization;

namespace PointMass.Data;

/// <summary>Numbers and missing values, as people and spreadsheets spell them in a cell.</summary>
internal static class CellText
{
    /// <summary>Stands for a formula of a workbook whose result was never stored.</summary>
    public const string Uncalculated = "#UNCALCULATED!";

    private const int MaxLength = 400;

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        if (cell.Length > 12 || (cell.Length > 0 && char.IsAsciiDigit(cell[^1])))
        {
            return false;
        }

        Span<char> lower = stackalloc char[12];
        return lower[..cell.ToLowerInvariant(lower)] is "" or "na" or "n/a" or "n.a." or "nan" or "-nan" or "<na>" or "#n/a"
            or "#nv" or "#null!" or "null" or "none" or "nil" or "missing" or "\\n" or "?" or "." or ".." or "..." or ":"
            or "-" or "--" or "\u2013" or "\u2014";
    }

    /// <summary>
    /// Whether it is read as missing, though its writer may have meant something else: accountants write a dash for zero.
    /// </summary>
    public static bool IsUnusualMissing(ReadOnlySpan<char> cell) =>
        cell is not ("" or "NA") && IsMissing(cell) && cell.ToString().ToUpperInvariant()
            is not ("NA" or "N/A" or "N.A." or "NAN" or "-NAN" or "<NA>" or "#N/A" or "#NV" or "NULL" or "\\N" or ".");

    /// <summary>Whether it is neither a number nor missing.</summary>
    public static bool IsText(ReadOnlySpan<char> cell) => !IsMissing(cell) && !IsNumber(cell);

    /// <summary>Its number under whichever decimal mark reads it, the point first; else NaN.</summary>
    public static double NumberOf(ReadOnlySpan<char> cell) =>
        TryParse(cell, '.', out double value) || TryParse(cell, ',', out value) ? value : double.NaN;

    /// <summary>Whether it is what a spreadsheet shows for a formula that failed, such as <c>#DIV/0!</c>.</summary>
    public static bool IsFormulaError(ReadOnlySpan<char> cell) =>
        cell is ['#', _, _, .., '!' or '?'] && !cell.Contains(' ') && !cell.ContainsAnyInRange('a', 'z');

    /// <summary>Whether it is a number under either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) => TryParse(cell, '.', out _) || TryParse(cell, ',', out _);

    /// <summary>
    /// Reads a number with the given decimal mark. Thousands may be set off by the other mark, a space or an apostrophe.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value) =>
        TryParseShort(cell, mark, out value)
        || (cell is not [>= 'A' and <= 'z', ..]
            && ((mark == '.' && TryParsePlain(cell, out value)) || TryParseFormatted(cell, mark, out value)))
        || TryParseWord(cell, out value);

    /// <summary>The shortest text that reads back as the same number, whichever decimal mark its neighbours have.</summary>
    public static string Format(double value)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "NA" : value > 0 ? "Inf" : "-Inf";
        }

        string text = value.ToString(CultureInfo.InvariantCulture);
        return text is [.., '.', _, _, _] && TryParseFormatted(text, ',', out _) ? text + "0" : text;
    }

    // Most cells of a long table are short plain numbers, and this is several times faster than the general parser. Up to 15
    // digits and their power of ten are exact as doubles, so the one division rounds rightly.
    private static bool TryParseShort(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = 0;
        var digits = cell is ['-', .. var rest] ? rest : cell;
        if (digits.Length > 15 || digits is not [>= '0' and <= '9', ..])
        {
            return false;
        }

        long whole = 0, scale = 0;
        foreach (char letter in digits)
        {
            if (char.IsAsciiDigit(letter))
            {
                (whole, scale) = ((10 * whole) + (letter - '0'), 10 * scale);
            }
            else if (letter != mark || scale++ != 0)
            {
                return false;
            }
        }

        value = (digits.Length < cell.Length ? -1.0 : 1.0) * whole / Math.Max(1, scale);
        return true;
    }

    private static bool TryParsePlain(ReadOnlySpan<char> cell, out double value) =>
        double.TryParse(cell, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value) && double.IsFinite(value);

    private static bool TryParseFormatted(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = 0;

        // Spreadsheets keep a number as text by a leading apostrophe, or by a formula that quotes it.
        cell = cell is ['=', '"', .. var quoted, '"'] ? quoted : cell is ['\'', ..] ? cell.Trim('\'') : cell;
        if (cell.IsEmpty || cell.Length > MaxLength)
        {
            return false;
        }

        Span<char> plain = stackalloc char[cell.Length];
        int length = 0;
        for (int at = 0, wholeDigits = 0; at < cell.Length; at++)
        {
            char letter = ToAscii(cell[at]);
            if (letter != mark && letter is '.' or ',' or ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '\u2019')
            {
                bool opensGroup = wholeDigits is >= 1 and <= 3 && plain[..length].TrimStart("+-")[0] != '0';
                if (!opensGroup || !IsGroup(cell[(at + 1)..]))
                {
                    return false;
                }

                wholeDigits = 0;
                continue;
            }

            // Past the whole part, the count is put out of range so that no more groups are accepted.
            wholeDigits += char.IsAsciiDigit(letter) ? 1 : at == 0 && letter is '-' or '+' ? 0 : MaxLength;
            plain[length++] = letter == mark ? '.' : letter;
        }

        return TryParsePlain(plain[..length], out value);
    }

    // Typeset minus signs, and the full-width forms of East Asian keyboards.
    private static char ToAscii(char letter) => letter switch
    {
        '\u2212' or '\u2013' => '-',
        >= '\uFF0B' and <= '\uFF19' => (char)(letter - 0xFEE0),
        _ => letter,
    };

    private static bool IsGroup(ReadOnlySpan<char> rest) =>
        rest.Length >= 3 && char.IsAsciiDigit(rest[0]) && char.IsAsciiDigit(rest[1]) && char.IsAsciiDigit(rest[2])
        && (rest.Length == 3 || !char.IsLetterOrDigit(rest[3]));

    private static bool TryParseWord(ReadOnlySpan<char> cell, out double value)
    {
        value = cell switch
        {
            "TRUE" or "True" or "true" => 1,
            "FALSE" or "False" or "false" => 0,
            "Inf" or "inf" or "Infinity" => double.PositiveInfinity,
            "-Inf" or "-inf" or "-Infinity" => double.NegativeInfinity,
            _ => double.NaN,
        };
        return !double.IsNaN(value);
    }
}
