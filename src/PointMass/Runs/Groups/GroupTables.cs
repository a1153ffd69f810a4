using PointMass.Diagnostics;
using PointMass.Draws;
using static System.FormattableString;

namespace PointMass.Runs;

/// <summary>The tables that cover all groups: their summaries and forecasts one below another, and how each fit went.</summary>
internal static class GroupTables
{
    public const string SummaryFile = "summary.csv", GroupsFile = "groups.csv";

    public static void Write(string folder, IReadOnlyList<GroupResult> groups)
    {
        CsvStack.Write(
            Path.Combine(folder, SummaryFile), "group",
            groups.Where(group => group.Trust is not null).Select(group => (group.Name, new RunFolder(group.Folder).Summary)),
            SummaryTable.Header);
        WriteLines(Path.Combine(folder, GroupsFile), "group,folder,status,max_rhat,min_ess,error", groups.Select(RowOf));
    }

    /// <summary>Stacks one file of each group's run under the same name, and returns the path.</summary>
    /// <param name="folder">The folder of all the groups.</param>
    /// <param name="file">The file, by its path within a run.</param>
    /// <param name="key">The column for the groups' names.</param>
    /// <param name="groups">The groups.</param>
    public static string Stack(string folder, string file, string key, IEnumerable<Group> groups)
    {
        string path = Path.Combine(folder, file);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return CsvStack.Write(path, key, groups.Select(group => (group.Name, group.Run.PathOf(file))));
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
