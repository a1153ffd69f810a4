using System.Text;
using System.Text.Json;
using PointMass.Data;

namespace PointMass.Tests.Data;

/// <summary>
/// Tables as R's <c>write.table</c> and <c>print</c>, and pandas's <c>to_csv</c> and <c>to_json</c>, write them under each of
/// their options. The rules of the releases are kept for their run folders, so they can say here what those releases read
/// rightly.
/// </summary>
public sealed class WrittenTableTests
{
    private static readonly string[][] Series =
    [
        ["31", "45", "28", "52", "60", "41"], ["3.75", "-0.5", "6.1", "2", "8.25", "4.4"], ["3", "NA", "5", "1", "0", "NA"],
        ["1120", "1160", "963", "1210", "813", "995"], ["1", "1", "2", "4", "8", "16"],
    ];

    private static readonly Field[][] Companions =
    [
        [], [new("year", Count(2001))], [new("t", Count(1))], [new("day", Count(101))], [new("id", Count(1))],
        [new("time", ["0", "0.5", "1", "1.5", "2", "2.5"])], [new("x", ["0.5", "1.25", "-0.3", "2.2", "0.1", "7.5"])],
        [new("site", ["1", "1", "1", "2", "2", "2"])], [new("site", ["a", "a", "a", "b", "b", "b"], IsText: true)],
        [new("name", [.. "ABCDEF".Select(letter => $"Site {letter}")], IsText: true)],
        [new("date", [.. Count(11).Select(day => $"2020-01-{day}")])],
        [new("year", [.. Count(1).Select(_ => "2001")]), new("month", Count(1))],
    ];

    /// <summary>R's numbers, pandas's, those of a subset, years, names, and none.</summary>
    private static readonly string[]?[] RowNames =
        [Count(1), Count(0), ["2", "3", "5", "8", "9", "14"], Count(1991), ["ra", "rb", "rc", "rd", "re", "rf"], null];

    private enum Quoting
    {
        Minimal,
        Text,
        All,
    }

    [Fact]
    public void A_series_is_read_rightly_wherever_a_release_read_it_so_and_never_wrongly_in_silence()
    {
        // Every series comes alone, and every companion with two of them.
        var files =
            from pair in Companions.SelectMany((others, at) => Series.Where((_, number) => at == 0 || (number + at) % 5 < 2)
                .Select(y => (y, others)))
            let y = pair.y
            let others = pair.others
            from fields in (Field[][])[[.. others, new("y", y)], [new("y", y), .. others]]
            from names in RowNames
            from text in Delimited(fields, names).Append(Printed(fields, names)).Concat(Json(fields, names))
            select (text, y);
        AssertRead(files.DistinctBy(file => file.text), "data.txt", least: 0.6);
    }

    [Fact]
    public void So_is_a_matrix()
    {
        string[][][] matrices =
        [
            [Series[0], Series[3], Series[4]], [Series[1], Series[0], Series[2]],
            [["0", "3", "2", "0", "1", "1"], ["1", "1", "2", "0", "0", "4"], ["2", "0", "1", "4", "1", "1"]],
            [["1", "1", "2", "1", "3", "1"], ["2", "1", "3", "2", "1", "1"], ["3", "2", "3", "2", "2", "1"]],
        ];
        // With no header, row numbers that do not start at 1 are a column of the matrix, byte for byte.
        var files =
            from matrix in matrices
            from headings in (string[][])[["V1", "V2", "V3"], ["north", "south", "east"], ["0", "1", "2"],
                ["1990", "1991", "1992"]]
            from names in RowNames
            from text in Delimited([.. headings.Zip(matrix, (heading, cells) => new Field(heading, cells))], names)
            from hasHeader in (bool[])[true, false]
            where hasHeader || names is not ["2", ..]
            select (text: hasHeader ? text : text.Split('\n', 2)[1], matrix.SelectMany(cells => cells).ToArray());
        AssertRead(files.DistinctBy(file => file.text), "y=data.txt", least: 0.3);
    }

    private static void AssertRead(IEnumerable<(string Text, string[] Values)> files, string argument, double least)
    {
        List<string> faults = [];
        int count = 0, right = 0;
        foreach (var (text, values) in files)
        {
            double[] truth = Array.ConvertAll(values, value => CellText.NumberOf(value));
            var (now, warns) = Read(text, argument, TableRules.Current);
            bool IsRight(double[]? read) => read?.SequenceEqual(truth) == true;
            (count, right) = (count + 1, right + (IsRight(now) ? 1 : 0));
            if (!IsRight(now) && ((now is not null && !warns) || IsRight(Read(text, argument, TableRules.Format1).Values)
                || IsRight(Read(text, argument, TableRules.Format2).Values)))
            {
                faults.Add($"{text.ReplaceLineEndings("|")} gives {(now is null ? "a refusal" : string.Join(',', now))}");
            }
        }

        Assert.True(faults is [], $"{faults.Count} of {count}:\n{string.Join('\n', faults.Take(30))}");

        // Many of the options make files that nobody could read, but refusing them all must not pass.
        Assert.InRange(right, least * count, count);
    }

    private static (double[]? Values, bool Warns) Read(string text, string argument, TableRules rules)
    {
        try
        {
            var data = new DataCatalog();
            DataReader.Read(Encoding.UTF8.GetBytes(text), DataFile.Parse(argument) with { Rules = rules }, data);
            return (data.Find("y")?.Values, Sample.Warnings(data) is not []);
        }
        catch (InputException)
        {
            return (null, true);
        }
    }

    private static string[] Count(int first) => [.. Enumerable.Range(first, 6).Select(number => $"{number}")];

    private static IEnumerable<string> Delimited(Field[] fields, string[]? names) =>
        from separator in ",;\t "
        from quoting in Enum.GetValues<Quoting>()
        from headsNames in (bool[])[true, false]
        from missing in (string[])["NA", ""]
        from mark in separator == ';' ? ".," : "."
        let header = (names is not null && headsNames ? [""] : (string[])[]).Concat(fields.Select(field => field.Name))
            .Select(name => quoting == Quoting.Minimal ? name : $"\"{name}\"")
        let rows = Enumerable.Range(0, 6).Select(row => (names is null ? fields : [new("", names, IsText: true), .. fields])
            .Select(field => (field.IsText, Cell: field.Cells[row] == "NA" ? missing : field.Cells[row].Replace('.', mark)))
            .Select(cell => quoting == Quoting.All || (cell.IsText && quoting == Quoting.Text) || cell.Cell.Contains(separator)
                ? $"\"{cell.Cell}\""
                : cell.Cell))
        select string.Concat(rows.Prepend(header).Select(line => string.Join(separator, line) + "\n"));

    private static string Printed(Field[] fields, string[]? names)
    {
        string[][] columns =
            [.. fields.Prepend(new("", names ?? new string[6])).Select(field => (string[])[field.Name, .. field.Cells])];
        return string.Concat(Enumerable.Range(0, 7).Select(row => string.Join(' ', columns.Select(column =>
            (column[row] ?? "").PadLeft(column.Max(cell => cell?.Length ?? 0)))) + "\n"));
    }

    // The orients records, lines, columns, index and split.
    private static string[] Json(Field[] fields, string[]? index)
    {
        index ??= Count(0);
        object? Cell(Field field, int row) =>
            field.Cells[row] == "NA"
                ? null
                : CellText.IsNumber(field.Cells[row]) ? CellText.NumberOf(field.Cells[row]) : field.Cells[row];
        var records =
            Enumerable.Range(0, 6).Select(row => fields.ToDictionary(field => field.Name, field => Cell(field, row))).ToList();
        return
        [
            JsonSerializer.Serialize(records), string.Join('\n', records.Select(record => JsonSerializer.Serialize(record))),
            JsonSerializer.Serialize(fields.ToDictionary(field => field.Name, field => index.Zip(records).ToDictionary(
                row => row.First, row => row.Second[field.Name]))),
            JsonSerializer.Serialize(index.Zip(records).ToDictionary()),
            JsonSerializer.Serialize(new { columns = records[0].Keys, index, data = records.Select(record => record.Values) }),
        ];
    }

    private sealed record Field(string Name, string[] Cells, bool IsText = false);
}
