using PointMass.Filtering;
using PointMass.Numerics;
using static System.FormattableString;

namespace PointMass.Assessment;

/// <summary>
/// Integrates the posterior density over the parameters. Each filter that could sum the states out gets a short trial, and the
/// one that promises the least error for its work goes on.
/// </summary>
internal static class EvidenceEstimator
{
    private const int TrialDraws = 24;
    private const double WantedError = 0.01, EnoughError = 0.05, UsableError = 0.5;

    // Rough processor cycles: what any model may take, and the multiple of its chain's work that a large one may.
    private const double CheapWork = 1e9, MostWorkInChains = 3;

    /// <exception cref="InputException">The model has no evidence, or it cannot be estimated well enough.</exception>
    public static EvidenceResult Of(Fitted fit, Job job)
    {
        EvidenceDoubts.RequireProperPriors(fit.Graph);
        var points = new PosteriorPoints(fit, job, done => job.Report(FitStage.Integrating, done / 2));
        var (graph, warnings) = (points.Structure.Graph, EvidenceDoubts.Warnings(fit).ToList());
        if (graph.Unknowns.Count == 0)
        {
            return new(new Inference.Likelihood(points.Structure.Model, null).LogAt(points.Values, new RandomStream(0)), 0)
            {
                Method = "It is exact, since no unknown is left to integrate over.",
                Warnings = warnings,
            };
        }

        double budget = Math.Max(4 * CheapWork, MostWorkInChains * points.Work);
        var bridge = Choose(points, job, budget) ?? throw Refusal("no filter can sum its states out");
        var density = bridge.Integrand.Density;
        while (bridge is { DrawsLeft: > 0, Error: > WantedError }
            && density.Work < (bridge.Error > EnoughError ? budget : CheapWork))
        {
            bridge.Extend(
                bridge.Draws / 2, () => job.Report(FitStage.Integrating, Math.Min(1, 0.5 + (density.Work / budget / 2))));
        }

        string sum = bridge.Integrand.Filter is { } filter ? $", with the states summed out by {filter}"
            : graph.Rewriting.HasSums ? ", with the states summed out exactly"
            : "";
        string over = density.Size == 1 ? "1 parameter" : $"{density.Size} parameters";
        return bridge.Error <= UsableError
            ? new(bridge.LogIntegral + bridge.Integrand.Correction + graph.Rewriting.LogConstant, bridge.Error)
            {
                Method = $"Bridge sampling over {over}{sum}.",
                Warnings = warnings,
            }
            : throw Refusal(Invariant($"bridge sampling over {over}{sum}{(sum == "" ? "" : ",")} is too noisy"));
    }

    private static InputException Refusal(string cause) =>
        new($"The evidence of this model cannot be estimated: {cause}. Compare models by their hindcasts instead.");

    private static Bridge? Choose(PosteriorPoints points, Job job, double budget)
    {
        var random = new RandomStream(job.Seed, -4);
        (Bridge Bridge, double Error)? best = null;
        foreach (var integrand in Integrand.All(points, random))
        {
            var (bridge, before) = (new Bridge(integrand, points, random), integrand.Density.Work);
            if (best is not null && 3 * TrialDraws * integrand.Density.WorkOfOne > budget / 2)
            {
                continue;
            }

            // The error that it would come to, within the budget and the draws that there are.
            bridge.Extend(TrialDraws, () => job.Report(FitStage.Integrating, 0.5));
            double growth = Math.Min(budget / (integrand.Density.Work - before), 1 + ((double)bridge.DrawsLeft / bridge.Draws));
            double error = bridge.Error / Math.Sqrt(growth);
            best = best is null || error < best.Value.Error ? (bridge, error) : best;
            if (error < EnoughError)
            {
                break;
            }
        }

        return best?.Bridge;
    }
}
