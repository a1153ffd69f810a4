namespace PointMass.Draws;

/// <summary>Puts tables that PointMass wrote one below another.</summary>
internal static class CsvStack
{
    /// <summary>
    /// Only some of the tables may have a column, so the rows are matched to the columns by name. A table that does not exist is
    /// passed over.
    /// </summary>
    /// <param name="path">The file to write.</param>
    /// <param name="key">
    /// The column that tells the tables apart. If they have it already, the name goes before what is there.
    /// </param>
    /// <param name="parts">Each table's name and path.</param>
    /// <param name="header">The columns to have even if there is no table.</param>
    public static string Write(string path, string key, IEnumerable<(string Name, string Path)> parts, string header = "")
    {
        (string Name, string Path)[] files = [.. parts.Where(file => File.Exists(file.Path))];
        List<string> columns = [.. header.Split(',', StringSplitOptions.RemoveEmptyEntries)
            .Union(files.SelectMany(file => File.ReadLines(file.Path).Take(1).SelectMany(CsvText.Split)))];
        columns.InsertRange(0, columns.Contains(key) ? [] : [key]);
        IEnumerable<string> rows =
            from file in files
            let lines = File.ReadAllLines(file.Path)
            let own = CsvText.Split(lines.FirstOrDefault() ?? "")
            from row in lines.Skip(1).Select(CsvText.Split)
            select string.Join(
                ',', columns.Select(column => CellOf(column, row.ElementAtOrDefault(own.IndexOf(column)), file.Name)));
        AtomicFile.WriteLines(path, rows.Prepend(string.Join(',', columns)));
        return path;

        string CellOf(string column, string? cell, string name) =>
            column != key ? cell ?? "" : CsvText.Field(cell is null or "NA" ? name : $"{name}, {cell.Trim('"')}");
    }
}
