namespace PointMass.Data;

/// <summary>What a row of a sheet is.</summary>
internal enum RowRole : byte
{
    Data,

    /// <summary>An empty line, a rule of dashes or WinBUGS's <c>END</c>, which no one would miss.</summary>
    Spacing,

    /// <summary>Empty cells between rows of data, which could be a time step.</summary>
    Empty,
    Title,
    Comment,
    Units,
    Header,
    Note,
    Summary,

    /// <summary>Unlike the rows of data, and not yet judged.</summary>
    Odd,
}

/// <summary>Lines of one kind that are not data.</summary>
/// <param name="Role">What they are.</param>
/// <param name="Lines">Their numbers in the file.</param>
/// <param name="Example">The first of them, in quotes.</param>
internal sealed record LeftOutRows(RowRole Role, IReadOnlyList<int> Lines, string Example)
{
    /// <summary>Whether they look like rows of data, as one that was commented out does.</summary>
    public bool HoldValues { get; init; }

    public string Kind => (Role, Lines.Count == 1) switch
    {
        (RowRole.Empty, var one) => one ? "an empty row" : "empty rows",
        (RowRole.Title, var one) => one ? "a title" : "titles",
        (RowRole.Comment, var one) => one ? "a comment" : "comments",
        (RowRole.Units, _) => "units or subheadings",
        (RowRole.Header, var one) => one ? "a repeated header" : "repeated headers",
        (RowRole.Note, var one) => one ? "a note" : "notes",
        (_, var one) => one ? "a total or other summary" : "totals or other summaries",
    };

    public static LeftOutRows Of(RowRole role, Sheet sheet, int[] rows) =>
        new(role, Array.ConvertAll(rows, sheet.LineOf), sheet.Quote(rows[0]))
        {
            HoldValues = rows.Any(row => sheet[row, 0] is ['#', >= '0' and <= '9', ..] && sheet.HasValue(row)),
        };

    public override string ToString() =>
        $"{Quotation.OfLines(Lines)}, as {Kind}{(Role == RowRole.Empty ? "" : $" ({Example})")}";
}

/// <summary>How a table lay in its file.</summary>
/// <param name="HeaderLine">The line of its header, if it has one.</param>
/// <param name="LeftOut">The lines that are not data.</param>
/// <param name="Doubts">Warnings about what was kept, each starting with its place.</param>
internal sealed record TableLayout(int? HeaderLine, IReadOnlyList<LeftOutRows> LeftOut, IReadOnlyList<string> Doubts)
{
    /// <summary>Whether the file has records or a data frame, and so no lines and no header.</summary>
    public bool IsRecords { get; init; }
}
