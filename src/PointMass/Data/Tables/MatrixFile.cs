namespace PointMass.Data;

/// <summary>A whole table as one matrix, with the file's rows and columns, less its header and its columns of labels.</summary>
internal static class MatrixFile
{
    /// <summary>So many numbers that count up from 0 or 1 are not a row of data by chance.</summary>
    private const int SureCount = 5;

    /// <exception cref="InputException">The first row could be a header or data.</exception>
    public static Table ReadTable(Sheet sheet)
    {
        var header = new TableHeader(sheet);
        header.RequireNotShort();
        if (header.Row is not { } row)
        {
            return WithoutNames(sheet, header.BodyWidth);
        }

        double[] numbers = [.. header.Names.Select(name => CellText.NumberOf(name)).Where(double.IsFinite)];
        bool isNamed = numbers is []
            ? !sheet.HasValue(row)
            : TimeHeading.IsIdentifier(header.Names[0]) || TimeHeading.Is(header.Names[0]);
        Table table = isNamed || CountsUp(numbers) || TableHeader.AreHeadings(numbers)
            ? Table.From(sheet, header)
            : throw new InputException($"{sheet.PlaceOf(row)}: this row could be a header or data. "
                + "Give the table a header of names, such as site,t1,t2.");
        return !isNamed && header.Names[0] != "" && numbers[0] < 1800 ? table.WithDoubt(TakenAsHeader(sheet, row))
            : sheet.Delimiter == DelimitedText.WholeLines && table.Columns[0][0].Contains(',')
                ? table.WithDoubt($"{table.Columns[0].PlaceOf(0)}: {Quotation.Of(table.Columns[0][0])} is read as one number, "
                    + $"since line {sheet.LineOf(row)} has one name. If that line is a title, delete it.")
            : table;
    }

    /// <summary>Makes the matrix, and enters in the table's account what it was made from.</summary>
    /// <exception cref="InputException">A cell is not a number.</exception>
    public static DataArray Arrange(string name, TableAccount account)
    {
        Table table = account.Table;
        List<Column> kept = [.. table.Columns];
        while (kept is [.., { Name: "" } last] && Enumerable.Range(0, last.Length).All(row => last[row].IsEmpty))
        {
            kept.RemoveAt(kept.Count - 1);
        }

        List<Column> labels = [];
        while (kept is [var first, ..] && (first.IsText() || (kept.Count > 1 && IsLabels(first, labels.Count == 0, kept, table))))
        {
            labels.Add(first);
            kept.RemoveAt(0);
        }

        while (kept is [_, .., var last] && (TimeHeading.IsIdentifier(last.Name) || table.Times?.Columns.Contains(last) == true))
        {
            labels.Add(last);
            kept.RemoveAt(kept.Count - 1);
        }

        if (kept is [])
        {
            throw new InputException($"{table.Source}:1: there are no columns of numbers to make '{name}' from.");
        }

        string place = $"{table.Source}:{table.Layout.HeaderLine ?? kept[0].LineOf(0)}";
        LeaveOutTotals(kept, place, account);
        WarnOfCount(kept, name, place, account);
        WarnOfNumbers(labels, name, place, account);
        string[] headings = [.. kept.Select(column => column.Name)];
        Timeline? across = table.Layout.HeaderLine is { } line
            ? TimelineReader.FromHeadings("", headings, table.Source, line)
            : null;
        AxisLabels? columns = across is not null ? AxisLabels.Of(across)
            : table.Layout.HeaderLine is null ? null
            : AxisLabels.Of("", headings);
        AxisLabels? rows = account.RowAxis ?? (labels is [] ? null : AxisLabels.Of(labels[0]));
        var matrix = Bind(name, kept, table.Source) with { LabelsOf = axis => axis == 0 ? rows : columns };
        kept.ForEach(account.Use);
        account.Across = across;
        account.AddArray(matrix, labels is [] ? ""
            : $"without the labels in {string.Join(", ", labels.Select(column => TableAccount.NameOf(column)))}");
        return matrix;
    }

    /// <summary>Columns of one length, side by side.</summary>
    public static DataArray Bind(string name, IReadOnlyList<Column> columns, string source)
    {
        int height = columns[0].Length;
        Sheet.RequireWithinLimit((long)height * columns.Count, source);
        var values = new double[height * columns.Count];
        foreach (var (index, column) in columns.Index())
        {
            column.Numbers().CopyTo(values, index * height);
        }

        return new DataArray(name, [height, columns.Count], values, source);
    }

    private static Table WithoutNames(Sheet sheet, int usualWidth)
    {
        int[] valued = [.. Enumerable.Range(0, sheet.RowCount)
            .Where(row => !sheet.IsComment(row) && !CellText.IsText(sheet[row, 0]) && sheet.HasValue(row))];
        int width = valued.Select(sheet.UsedWidthOf).Append(usualWidth).Max();
        string[] numbered = [.. Enumerable.Range(1, width).Select(column => $"{column}")];
        if (valued is not [var top, var next, ..] || width == 1)
        {
            return Table.From(sheet, -1, numbered);
        }

        double[] first = RowOf(top),
            rest = [.. valued[1..].Take(TableHeader.RowsExamined).SelectMany(RowOf).Where(double.IsFinite)];
        bool isQuoted = Enumerable.Range(0, width).All(column => sheet.IsQuoted(top, column)) && !sheet.IsQuoted(next, width - 1);
        bool isInDigits = Enumerable.Range(0, width).All(column => !sheet[top, column].ContainsAnyExceptInRange('0', '9'));
        bool looksLikeHeader = isInDigits && TableHeader.AreHeadings(first);
        bool standsOut = rest.Any(value => Math.Abs(value - first[0]) > 5);
        bool counts = looksLikeHeader && first[0] <= 1 && !TableHeader.AreHeadings([.. first, .. RowOf(next)]);
        bool isUnlike = width >= SureCount ? rest.Any(value => value > width) : rest.Length > 0 && !rest.Any(double.IsInteger);
        if (isQuoted || (counts && isUnlike))
        {
            var table = Table.From(sheet, top, [.. Enumerable.Range(0, width).Select(column => sheet[top, column].ToString())]);
            return isQuoted ? table : table.WithDoubt(TakenAsHeader(sheet, top));
        }

        if (width > 2 && first[0] is >= 1800 and <= 2200 && CountsUp(first))
        {
            throw new InputException(
                $"{sheet.PlaceOf(top)}: this row could be years or data. If it is a header, delete it or write names such as "
                + $"y{first[0]}. If it is data, put a header of names above it.");
        }

        var plain = Table.From(sheet, -1, numbered);
        return looksLikeHeader && (standsOut || (width > 2 && (counts || first[0] >= 1800)))
            ? plain.WithDoubt($"{sheet.PlaceOf(top)}: the row {sheet.Quote(top)} is taken as data. Delete it if it is a header.")
            : plain;

        double[] RowOf(int row) => [.. Enumerable.Range(0, width).Select(column => CellText.NumberOf(sheet[row, column]))];
    }

    private static string TakenAsHeader(Sheet sheet, int row) =>
        $"{sheet.PlaceOf(row)}: the row {sheet.Quote(row)} is taken as a header that numbers the columns. "
        + "If it is data, put a header of names above it.";

    private static bool IsLabels(Column column, bool isFirst, List<Column> kept, Table table)
    {
        if (table.Layout.HeaderLine is null)
        {
            return false;
        }

        // Beside headings that are numbers or dates, one that is a word heads labels.
        return (isFirst && (column.Name == "" || TimeHeading.Is(column.Name))) || TimeHeading.IsIdentifier(column.Name)
            || (!IsNumbered(column) && kept.Count(IsNumbered) > 1)
            || TimeColumn.UnitOf(column, isFirst) != TimeUnit.None;
    }

    private static void LeaveOutTotals(List<Column> kept, string place, TableAccount account)
    {
        foreach (Column column in kept.FindAll(column => RowWords.IsSummary(column.Name)))
        {
            double[][] others = [.. kept.Where(other => !RowWords.IsSummary(other.Name)).Select(other => other.Numbers())];
            if (others.Length < 2)
            {
                return;
            }

            bool addsUp = column.Numbers().Index().All(cell =>
            {
                double[] terms = [.. others.Select(other => other[cell.Index]).Where(double.IsFinite).DefaultIfEmpty()];
                double expected = RowWords.IsSum(column.Name) ? terms.Sum() : terms.Average();
                return !(Math.Abs(cell.Item - expected) > 0.01 * Math.Abs(cell.Item));
            });
            account.Warn($"{place}: column {Quotation.Of(column.Name)} " + (addsUp
                ? "summarises the others, so it is left out of the matrix."
                : "is headed like a total, but does not add up the others, so it is kept. Delete it if it is not data."));
            kept.RemoveAll(other => addsUp && other == column);
        }
    }

    // Only its heading or its run of years makes such a column labels, and plot or T could as well head measurements.
    private static void WarnOfNumbers(List<Column> labels, string name, string place, TableAccount account)
    {
        bool areOthersNumbered = account.Table.Columns.Count(IsNumbered) > 1;
        bool IsHeadedAsTime(Column column) => account.Table.Times?.Columns.Contains(column) == true
            && (TimeHeading.Is(column.Name) || TimeHeading.MentionsYear(column.Name));
        foreach (Column column in labels.Where(column => column.Name.ToUpperInvariant() is not ("" or "ID")
            && (!areOthersNumbered || IsNumbered(column)) && !IsHeadedAsTime(column)))
        {
            if (column.Codes is null && column.TryNumbers() is not null)
            {
                account.Warn($"{place}: column {Quotation.Of(column.Name)} holds numbers, but is taken for labels and left out "
                    + $"of '{name}'. If it holds labels, head it 'id'. If it holds data, head the columns {name}1, {name}2, ...");
            }
        }
    }

    private static bool IsNumbered(Column column) => CellText.IsNumber(column.Name) || TimeText.IsDate(column.Name);

    // A first column of years or of row numbers, under a heading that does not say so.
    private static void WarnOfCount(List<Column> kept, string name, string place, TableAccount account)
    {
        if (kept is not [var first, var second, ..] || first.Length < 2)
        {
            return;
        }

        double[] values = first.Numbers();
        string remedy = $"If it holds labels, head it 'id' or 'year'. If it holds data, head the columns {name}1, {name}2, ...";
        bool isOddName = kept.Count > 2 && StemOf(first) != StemOf(second) && StemOf(second) != second.Name
            && kept.Skip(2).All(column => StemOf(column) == StemOf(second));
        bool isNamedAlike = account.Table.Layout.HeaderLine is not null && StemOf(first) == StemOf(second);
        bool counts = values.Length > 2 && (TableHeader.AreHeadings(values) || TimeColumn.AreYears(values))
            && (values.Length >= SureCount || !TableHeader.AreHeadings(second.Numbers())) && !isNamedAlike;
        if (counts || isOddName || (first.IsQuoted(0) && !second.IsQuoted(0))
            || (!isNamedAlike && AreApart(values, kept[1..])))
        {
            account.Warn($"{place}: column {Quotation.Of(first.Name)} is taken as the first column of '{name}'. {remedy}");
        }

        static string StemOf(Column column) => column.Name.TrimEnd("0123456789".ToCharArray());
    }

    // Whole numbers that rise, and that dwarf all else in the table, as the numbers of plots or tags do.
    private static bool AreApart(double[] first, List<Column> others) =>
        first.Length > 2 && others.Count > 1 && first.All(double.IsInteger) && Timeline.Steps(first).All(step => step > 0)
        && others.TrueForAll(column => !column.Numbers().Any(value => 5 * Math.Abs(value) >= first[0]));

    private static bool CountsUp(double[] numbers) =>
        numbers.Length > 1 && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second > pair.First)
        && (numbers[0] >= 1800 || numbers[^1] - numbers[0] == numbers.Length - 1);
}
