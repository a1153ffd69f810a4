using PointMass.Diagnostics;
using PointMass.Draws;
using static System.FormattableString;

namespace PointMass.Runs;

/// <summary>The two tables that cover all groups: their summaries one below another, and how each fit went.</summary>
internal static class GroupTables
{
    public const string SummaryFile = "summary.csv", GroupsFile = "groups.csv";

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
