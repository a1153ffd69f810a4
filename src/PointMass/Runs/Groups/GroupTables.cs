using PointMass.Diagnostics;
using PointMass.Draws;
using static System.FormattableString;

namespace PointMass.Runs;

/// <summary>The tables that cover all groups: their summaries and forecasts one below another, and how each fit went.</summary>
internal static class GroupTables
{
    public const string SummaryFile = "summary.csv", GroupsFile = "groups.csv", ForecastFile = "forecast.csv";

    public static void Write(string folder, IReadOnlyList<GroupResult> groups)
    {
        WriteLines(Path.Combine(folder, SummaryFile), $"group,{SummaryTable.Header}",
            from result in groups
            where result.Trust is not null
            let name = CsvText.Field(result.Name)
            from row in File.ReadLines(new RunFolder(result.Folder).Summary).Skip(1)
            select $"{name},{row}");
        WriteLines(Path.Combine(folder, GroupsFile), "group,folder,status,max_rhat,min_ess,error", groups.Select(RowOf));
    }

    /// <summary>Stacks the groups' forecasts, and returns the path.</summary>
    public static string WriteForecasts(string folder, IEnumerable<Group> groups)
    {
        // Only some groups' data may have given their forecasts a column, so the rows are matched to the columns by name.
        (string Name, string Path)[] files =
            [.. groups.Select(group => (group.Name, Path: group.Run.PathOf(ForecastFile))).Where(file => File.Exists(file.Path))];
        string[] columns = [.. files.SelectMany(file => File.ReadLines(file.Path).Take(1).SelectMany(CsvText.Split)).Distinct()];
        string path = Path.Combine(folder, ForecastFile);
        WriteLines(path, string.Join(',', ["group", .. columns]),
            from file in files
            let lines = File.ReadAllLines(file.Path)
            let own = CsvText.Split(lines.FirstOrDefault() ?? "")
            from row in lines.Skip(1).Select(CsvText.Split)
            select string.Join(',', columns.Select(column => row.ElementAtOrDefault(own.IndexOf(column)) ?? "")
                .Prepend(CsvText.Field(file.Name))));
        return path;
    }

    // The further lines of an error only show its place in the model.
    private static string RowOf(GroupResult group) => string.Join(
        ',',
        CsvText.Field(group.Name),
        $"{GroupIndex.RunsFolder}/{Path.GetFileName(group.Folder)}",
        group.Status,
        Invariant($"{group.MaxRHat:F4},{group.MinEss:F0}"),
        CsvText.Field(group.Error?.Split('\r', '\n')[0] ?? ""));

    private static void WriteLines(string path, string header, IEnumerable<string> rows) =>
        AtomicFile.WriteLines(path, rows.Prepend(header));
}
