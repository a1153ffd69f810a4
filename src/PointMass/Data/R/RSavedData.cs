using System.Globalization;

namespace PointMass.Data;

/// <summary>Offers what is in an <c>.rds</c> or <c>.RData</c> file: arrays by their names, and data frames as tables.</summary>
internal sealed class RSavedData(string path, DataCatalog catalog)
{
    private readonly HashSet<string> offered = [];

    /// <exception cref="InputException">The file cannot be read, or its content has no names.</exception>
    public static void Read(byte[] bytes, DataFile file, DataCatalog catalog)
    {
        RObject root = new RUnserializer(bytes, file.Path).Read();
        bool isWorkspace = RUnserializer.IsWorkspace(bytes);
        var saved = new RSavedData(file.Path, catalog);
        if (file.MatrixName is { } name)
        {
            saved.AddOnly(name, isWorkspace && root.Items is [var only] ? only : root);
        }
        else if (isWorkspace || root.Members.Any())
        {
            saved.AddLists(isWorkspace ? [.. root.Members] : [("", root)]);
        }
        else
        {
            throw new InputException(
                $"{file.Path}: the object in this file has no name. Give it one, as in y={file.Path}, or save a named list.");
        }
    }

    private void AddOnly(string name, RObject value)
    {
        if (value.Is("data.frame"))
        {
            catalog.AddMatrix(name, TableOf(value, path));
        }
        else
        {
            catalog.Add(value.Items is null ? ArrayOf(name, value) : throw new InputException(
                $"{path}: this file holds a list or several objects, not one array. Give it without '{name}='."));
        }
    }

    // Level by level. What lies deep in a list, such as the results of an earlier fit, does not compete with the data.
    private void AddLists(List<(string Name, RObject Value)> level)
    {
        for (int depth = 0; level.Count > 0; depth++)
        {
            HashSet<string> taken = depth < 2 ? [] : [.. offered];
            List<(string, RObject)> next = [];
            foreach (var (name, value) in level)
            {
                if (value.Is("data.frame"))
                {
                    AddFrame(name, value, depth < 2 ? [] : taken);
                    next.AddRange(value.Members.Where(column => !IsColumn(column.Value, RowsOf(value))));
                    continue;
                }

                next.AddRange(value.Members);
                if (name != "" && !taken.Contains(name) && !value.Members.Any())
                {
                    offered.Add(name);
                    catalog.Add(EntryOf(name, value));
                }
            }

            level = next;
        }
    }

    // Text and dates are as good in a vector as in a column.
    private DataEntry EntryOf(string name, RObject value)
    {
        var entry = new DataEntry(name, path, () => ArrayOf(name, value));
        if (value.Length == 0 || value["dim"] is not null || (value.Texts is null && !IsDate(value)))
        {
            return entry;
        }

        var frame = new RObject
        {
            Items = [value],
            Attributes = new()
            {
                ["names"] = new() { Texts = [name] },
                ["row.names"] = new() { Numbers = [double.NaN, value.Length] },
            },
        };
        var account = new TableAccount(TableOf(frame, path, TableRules.Plain));
        return entry with { Column = new TableColumn(account, account.Table.Columns[0]) };
    }

    private void AddFrame(string name, RObject frame, HashSet<string> taken)
    {
        string[] columns =
            [.. frame.Members.Where(column => IsColumn(column.Value, RowsOf(frame))).Select(column => column.Name)];
        if (columns is [] || RowsOf(frame) == 0 || columns.Any(taken.Contains))
        {
            return;
        }

        string source = name == "" ? path : $"{path}, {Quotation.Of(name)}";
        offered.UnionWith(columns);
        try
        {
            catalog.Add(TableOf(frame, source));
        }
        catch (InputException refusal)
        {
            Array.ForEach(columns, column => catalog.Add(DataEntry.Unusable(column, source, refusal.Message)));
        }

        // As for JAGS, a data frame is also a matrix of all its columns.
        if (name != "" && !taken.Contains(name) && !columns.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            catalog.Add(new DataEntry(name, path, () => MatrixFile.Bind(
                name, [.. TableOf(frame, source, TableRules.Plain).Columns.Where(column => column.Name != "")], source)));
        }
    }

    // R stores the row names 1 to n as the pair NA, -n.
    private static int RowsOf(RObject frame) =>
        frame["row.names"] is { Numbers: [double.NaN, var count] } ? (int)Math.Abs(count) : frame["row.names"]?.Length ?? 0;

    private static bool IsColumn(RObject value, int rows) => value.Items is null && value.Length == rows;

    private static Table TableOf(RObject frame, string source, TableRules rules = TableRules.Current)
    {
        int rows = RowsOf(frame);
        List<(string Name, RObject Value)> columns = [.. frame.Members.Where(column => IsColumn(column.Value, rows))];
        if (rows == 0 || columns is [])
        {
            throw new InputException($"{source}: the data frame holds no data.");
        }

        if (frame["row.names"] is { Texts: not null } rowNames)
        {
            columns.Insert(0, ("", rowNames));
        }

        Func<int, string>[] cells = [.. columns.Select(column => CellsOf(column.Value))];
        var sheet = Sheet.Of($"{source}, row", rows, columns.Count, (row, column) => cells[column](row));
        var table = Table.FromRecords(source, sheet, [.. columns.Select(column => column.Name)], rules);
        return new Table(source, [.. table.Columns.Zip(columns, (column, saved) => WithCodes(column, saved.Value))])
        {
            Layout = table.Layout,
            GivenTimes = table.RowCount < rows ? null
                : columns.Select(column => TimesOf(column.Value, rows)).FirstOrDefault(times => times is not null),
        };

        Column WithCodes(Column column, RObject saved) => (saved.Is("factor") || IsDate(saved)) && saved.Numbers is { } codes
            ? column.WithCodes(Sheet.Of(sheet.Source, rows, 1, (row, _) => CellText.Format(codes[row])), LevelsOf(saved))
            : column;
    }

    private static Func<int, string> CellsOf(RObject column)
    {
        if (NumbersOf(column) is not { } numbers)
        {
            return row => column.Texts![row] ?? "NA";
        }

        if (column.Is("factor"))
        {
            return row => column["levels"]?.Texts?.ElementAtOrDefault((int)numbers[row] - 1) ?? "NA";
        }

        double seconds = column.Is("Date") ? 86_400 : column.Is("POSIXct") ? 1 : double.NaN;

        // The R package adds the offsets that R itself worked out, since this machine may not know R's zones.
        double[]? offsets = column["utc_offset"]?.Numbers;
        TimeZoneInfo? zone = column["tzone"]?.Texts is [{ Length: > 0 } name, ..] ? UtcOffset.Find(name) : null;
        return row =>
        {
            if (!(Math.Abs(numbers[row] * seconds) < 5e10))
            {
                return CellText.Format(numbers[row]);
            }

            DateTimeOffset moment = DateTimeOffset.UnixEpoch.AddSeconds(numbers[row] * seconds);
            double ahead = offsets?.ElementAtOrDefault(row) ?? zone?.GetUtcOffset(moment).TotalSeconds ?? 0;
            return moment.ToOffset(TimeSpan.FromMinutes(Math.Abs(ahead) <= 14 * 3600 ? Math.Round(ahead / 60) : 0))
                .ToString(seconds > 1 ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:sszzz", CultureInfo.InvariantCulture);
        };
    }

    private static bool IsDate(RObject value) => value.Numbers is not null && (value.Is("Date") || value.Is("POSIXct"));

    private static string[]? LevelsOf(RObject value) =>
        value.Is("factor") && value["levels"]?.Texts is { Length: > 0 } levels
            ? Array.ConvertAll(levels, level => level?.Trim() ?? "NA")
            : null;

    private static AxisLabels? TimesOf(RObject array, int extent)
    {
        if (array["tsp"]?.Numbers is not [var start, _, > 0 and var frequency] || extent == 0 || !double.IsFinite(start))
        {
            return null;
        }

        // A series that starts at 1 is numbered by cycles, not by years.
        bool isCalendar = frequency is 4 or 12 && start is >= 1000 and < 9000;
        TimeScale scale = isCalendar
            ? DateScale.OfMonths(frequency == 4 ? TimeUnit.Quarter : TimeUnit.Month)
            : new(TimeKind.Number, 4);
        double first = isCalendar ? 12 * start : start, pace = (isCalendar ? 12 : 1) / frequency;
        return new AxisLabels("", extent, at => scale.Write(first + (at * pace)))
        {
            IsTime = true,
            Grid = new TimeGrid(scale, first, first + ((extent - 1) * pace), pace),
        };
    }

    // The package bit64 keeps whole numbers in the bits of doubles.
    private static double[]? NumbersOf(RObject value) => value.Is("integer64") && value.Numbers is { } bits
        ? Array.ConvertAll(
            bits, number => BitConverter.DoubleToInt64Bits(number) is not long.MinValue and var whole ? whole : double.NaN)
        : value.Numbers;

    private DataArray ArrayOf(string name, RObject value)
    {
        double[] numbers = NumbersOf(value) ?? throw new InputException($"{path}: {Quotation.Of(name)} "
            + (value.Texts is not null ? "holds text" : value.Items is not null ? "is a list" : "is not data")
            + ". A model can use numbers, logicals and factors, as vectors or arrays.");
        double[] extents = value["dim"]?.Numbers ?? (numbers.Length == 1 ? [] : [numbers.Length]);
        if (extents.Any(extent => !(extent >= 0 && double.IsInteger(extent))) || extents.Length > RSyntax.MaxDepth
            || extents.Aggregate(1.0, (product, extent) => product * extent) != numbers.Length)
        {
            throw new InputException($"{path}: the dimensions of {Quotation.Of(name)} do not match its {numbers.Length} values.");
        }

        // R's NA is a NaN with a payload, which would make equal arrays differ in their bits.
        numbers = Array.ConvertAll(numbers, number => double.IsNaN(number) ? double.NaN : number);
        Lazy<AxisLabels?>[] axes =
            [.. extents.Select((extent, axis) => new Lazy<AxisLabels?>(() => LabelsOf(value, axis, (int)extent)))];
        return new DataArray(name, Array.ConvertAll(extents, extent => (int)extent), numbers, path)
        {
            LabelsOf = axis => axis < axes.Length ? axes[axis].Value : null,
            Levels = LevelsOf(value) is { } levels ? AxisLabels.Of(name, levels) : null,
        };
    }

    private static AxisLabels? LabelsOf(RObject array, int axis, int extent)
    {
        if (axis == 0 && TimesOf(array, extent) is { } times)
        {
            return times;
        }

        if (axis == 0 && IsDate(array) && extent > 0 && extent == array.Length)
        {
            return AxisLabels.OfHeadings("date", [.. Enumerable.Range(0, extent).Select(CellsOf(array))]);
        }

        RObject? all = array["dimnames"], names = all is null ? array["names"] : all.Items?.ElementAtOrDefault(axis);
        return names?.Texts is { Length: > 0 } texts && texts.Length == extent
            ? AxisLabels.OfHeadings(
                all?["names"]?.Texts?.ElementAtOrDefault(axis) ?? "", Array.ConvertAll(texts, text => text ?? "NA"))
            : null;
    }
}
