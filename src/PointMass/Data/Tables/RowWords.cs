using System.Buffers;

namespace PointMass.Data;

/// <summary>The words by which people mark a row as something other than data.</summary>
internal static class RowWords
{
    private static readonly SearchValues<char> UnitMarks = SearchValues.Create("/%°²³^");
    private static readonly SearchValues<char> RuleMarks = SearchValues.Create("-=_:+| ");

    private static readonly WordSet Sums = new(
        "total", "totals", "sum", "subtotal", "summe", "gesamt", "insgesamt", "somme", "totale", "totaal", "suma", "summa");

    private static readonly WordSet Statistics = new(
        "mean", "average", "avg", "median", "minimum", "maximum", "variance", "stdev", "stddev", "overall", "mittelwert",
        "moyenne");

    // Each of these could as well be a state, a compass point or an animal.
    private static readonly WordSet Abbreviations = new(
        "sd", "se", "std", "standard", "s", "var", "cv", "min", "max", "range", "n", "count", "all", "annual");

    private static readonly WordSet NoteOpenings = new("note", "notes", "source", "sources", "nb", "quelle", "footnote");

    private static readonly WordSet Units = new(
        "mm", "cm", "m", "km", "mg", "g", "kg", "tonnes", "ha", "l", "ml", "ppm", "ppb", "percent", "count", "counts", "number",
        "individuals", "thousands", "millions", "usd", "eur", "gbp", "degc", "units");

    /// <summary>Whether a label, such as <c>Total</c> or <c>Sum 2000-2009</c>, says that its row adds up others.</summary>
    public static bool IsSum(ReadOnlySpan<char> label) =>
        Sums.Opens(label)
        || label.EndsWith(" total", StringComparison.OrdinalIgnoreCase);

    public static bool IsSummary(ReadOnlySpan<char> label) => IsSum(label) || Statistics.Opens(label);

    /// <summary>Whether a label would mark a summary where a time was expected, or beside other summaries.</summary>
    public static bool MayBeSummary(ReadOnlySpan<char> label) => IsSummary(label) || Abbreviations.Opens(label);

    /// <summary>Whether text starts as footnotes do.</summary>
    public static bool OpensNote(ReadOnlySpan<char> text) =>
        text is ['*' or '\u2020' or '\u2021' or '\u00A9', ..] or ['(' or '[', _, ')' or ']', ..] or [_, .., ':']
        || text.Contains(": ", StringComparison.Ordinal) || NoteOpenings.Opens(text);

    public static int CountWords(ReadOnlySpan<char> text)
    {
        int count = 0;
        foreach (Range word in text.Split(' '))
        {
            count += text[word] is [var first, ..] && char.IsLetter(first) ? 1 : 0;
        }

        return count;
    }

    public static bool IsUnit(ReadOnlySpan<char> cell) =>
        (cell is ['(' or '[', .. var inside, ')' or ']'] && !CellText.IsNumber(inside))
        || (cell is [not (>= '0' and <= '9') and not ('<' or '>'), ..] && CellText.IsText(cell) && !CellText.IsFormulaError(cell)
            && (Units.Opens(cell) || (cell.ContainsAny(UnitMarks) && cell is not [_, '/', 'a' or 'A' or 'd' or 'D'])));

    public static bool IsRule(ReadOnlySpan<char> cell) => cell.Length >= 3 && !cell.ContainsAnyExcept(RuleMarks);

    private sealed class WordSet(params string[] words)
    {
        private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> set =
            new HashSet<string>(words, StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

        /// <summary>Whether the first word of the text is one of these.</summary>
        public bool Opens(ReadOnlySpan<char> text) =>
            set.Contains(text.IndexOfAny(" :.(") is >= 0 and int end ? text[..end] : text);
    }
}
