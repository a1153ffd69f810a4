using System.Globalization;
using PointMass.Data;
using PointMass.Diagnostics;
using PointMass.Draws;

namespace PointMass.Runs;

/// <summary>Where the chains of a finished run stopped, for an update to go on from.</summary>
/// <param name="Chains">Each chain's unobserved stochastic variables by name.</param>
/// <param name="Statuses">Each chain's moves, and what came of the search for modes.</param>
/// <param name="WasGood">Whether the run also had enough effective draws, which shows that its moves ran often enough.</param>
internal sealed record FinalPositions(IReadOnlyList<DataArray[]?> Chains, ChainStatus[] Statuses, bool WasGood)
{
    /// <summary>
    /// Half of what a good verdict asks for. Chains that agree at this are in the posterior, if short of draws.
    /// </summary>
    private const int LeastEss = 200;

    /// <summary>Null unless all are known, the chains agreed, and none saw anything doubtful.</summary>
    public static FinalPositions? Read(RunFolder folder, RunSettings settings)
    {
        Checkpoint?[] saved = [.. Enumerable.Range(1, settings.Chains)
            .Select(chain => Checkpoint.Read(folder.Checkpoint(chain), ChainProgress.OwnerOf(settings, chain)))];
        DataArray[]?[] positions = Array.ConvertAll(saved, checkpoint => checkpoint?.ReadPosition());
        bool IsSound(ChainStatus status) =>
            status.Iterations >= settings.Iterations && status is { Concerns: [], Search: not { MayLackModes: true } };
        return positions.Contains(null) || !saved.All(checkpoint => IsSound(checkpoint!.Progress.Status))
            || ReadSummary(folder.Summary) is not [_, ..] summaries
            || Convergence.DrawsNeeded(summaries, settings.Draws, LeastEss) is not null
            ? null
            : new(positions, Array.ConvertAll(saved, checkpoint => checkpoint!.Progress.Status),
                Convergence.Judge(summaries, settings.Chains, settings.Draws).Trust == Trust.Good);
    }

    /// <summary>The diagnostics that the run wrote, which spares reading all its draws again.</summary>
    private static NodeSummary[] ReadSummary(string path)
    {
        string[] headings = SummaryTable.Header.Split(',');
        return !File.Exists(path) ? [] : [.. File.ReadLines(path).Skip(1).Select(CsvText.Split).Select(cells =>
        {
            double Cell(string heading) => double.TryParse(
                cells.ElementAtOrDefault(Array.IndexOf(headings, heading)), CultureInfo.InvariantCulture, out double value)
                ? value
                : double.NaN;
            return new NodeSummary(cells[0], cells[0].Split('[')[0])
            {
                Mean = Cell("mean"),
                Sd = Cell("sd"),
                RHat = Cell("rhat"),
                BulkEss = Cell("ess_bulk"),
                TailEss = Cell("ess_tail"),
                IsInteger = double.IsInteger(Cell("q2.5")) && double.IsInteger(Cell("q97.5")),
            };
        })];
    }
}
