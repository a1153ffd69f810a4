namespace PointMass.Cli.Display;

/// <summary>How each of many fits went, for people.</summary>
internal static class GroupsText
{
    private const int MostRows = 30, MostFailures = 10, LongestName = 40;

    /// <summary>Writes the combined tables, and does as <see cref="Show"/> does.</summary>
    public static int Gather(RunSet set, Terminal terminal)
    {
        IReadOnlyList<string> tables = set.WriteTables();
        int exitCode = Show(set, set.GetResults(), terminal);
        terminal.Out.WriteLine($"The summaries are combined in {tables[0]}, and {tables[1]} says how each fit went.");
        return exitCode;
    }

    /// <summary>Shows how the groups went and what to do next, and returns the exit code: success if all have a result.</summary>
    public static int Show(RunSet set, IReadOnlyList<GroupResult> groups, Terminal terminal, bool abridge = true)
    {
        List(set, groups, terminal.Out, abridge);
        WarnOfDoubts(set, groups, terminal);
        GroupResult[] failed = [.. groups.Where(group => group.Error is not null)];
        Array.ForEach([.. failed.Take(MostFailures)], group => terminal.Fail(Failure(group), "group"));
        if (failed.Length > MostFailures)
        {
            terminal.Fail($"{failed.Length - MostFailures:N0} more failed, and groups.csv says why.", "group");
        }

        return groups.All(group => group.Trust is not null) ? Tool.Success : Tool.Failure;
    }

    /// <summary>Warns of groups that need more draws or are unfinished, and says what to do.</summary>
    public static void WarnOfDoubts(RunSet set, IReadOnlyList<GroupResult> groups, Terminal terminal)
    {
        string resume = $"pointmass resume {Terminal.Quote(set.Folder)}";
        GroupResult[] doubtful = [.. groups.Where(group => group.Trust is not (null or Trust.Good))];
        int unfinished = groups.Count(group => group is { Trust: null, Error: null });
        if (doubtful.Length > 0)
        {
            terminal.Warn($"The draws of {Count(doubtful.Length)} are not yet to be trusted. "
                + (doubtful.Max(group => group.SuggestedDraws) is { } draws
                    ? $"To extend all runs: {resume} --draws {draws}"
                    : $"To see why: pointmass summary {Terminal.Quote(doubtful[0].Folder)}"), "verdict");
        }

        if (unfinished > 0)
        {
            terminal.Warn($"The sampling of {Count(unfinished)} is unfinished. To finish it, unless it is still going: {resume}");
        }
    }

    /// <summary>Shows each cause of failure once, and returns the exit code: bad input if every group failed.</summary>
    public static int ShowFailures(IReadOnlyList<(string Group, string Error)> failures, int groups, Terminal terminal)
    {
        ILookup<string, string> causes = failures.ToLookup(failure => failure.Error, failure => failure.Group);
        foreach (IGrouping<string, string> cause in causes.Take(MostFailures))
        {
            terminal.Fail($"In {Name([.. cause])}: {cause.Key}", "group");
        }

        if (causes.Count > MostFailures)
        {
            terminal.Fail($"{causes.Skip(MostFailures).Sum(cause => cause.Count()):N0} more failed.", "group");
        }

        return failures.Count == 0 ? Tool.Success : failures.Count == groups ? Tool.BadInput : Tool.Failure;
    }

    /// <summary>Such as <c>group 'north' and 3 more</c>.</summary>
    public static string Name(string[] groups) =>
        $"group '{NameOf(groups[0])}'{(groups.Length > 1 ? $" and {groups.Length - 1:N0} more" : "")}";

    public static string Failure(GroupResult group) => $"Group '{NameOf(group.Name)}' failed. {group.Error}";

    public static string Count(int groups) => groups == 1 ? "1 group" : $"{groups:N0} groups";

    /// <summary>Lists every group, or of many only those that need attention.</summary>
    private static void List(RunSet set, IReadOnlyList<GroupResult> groups, TextWriter output, bool abridge)
    {
        IEnumerable<string> counts = groups.CountBy(group => group.Status).Select(count => $"{count.Value:N0} {count.Key}");
        output.WriteLine($"{Count(groups.Count)}, seed {set.Seed}: {string.Join(", ", counts)}");
        GroupResult[] shown = abridge && groups.Count > MostRows
            ? [.. groups.Where(group => group.Trust != Trust.Good).Take(MostRows)]
            : [.. groups];
        var table = new TextTable(textColumns: 3);
        table.Add("group", "folder", "status", "max R-hat", "min ESS");
        foreach (GroupResult group in shown)
        {
            table.Add(
                NameOf(group.Name), Directory.Exists(group.Folder) ? Path.GetRelativePath(set.Folder, group.Folder) : "",
                group.Status,
                double.IsNaN(group.MaxRHat) ? "" : $"{group.MaxRHat:F3}", double.IsNaN(group.MinEss) ? "" : $"{group.MinEss:F0}");
        }

        if (shown.Length < groups.Count)
        {
            table.AddNote($"  ... and {groups.Count - shown.Length:N0} more");
        }

        if (shown.Length > 0)
        {
            output.WriteLine();
            table.WriteTo(output);
        }

        output.WriteLine();
    }

    /// <summary>A name comes from a file, and must not steer the terminal.</summary>
    private static string NameOf(string group) =>
        string.Concat(group.Take(LongestName).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (group.Length > LongestName ? "..." : "");
}
