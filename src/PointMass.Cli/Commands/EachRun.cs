using PointMass.Cli.Display;

namespace PointMass.Cli.Commands;

/// <summary>Does to each run of a many-fits folder what a command does to one. A failure does not stop the others.</summary>
internal static class EachRun
{
    /// <summary>Returns the exit code: success if the work was done for every group.</summary>
    public static int Do(RunSet set, Terminal terminal, Action<GroupResult, Run> work)
    {
        IReadOnlyList<GroupResult> groups = set.GetResults();
        var failures = new List<(string Group, string Error)>();
        foreach (GroupResult group in groups)
        {
            terminal.Stop.ThrowIfCancellationRequested();
            if (group.Error is not null)
            {
                failures.Add((group.Name, group.Error));
                continue;
            }

            try
            {
                work(group, Run.Open(group.Folder));
            }
            catch (Exception failure) when (failure is InputException or IOException or UnauthorizedAccessException)
            {
                failures.Add((group.Name, failure.Message));
            }
        }

        GroupsText.WarnOfDoubts(set, groups, terminal);
        return GroupsText.ShowFailures(failures, groups.Count, terminal);
    }
}
