using System.Text;
using PointMass.Data;
using PointMass.Draws;
using PointMass.Report;
using PointMass.Runs;

namespace PointMass;

/// <summary>Gathers what a run's report is drawn from, and writes the page.</summary>
internal static class RunReport
{
    public static void Write(RunFolder folder, StoredModel stored, FitResult result, CancellationToken cancellation)
    {
        (Model model, BoundData data) = stored.Load();
        var input = new ReportInput
        {
            Folder = folder.Path,
            ModelText = model.RequireText(),
            Model = model.Syntax,
            Data = data,
            Labels = data.Labels,
            Graph = stored.Posterior.Graph,
            Unknowns = stored.Posterior.Unknowns,
            Settings = result.Settings,
            Draws = result.Draws,
            Summaries = result.Summaries,
            Verdict = result.Verdict,
            Chains = [.. result.Statuses.OfType<ChainStatus>()],
            Forecast = ForecastFile.Read(folder.PathOf(ResultFiles.Forecast)),
            Scenarios = Array.ConvertAll(ResultFiles.ScenariosIn(folder.Path), name =>
                new Scenario(name, ForecastFile.Read(folder.PathOf(ResultFiles.PathOf(ResultFiles.Forecast, name))))),
        };
        string page = Workers.OnDeepStack(() => ReportPage.Render(input, cancellation));
        AtomicFile.Write(folder.Report, file => file.Write(Encoding.UTF8.GetBytes(page)));
    }
}
