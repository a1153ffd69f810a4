using System.Text.Json;

namespace PointMass.Runs;

/// <summary>
/// How a group's last sampling ended. It lies in the group's own folder, so that separate processes never write one file, and
/// it spares the combined table reading every run's draws again.
/// </summary>
internal static class GroupOutcome
{
    public const string FileName = "outcome.json";

    /// <summary>Where a group stands now. A run that was extended since its outcome is unfinished again.</summary>
    public static GroupResult Read(Group group)
    {
        var open = new GroupResult(group.Name, group.Run.Path);
        string path = group.Run.PathOf(FileName);
        if (!group.HasRun)
        {
            return open with { Error = group.Refusal ?? $"{group.Run.Path} holds no run. Fit again with --overwrite." };
        }

        try
        {
            int draws = RunManifest.Read(group.Run).Settings.Draws;
            return !File.Exists(path) ? open : JsonFile.Read(path, root =>
                root.TryGetProperty("error", out JsonElement error) ? open with { Error = error.GetString() }
                : root.GetProperty("draws").GetInt32() != draws || !File.Exists(group.Run.Summary) ? open
                : open with
                {
                    Trust = Enum.Parse<Trust>(root.GetProperty("trust").ToString(), ignoreCase: true),
                    MaxRHat = root.Number("max_rhat"),
                    MinEss = root.Number("min_ess"),
                    SuggestedDraws = root.Optional("suggested_draws")?.GetInt32(),
                });
        }
        catch (InputException damage)
        {
            return open with { Error = damage.Message };
        }
    }

    public static void WriteFinished(Group group, int draws, Verdict verdict, IEnumerable<NodeSummary> summaries)
    {
        NodeSummary[] judged = [.. summaries.Where(node => node.Varies)];
        double[] rHats = [.. judged.Select(node => node.RHat).Where(double.IsFinite)];
        double[] sizes = [.. judged.SelectMany(node => new[] { node.BulkEss, node.TailEss }).Where(double.IsFinite)];
        JsonFile.Write(group.Run.PathOf(FileName), json =>
        {
            json.WriteNumber("draws", draws);
            json.WriteString("trust", verdict.Trust.ToString().ToLowerInvariant());
            json.WriteRounded("suggested_draws", verdict.SuggestedDraws ?? double.NaN);
            if (rHats.Length > 0 && sizes.Length > 0)
            {
                json.WriteNumber("max_rhat", rHats.Max());
                json.WriteNumber("min_ess", sizes.Min());
            }
        });
    }

    public static void WriteFailed(Group group, string error) =>
        JsonFile.Write(group.Run.PathOf(FileName), json => json.WriteString("error", error));
}
