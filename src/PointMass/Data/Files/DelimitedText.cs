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

    public static Sheet Read(string text, string source, TableRules rules = TableRules.Current)
    {
        // Excel's way to declare the delimiter.
        if (text is ['s' or 'S', 'e', 'p', '=', not ('\r' or '\n'), '\r' or '\n', ..])
        {
            return Split(text[5..], source, text[4], int.MaxValue);
        }

        char delimiter = rules switch
        {
            TableRules.Plain => ',',
            TableRules.Format1 => Format1Tables.FindDelimiter(text),
            _ => FindDelimiter(text, rules),
        };
        return Split(text, source, delimiter, int.MaxValue);
    }

    public static Sheet Split(string whole, string source, char delimiter, int maxRows)
    {
        ReadOnlySpan<char> text = whole;
        var sheet = new Sheet(source, delimiter, whole);
        if (maxRows == int.MaxValue)
        {
            int rows = text.Count('\n') + 1;
            sheet.Expect(rows, rows + (delimiter is Blanks or WholeLines ? 0 : text.Count(delimiter)));
        }

        for (int line = 1; !text.IsEmpty && sheet.RowCount < maxRows; line++)
        {
            int firstLine = line;
            text = SkipBlanks(text, delimiter);
            if (delimiter != Blanks && text.IndexOfAny("\r\n\"[") is > 0 and int end && EndsLine(text[end..]))
            {
                sheet.AddCells(text[..end]);
                text = text[end..];
            }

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

    private static char FindDelimiter(string text, TableRules rules)
    {
        // A delimiter that leaves numbers in the cells is better than one that only cuts titles and notes into words.
        char? withoutHeader = null, withoutValues = null;
        foreach (char delimiter in Delimiters)
        {
            Sheet start = Split(text, "", delimiter, TableHeader.RowsExamined);
            if (CutsQuotes(start))
            {
                continue;
            }

            var header = new TableHeader(start);
            if (rules == TableRules.Format2 && RowNames.MayBeWholeParts(start, header))
            {
                continue;
            }

            if (header is { BodyWidth: > 1, Row: not null, HasValues: true })
            {
                return delimiter == Blanks ? withoutValues ?? delimiter : delimiter;
            }

            withoutValues ??= header is { BodyWidth: > 1, Row: not null } && delimiter != Blanks ? delimiter : null;
            withoutHeader ??= header is { BodyWidth: > 1, HasValues: true } ? delimiter : null;
        }

        // One name above lines such as 1,5 is one column with decimal commas.
        var lines = Split(text, "", WholeLines, TableHeader.RowsExamined);
        bool isOneColumn = new TableHeader(lines).Row is { } row && !lines[row, 0].ContainsAny(",;\t");

        // With no numbers to go by, the first line decides.
        var first = lines.RowCount > 0 ? lines[0, 0] : [];
        return isOneColumn ? WholeLines
            : withoutHeader ?? withoutValues ?? (first.IndexOfAny("\t;|,") is >= 0 and int at ? first[at] : ',');
    }

    // The comma of "Jan 1, 2021" in a file that blanks separate.
    private static bool CutsQuotes(Sheet sheet) => 2 * Enumerable.Range(0, sheet.RowCount).Count(row =>
        Enumerable.Range(0, sheet.WidthOf(row)).Count(column => sheet[row, column].Count('"') == 1) > 1) > sheet.RowCount;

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
        sheet.AddCell(
            cell.Contains('"') ? cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : cell, isQuoted: true);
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
