namespace PointMass.Data;

/// <summary>Splits CSV, TSV and their kin into cells, and works out which of them a text is.</summary>
internal static class DelimitedText
{
    /// <summary>Stands for any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    /// <summary>Stands for no delimiter: a line is a cell.</summary>
    public const char WholeLines = '\n';

    // The rarer in numbers and prose first: a file with semicolons may well have commas inside its cells.
    private const string Delimiters = "\t;|, ";

    public static Sheet Read(string text, string source)
    {
        // Excel's way to declare the delimiter.
        if (text is ['s' or 'S', 'e', 'p', '=', not ('\r' or '\n'), '\r' or '\n', ..])
        {
            return Split(text.AsSpan(5), source, text[4], int.MaxValue);
        }

        return Split(text, source, FindDelimiter(text), int.MaxValue);
    }

    private static char FindDelimiter(string text)
    {
        char? withoutHeader = null;
        foreach (char delimiter in Delimiters)
        {
            var header = new TableHeader(Split(text, "", delimiter, TableHeader.RowsExamined));
            if (header.BodyWidth > 1 && header.Row is not null)
            {
                return delimiter;
            }

            withoutHeader ??= header.BodyWidth > 1 ? delimiter : null;
        }

        // One name above lines such as 1,5 is one column with decimal commas.
        var lines = Split(text, "", WholeLines, TableHeader.RowsExamined);
        bool isOneColumn = new TableHeader(lines).Row is { } row && !lines[row, 0].ContainsAny(",;\t");
        return isOneColumn ? WholeLines : withoutHeader ?? ',';
    }

    private static Sheet Split(ReadOnlySpan<char> text, string source, char delimiter, int maxRows)
    {
        var sheet = new Sheet(source, delimiter, maxRows == int.MaxValue ? text.Length : 256);
        for (int line = 1; !text.IsEmpty && sheet.RowCount < maxRows; line++)
        {
            int firstLine = line;
            text = SkipBlanks(text, delimiter);
            for (bool more = !EndsLine(text); more;)
            {
                text = SkipBlanks(text, delimiter);
                int length = text is ['"', ..] ? TakeQuoted(text, delimiter, sheet, ref line) : TakeBare(text, delimiter, sheet);
                text = SkipBlanks(text[length..], delimiter);
                more = !EndsLine(text);
                text = more && delimiter != Blanks ? text[1..] : text;
            }

            sheet.EndRow(firstLine);

            // Writing CR LF in text mode on Windows doubles the CR.
            text = text[(text switch { ['\r', '\r', '\n', ..] => 3, ['\r', '\n', ..] => 2, [] => 0, _ => 1 })..];
        }

        return sheet;
    }

    private static int TakeBare(ReadOnlySpan<char> text, char delimiter, Sheet sheet)
    {
        int length = BareLength(text, delimiter);
        sheet.AddCell(text[..length]);
        return length;
    }

    private static int TakeQuoted(ReadOnlySpan<char> text, char delimiter, Sheet sheet, ref int line)
    {
        int close = 1;
        while (close < text.Length && (text[close] != '"' || text[close..] is ['"', '"', ..]))
        {
            close += text[close] == '"' ? 2 : 1;
        }

        // A quote that does not end with its cell was typed as text. Taken as an opening, it would swallow rows.
        var after = close < text.Length ? text[(close + 1)..] : [];
        if (close >= text.Length || !after[..BareLength(after, delimiter)].IsWhiteSpace())
        {
            return TakeBare(text, delimiter, sheet);
        }

        var cell = text[1..close];
        sheet.AddCell(cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell);
        line += cell.Count('\n');
        return close + 1 + BareLength(after, delimiter);
    }

    private static int BareLength(ReadOnlySpan<char> text, char delimiter)
    {
        for (int at = 0; ; at++)
        {
            int found = delimiter == Blanks ? text[at..].IndexOfAny(" \t\r\n") : text[at..].IndexOfAny(delimiter, '\r', '\n');
            at = found < 0 ? text.Length : at + found;

            // The comma of a heading such as y[,1] belongs to it.
            if (at == 0 || text[(at - 1)..] is not ['[', ',', ..])
            {
                return at;
            }
        }
    }

    private static ReadOnlySpan<char> SkipBlanks(ReadOnlySpan<char> text, char delimiter)
    {
        int at = 0;
        while (at < text.Length && (text[at] == ' ' || (text[at] == '\t' && delimiter != '\t')))
        {
            at++;
        }

        return text[at..];
    }

    private static bool EndsLine(ReadOnlySpan<char> text) => text is [] or ['\r' or '\n', ..];
}
