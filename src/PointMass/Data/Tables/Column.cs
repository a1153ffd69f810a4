namespace PointMass.Data;

/// <summary>One column of a table. It stays text until someone asks for numbers, so an unused column is never an error.</summary>
internal sealed class Column
{
    private readonly Sheet sheet;
    private readonly int index;
    private readonly int[] rows;
    private readonly Lazy<char?> decimalMark;

    public Column(string name, Sheet sheet, int index, int[] rows)
        : this(name, sheet, index, rows, new Lazy<char?>(() => DecimalMark.Of(sheet, index, rows)))
    {
    }

    private Column(string name, Sheet sheet, int index, int[] rows, Lazy<char?> decimalMark) =>
        (Name, this.sheet, this.index, this.rows, this.decimalMark) = (name, sheet, index, rows, decimalMark);

    public string Name { get; }

    public int Length => rows.Length;

    /// <summary>For a factor or a date of R, the numbers that R keeps. A model gets these, and the text only labels.</summary>
    public Column? Codes { get; private init; }

    /// <summary>For a factor of R, what its codes stand for.</summary>
    public string[]? Levels { get; private init; }

    /// <summary>The cell as the file has it, trimmed.</summary>
    public ReadOnlySpan<char> this[int row] => sheet[rows[row], index];

    public string TextAt(int row) => this[row].ToString();

    /// <inheritdoc cref="Sheet.IsQuoted"/>
    public bool IsQuoted(int row) => sheet.IsQuoted(rows[row], index);

    public int LineOf(int row) => sheet.LineOf(rows[row]);

    /// <summary>The file and line of a row, for messages.</summary>
    public string PlaceOf(int row) => sheet.PlaceOf(rows[row]);

    /// <summary>The cell as a plain CSV would have it: a number with a decimal point, <c>NA</c>, or its text.</summary>
    public string PlainTextAt(int row)
    {
        if (!TryNumberAt(row, out double value))
        {
            // Copied as it is, an ambiguous value would pass for a plain number.
            return BothReadings(row) ?? TextAt(row);
        }

        // Labels such as 007 or 1969.10 keep their spelling.
        bool isPlain = decimalMark.Value == '.' && double.IsFinite(value) && !this[row].ContainsAnyExceptInRange('-', '9');
        return isPlain ? TextAt(row) : CellText.Format(value);
    }

    /// <summary>Its numbers, with NaN where one is missing; null if it holds anything else.</summary>
    public double[]? TryNumbers() => (Codes ?? this).Parse(out _);

    /// <exception cref="InputException">A cell is not a number, or could be either of two.</exception>
    public double[] Numbers() => (Codes ?? this).Parse(out int badRow) ?? throw new InputException(Explain(badRow));

    /// <summary>Some of its rows. They keep the decimal mark that the whole column showed.</summary>
    public Column Select(int[] chosen) => new(Name, sheet, index, Array.ConvertAll(chosen, row => rows[row]), decimalMark)
    {
        Codes = Codes?.Select(chosen),
        Levels = Levels,
    };

    /// <summary>The same column with codes, which are the only column of a sheet with the same rows.</summary>
    public Column WithCodes(Sheet codes, string[]? levels) =>
        new(Name, sheet, index, rows, decimalMark) { Codes = new Column(Name, codes, 0, rows), Levels = levels };

    /// <summary>A warning if it is a factor whose levels are numbers, and so not what a model gets; else null.</summary>
    public string? FactorWarning() => Codes is not null && Levels is not null && Enumerable.Range(0, Length).FirstOrDefault(
        row => CellText.IsNumber(this[row]) && !this[row].SequenceEqual(Codes[row]), -1) is >= 0 and int first
            ? $"{PlaceOf(first)}: column {Quotation.Of(Name)} is a factor, so a model gets the numbers of its levels: "
                + $"{Codes.TextAt(first)} for {Quotation.Of(this[first])}. Save it as numbers if you mean those."
            : null;

    /// <summary>The rows whose cells are <see cref="CellText.IsUnusualMissing"/>.</summary>
    public int[] UnusualMissing()
    {
        List<int> found = [];
        for (int row = 0; row < Length && Codes is null; row++)
        {
            if (this[row] is [.., < '0' or > '9'] cell && CellText.IsUnusualMissing(cell))
            {
                found.Add(row);
            }
        }

        return [.. found];
    }

    /// <summary>Whether it holds some text, and no number.</summary>
    public bool IsText() =>
        Enumerable.Range(0, Length).All(row => !CellText.IsNumber(this[row]))
        && Enumerable.Range(0, Length).Any(row => !CellText.IsMissing(this[row]));

    private double[]? Parse(out int row)
    {
        var values = new double[rows.Length];
        for (row = 0; row < values.Length; row++)
        {
            if (!TryNumberAt(row, out values[row]))
            {
                return null;
            }
        }

        return values;
    }

    private bool TryNumberAt(int row, out double value)
    {
        var cell = this[row];
        if (CellText.IsMissing(cell))
        {
            value = double.NaN;
            return true;
        }

        return decimalMark.Value is { } mark
            ? CellText.TryParse(cell, mark, out value)
            : !DecimalMark.IsAmbiguous(cell, out value, out _) && CellText.IsNumber(cell);
    }

    private string? BothReadings(int row) =>
        DecimalMark.IsAmbiguous(this[row], out double one, out double other)
            ? FormattableString.Invariant($"{Math.MinMagnitude(one, other)} or {Math.MaxMagnitude(one, other)}")
            : null;

    private string Explain(int row)
    {
        string cause = BothReadings(row) is { } readings
            ? $"which could mean {readings}. Save the file without thousands separators, "
                + $"or, if these are decimals, write this one as {TextAt(row)}0."
            : this[row] is CellText.Uncalculated
                ? "from a formula with no stored value. Open the workbook in a spreadsheet program and save it, "
                    + "so that its formulas are calculated."
            : CellText.IsFormulaError(this[row]) ? "from a formula that failed. Mend it, or write NA if the value is missing."
            : CellText.IsNumber(this[row])
                ? $"but earlier rows have a decimal {(decimalMark.Value == ',' ? "comma" : "point")}. "
                    + "Use one decimal mark throughout."
                : "which is not a number. Write a plain number, without units or signs such as % and <, or NA if it is missing."
                    + (IsText() && DataName.IsValid(Name) ? $" To number its labels, add --set \"{Name}=factor({Name})\"." : "");
        return $"{PlaceOf(row)}: column {Quotation.Of(Name)} holds {Quotation.Of(this[row])}, {cause}";
    }
}
