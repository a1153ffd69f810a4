using System.Text;
using PointMass.Assessment;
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
        var fit = new Lazy<Fitted>(() => new Fitted(model.Syntax, data, result.Draws, result.Summaries, along: null));
        int nodes = stored.Posterior.Graph.Nodes.Length;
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
            Checks = result.Settings.LeftOut is null
                ? Workers.OnDeepStack(() => ChecksOf(new AssessmentFiles(folder), fit, result, nodes, cancellation))
                : null,
        };
        string page = Workers.OnDeepStack(() => ReportPage.Render(input, cancellation));
        AtomicFile.Write(folder.Report, file => file.Write(Encoding.UTF8.GetBytes(page)));
    }

    private static RunChecks ChecksOf(
        AssessmentFiles files, Lazy<Fitted> fit, FitResult result, int nodes, CancellationToken cancellation)
    {
        List<Residual> saved = files.ReadResiduals();
        double allowance = QuickCheck.Allowance(result.Statuses.OfType<ChainStatus>(), Environment.ProcessorCount, nodes);
        bool isQuick = saved is [] && allowance > 0 && result.Verdict.Trust != Trust.Unreliable;
        return new RunChecks(fit)
        {
            Residuals = isQuick ? QuickCheck.Residuals(fit.Value, result.Seed, allowance, cancellation) : saved,
            IsQuick = isQuick,
            Filtered = files.ReadFiltered(),
            Hindcasts = files.ReadHindcasts(),
            Retrospective = files.ReadRetrospective(),
            Evidence = files.ReadEvidence(),
        };
    }
}
