using PointMass.Filtering;
using PointMass.Graph;

namespace PointMass.Assessment;

/// <summary>
/// Forecasts from each of a fit's last times, with parameters and states that have seen only the data up to that time. It fits
/// the model again at the first origin, reweighs those draws for the next ones while they last, and then fits again.
/// </summary>
internal sealed class Hindcaster
{
    // Reweighed draws serve while this share of them is effective, and are not tried on more new observations than this.
    private const double LeastEffectiveShare = 0.5;
    private const int MostObservationsToReweigh = 40;

    // A log density that rests on so few effective draws is off by about a half, and by about a fifth.
    private const double FewestDrawsForDensity = 4, AmpleDrawsForDensity = 25;

    private const int MostRetrospectiveRows = 200_000;

    private readonly Fitted fit;
    private readonly Job job;
    private readonly Observation[] observations;
    private readonly List<Hindcast> forecasts = [];
    private readonly List<RetrospectiveState> retrospective = [];
    private readonly List<(RetrospectiveState Seen, NodeSummary Final)> ends = [];
    private readonly List<string> warnings = [];

    /// <exception cref="InputException">The model has no series of observations.</exception>
    public Hindcaster(Fitted fit, Job job)
    {
        fit.RequireSeries();
        (this.fit, this.job, observations) = (fit, job, Observation.InOrder(fit.Graph, fit.Times));

        // A covariate with a fixed law may go on after the observations have ended.
        var last = Array.FindLast(observations, own => own.IsDatum && Array.Exists(own.Arguments, part => !part.IsConstant));
        (First, End) = (fit.Times[observations[0].Node], fit.Times[(last ?? observations[^1]).Node]);
        warnings.AddRange(fit.Times.Axes.Warning is { } doubt ? [doubt] : []);
    }

    /// <summary>The last time that has an observation.</summary>
    public int End { get; }

    /// <summary>The origins to take when the user names none.</summary>
    public int UsualOrigins => Math.Clamp((End - First + 1) / 4, 1, 10);

    private int First { get; }

    /// <exception cref="InputException">The data are too short, or the model cannot do without their end.</exception>
    public HindcastResult Run(int? origins, int steps)
    {
        int last = origins ?? UsualOrigins;
        if (End - last < First)
        {
            throw new InputException(End == First
                ? "All the observations are of one time, so there is no earlier one to forecast from."
                : $"The observations span {End - First + 1} times, so there are at most {End - First} origins, not {last}.");
        }

        (EarlierModel Model, ShortChain Chain)? basis = null;
        for (int origin = End - last; origin < End; origin++)
        {
            void Report(double done) => job.Report(FitStage.Hindcasting, (origin + last - End + done) / last);
            Report(0);
            var model = new EarlierModel(fit, origin);
            var targets = Array.FindAll(observations, own => own.IsDatum && fit.Times[own.Node] - origin is var step
                && step > 0 && step <= steps && model.Graph.Nodes[model.NodeOf(own.Node)].Kind == NodeKind.Unknown);
            int[] past = PastOf(origin, MostRetrospectiveRows / last);
            OriginSample Sample(IEnumerable<Observation> some, int[] nodes) => new(
                model, basis!.Value.Model, basis.Value.Chain.Draws, [.. some.Select(own => (model.NodeOf(own.Node), own.Value))],
                Array.ConvertAll(nodes, model.NodeOf), job);

            bool mayReweigh = basis is ({ Origin: var fitted }, _) && CountBetween(fitted, origin) <= MostObservationsToReweigh;
            var sample = mayReweigh ? Sample(targets, past) : null;
            if (sample is not { EffectiveShare: >= LeastEffectiveShare })
            {
                basis = (model, ShortChain.Run(fit, model.Graph, job with { Seed = job.Seed + origin }, Report));
                sample = basis.Value.Chain.LeastEss >= ShortChain.UsableEss ? Sample(targets, past) : null;
            }

            Add(origin, targets, past, sample, LogDensities(targets, sample, some => Sample(some, [])));
            basis = sample is null ? null : basis;
        }

        if (forecasts.FindAll(own => double.IsNaN(own.LogDensity) && !double.IsNaN(own.Crps)) is [_, ..] far)
        {
            warnings.Add($"{FilterWords.Some([.. far.Select(own => own.Forecast).DistinctBy(own => own.Name)])} is so far from a "
                + "forecast that too few draws show its density, which is therefore NA.");
        }

        return new HindcastResult
        {
            Forecasts = forecasts,
            Retrospective = retrospective,
            Scores = HindcastScores.Of(forecasts),
            MohnsRho = ends.GroupBy(end => end.Final.Variable).ToDictionary(own => own.Key, HindcastScores.MohnsRho),
            Warnings = warnings,
        };
    }

    /// <summary>How many hindcasts there are from so many origins, at most.</summary>
    public int CountOf(int last, int steps) =>
        Enumerable.Range(End - last, last).Sum(origin => CountBetween(origin, origin + steps));

    /// <summary>Among many observations, the few surprising ones get a sample of their own, which has more simulations.</summary>
    private static double[] LogDensities(Observation[] targets, OriginSample? sample, Func<Observation[], OriginSample> sampleOf)
    {
        var found = targets.Select((_, i) => sample?.DensityOf(i) ?? (Log: double.NaN, Draws: double.PositiveInfinity)).ToArray();
        int[] shaky = [.. Enumerable.Range(0, found.Length).Where(i => !(found[i].Draws >= AmpleDrawsForDensity))];
        if (shaky.Length > 0 && sample!.Repeats < OriginSample.MostRepeats)
        {
            var second = sampleOf(Array.ConvertAll(shaky, i => targets[i]));
            foreach (var (number, i) in shaky.Index())
            {
                found[i] = second.DensityOf(number);
            }
        }

        return Array.ConvertAll(found, own => own.Draws >= FewestDrawsForDensity ? own.Log : double.NaN);
    }

    private int CountBetween(int from, int to) =>
        observations.Count(own => own.IsDatum && fit.Times[own.Node] > from && fit.Times[own.Node] <= to);

    /// <summary>The monitored states up to an origin, or the latest of them if they are too many.</summary>
    private int[] PastOf(int origin, int most) =>
        [.. fit.Series().Where(fit.IsMonitored).SelectMany(variable => variable.Nodes)
            .Where(node => fit.Times[node] <= origin && fit.SummaryOf(node) is not null)
            .OrderByDescending(node => fit.Times[node]).Take(most).Order()];

    private void Add(int origin, Observation[] targets, int[] past, OriginSample? sample, double[] logDensities)
    {
        var (summariser, time) = (new SampleSummariser(4 * (sample?.Count ?? 0)), fit.Times.TextOf(origin));
        var latest = observations.Where(own => fit.Times[own.Node] <= origin).GroupBy(own => SeriesOf(own.Node))
            .ToDictionary(series => series.Key, series => series.Last().Value);
        foreach (var (i, (node, value, _, _, _)) in targets.Index())
        {
            var summary = summariser.Summarise(fit.Blank(node), sample is null ? [] : sample.ForecastOf(i));
            forecasts.Add(new Hindcast(summary, origin, fit.Times[node] - origin, value)
            {
                OriginTime = time,
                Naive = latest.GetValueOrDefault(SeriesOf(node), double.NaN),
                LogDensity = logDensities[i],
                Crps = HindcastScores.Crps(summariser.Sorted, value),
            });
        }

        if (sample is null)
        {
            warnings.Add($"The fit to the data up to time {time ?? $"{origin}"} did not converge, so its hindcasts are NA. "
                + "Try fewer origins, which leave more data.");
            return;
        }

        foreach (var (i, node) in past.Index())
        {
            retrospective.Add(new(summariser.Summarise(fit.Blank(node), sample.StateOf(i)), origin, time));
            ends.AddRange(fit.Times[node] == origin ? [(retrospective[^1], fit.SummaryOf(node)!)] : []);
        }
    }

    private (Variable, int) SeriesOf(int node) => (fit.Graph.VariableOf(node), fit.Times.SeriesOf(node));
}
