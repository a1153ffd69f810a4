namespace PointMass.Data;

/// <summary>Judges the rows that are unlike a table's data, by their words, their place and arithmetic.</summary>
/// <param name="sheet">The cells.</param>
/// <param name="header">The header's row, or -1.</param>
/// <param name="kinds">What the columns hold.</param>
/// <param name="roles">The role of every row, which is filled in for the odd ones.</param>
/// <param name="data">The rows that are plainly data.</param>
/// <param name="doubts">Takes the warnings.</param>
internal sealed class OddRows(Sheet sheet, int header, ColumnKinds kinds, RowRole[] roles, int[] data, RowDoubts doubts)
{
    private const string Remedy = "Delete it if it is a total or a note, or give it its time.";

    private readonly RowSums sums = new(sheet, data);
    private readonly int width = kinds.Times.Length + kinds.Labels.Length + kinds.Values.Length;
    private readonly Dictionary<int, Dictionary<string, int>> labelCounts = [];

    /// <summary>The row after the last summary, from which a subtotal would add.</summary>
    private int blockStart;

    /// <exception cref="InputException">A word ends the column of times, and may name a total.</exception>
    public void Judge(int[] odd)
    {
        foreach (int row in odd)
        {
            bool hasNumber = kinds.Values.Any(column => CellText.IsNumber(sheet[row, column]));
            roles[row] = data is [] && (hasNumber || kinds.Times is []) ? RowRole.Data
                : !Fits(row) ? JudgeMisfit(row)
                : !hasNumber ? JudgeWords(row)
                : kinds.Times.Length > 0 ? JudgeWithoutTime(row)
                : JudgeLabelled(row);
            blockStart = roles[row] == RowRole.Summary ? row + 1 : blockStart;
        }
    }

    private bool IsAbove(int row) => data is [] || row < data[0];

    private bool IsBelow(int row) => data is [] || row > data[^1];

    private bool IsOutside(int row) => IsAbove(row) || IsBelow(row);

    private bool StandsApart(int row) =>
        IsBelow(row) && row - 1 > header && roles[row - 1] is RowRole.Spacing or RowRole.Empty or RowRole.Note;

    private IEnumerable<string> TextsOf(int row) =>
        Enumerable.Range(0, sheet.UsedWidthOf(row)).Select(column => sheet[row, column].ToString())
            .Where(cell => CellText.IsText(cell));

    private bool Fits(int row) =>
        sheet.UsedWidthOf(row) == width || (sheet.UsedWidthOf(row) < width && sheet.Delimiter != DelimitedText.Blanks);

    private RowRole Remark(int row) => !IsAbove(row) ? RowRole.Note : header < 0 ? RowRole.Title : RowRole.Units;

    // A sentence that the delimiter cut up. Anything else is left for the check of widths to refuse.
    private RowRole JudgeMisfit(int row)
    {
        string[] texts = [.. TextsOf(row)];
        bool isProse = texts.Sum(text => RowWords.CountWords(text)) >= kinds.Labels.Length + 2
            || RowWords.OpensNote(sheet[row, 0]);
        bool hasTime = kinds.Times.Length > 0 && kinds.Times.All(column => kinds.HasTime(row, column));
        bool hasNumber = kinds.Values.Any(column => CellText.IsNumber(sheet[row, column]));
        return hasTime && hasNumber && !RowWords.OpensNote(sheet[row, 0]) ? RowRole.Data
            : RowWords.MayBeSummary(sheet[row, 0]) && (kinds.Times.Length > 0 || kinds.Labels is []) ? RowRole.Summary
            : isProse && (IsOutside(row) || (kinds.Times.Length > 0 && !hasTime)) ? Remark(row)
            : !sheet.HasValue(row) && (IsOutside(row) || kinds.Times.Length > 0) && !hasTime && kinds.Labels is [] ? Remark(row)
            : RowRole.Data;
    }

    // A row with no number among its values: units, a note, or a step at which nothing was seen.
    private RowRole JudgeWords(int row)
    {
        string[] texts = [.. TextsOf(row)];
        var first = sheet[row, 0];
        if (texts is [])
        {
            // Dashes for columns without units look like missing values.
            return header >= 0 && IsAbove(row) && roles[row - 1] != RowRole.Data
                && Enumerable.Range(0, width).All(column => sheet[row, column] is "" or "-") ? RowRole.Empty : RowRole.Data;
        }

        bool saysMissing =
            kinds.Values.Any(column => sheet[row, column] is not ("" or "-") && CellText.IsMissing(sheet[row, column]));
        if (kinds.Times.Length > 0)
        {
            bool hasTime = kinds.Times.Any(column => kinds.HasTime(row, column)) && !RowWords.OpensNote(first);
            return kinds.Times.Any(column => RowWords.IsSummary(sheet[row, column])) ? RowRole.Summary
                : hasTime ? RowRole.Data
                : saysMissing ? doubts.Keep(row, $"has no time like the others, but is kept as a missing step. {Remedy}")
                : Remark(row);
        }

        int wordsForValues = kinds.Values.Count(column => CellText.IsText(sheet[row, column]));
        if (IsAbove(row) && !saysMissing
            && (wordsForValues > 1 || kinds.Values.Any(column => RowWords.IsUnit(sheet[row, column]))
                || (header < 0 && (kinds.Labels is [] || sheet.WidthOf(row) == 1))
                || (header > 0 && sheet.HasValue(header) && TimeHeading.Is(sheet[header, 0].ToString()) && texts.Length == 1)))
        {
            return Remark(row);
        }

        bool isProse = RowWords.OpensNote(first) || texts.Sum(text => RowWords.CountWords(text)) >= kinds.Labels.Length + 2;
        if (kinds.Labels is [0, ..] && !first.IsEmpty)
        {
            return saysMissing || (CountOf(0, row) > 1 && !RowWords.OpensNote(first)) ? RowRole.Data
                : RowWords.OpensNote(first) || StandsApart(row) || (isProse && sheet.WidthOf(row) == 1) ? RowRole.Note
                : isProse || sheet.WidthOf(row) == 1
                    ? doubts.Keep(row, "has a label but no values, and is kept as missing. Delete it if it is a note.")
                : RowRole.Data;
        }

        // Among bare numbers, words may stand for a value. A single one is left for its column to refuse, if that is used.
        return saysMissing ? RowRole.Data
            : StandsApart(row) || (IsBelow(row) && isProse) ? RowRole.Note
            : isProse && wordsForValues > 0 && width > 1
                ? doubts.Keep(row, "has no values, but is kept as a time step. Write NA in it if it is one, or delete it.")
            : width > 1 && wordsForValues > 0 ? doubts.Keep(row, "has words for values, and is kept. Delete it if it is a note.")
            : RowRole.Data;
    }

    // A row with numbers, but without the time that the others have.
    private RowRole JudgeWithoutTime(int row)
    {
        string[] lacking =
            [.. kinds.Times.Where(column => !kinds.HasTime(row, column)).Select(column => sheet[row, column].ToString())];
        bool hasOtherTime = lacking.Length < kinds.Times.Length, isBlank = lacking.All(cell => CellText.IsMissing(cell));
        if (lacking.Any(cell => RowWords.MayBeSummary(cell))
            || (!hasOtherTime && kinds.Labels.Any(column => RowWords.IsSummary(sheet[row, column])))
            || (IsOutside(row) && sums.SummarisesAll(row, kinds.Values)))
        {
            return RowRole.Summary;
        }

        bool isSubtotal = sums.TermsOfSum(row, kinds.Values, blockStart, row) > 1;
        if (isSubtotal && (!isBlank || IsBelow(row)))
        {
            return RowRole.Summary;
        }

        if (!isBlank && !hasOtherTime && (RowWords.OpensNote(sheet[row, 0]) || StandsApart(row)))
        {
            return RowRole.Note;
        }

        bool endsTimes = kinds.Times[0] == 0 && !kinds.HasTime(row, 0) && row == data[^1] + 1 && data.Length > 1
            && sheet[row, 0] is [var initial, ..] && char.IsLetter(initial) && !CellText.IsMissing(sheet[row, 0])
            && sheet[data[^1], 0] is [>= '0' and <= '9', ..] && sheet[data[0], 0] is [>= '0' and <= '9', ..]
            && !Enumerable.Range(row + 1, sheet.RowCount - row - 1).Any(sheet.HasValue);
        return endsTimes && !hasOtherTime
            ? throw doubts.Refuse(row, $"is labelled {Quotation.Of(sheet[row, 0])}, unlike the times of the others. {Remedy}")
            : isSubtotal ? doubts.Keep(row, $"has no time, and holds the sum of the rows above it, but is kept. {Remedy}")
            : hasOtherTime && isBlank ? RowRole.Data
            : doubts.Keep(row, $"has no time like the others, but is kept as a time step. {Remedy}");
    }

    // A row with numbers in a table without times. Its label may be a summary's, or that of a species called Total.
    private RowRole JudgeLabelled(int row)
    {
        int column = Enumerable.Range(0, width).FirstOrDefault(at => RowWords.MayBeSummary(sheet[row, at]), 0);
        var label = sheet[row, column];
        if (!RowWords.MayBeSummary(label))
        {
            return RowWords.OpensNote(label) && IsOutside(row) && CountOf(0, row) == 1 ? Remark(row)
                : IsOutside(row) && sums.TermsOfSum(row, kinds.Values, 0, sheet.RowCount) > 1 ? RowRole.Summary
                : label.IsEmpty || kinds.Labels is [0, ..] || !IsOutside(row) ? RowRole.Data
                : doubts.Keep(row, "starts with text, unlike the others, and is kept. Delete it if it is a total or a note.");
        }

        if (!kinds.Labels.Contains(column))
        {
            return RowWords.IsSummary(label) || IsOutside(row) ? RowRole.Summary : RowRole.Data;
        }

        if (!RowWords.IsSummary(label))
        {
            return IsOutside(row) && row > 0 && roles[row - 1] == RowRole.Summary ? RowRole.Summary : RowRole.Data;
        }

        bool addsUp = sums.TermsOfSum(row, kinds.Values, blockStart, row) > 0 || sums.SummarisesAll(row, kinds.Values);
        int count = CountOf(column, row);
        if (count > 1 && (!addsUp || count == CountOf(column, data[0])))
        {
            return doubts.Keep(row, "is kept as one of a group with that name. Delete its rows if they are totals.");
        }

        return addsUp || (IsOutside(row) && !RowWords.IsSum(label) && !label.Contains(' '))
            ? RowRole.Summary
            : doubts.Keep(row, "is labelled like a total, but does not add up the other rows, so it is kept. "
                + "Delete it if it is no row of data.");
    }

    /// <summary>How many rows have the label that this one has.</summary>
    private int CountOf(int column, int row)
    {
        if (!labelCounts.TryGetValue(column, out var counts))
        {
            labelCounts[column] = counts = new(Enumerable.Range(0, sheet.RowCount).CountBy(at => sheet[at, column].ToString()));
        }

        return counts[sheet[row, column].ToString()];
    }
}
