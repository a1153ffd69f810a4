using System.Runtime.CompilerServices;
using PointMass.Moves;
using PointMass.Numerics;

namespace PointMass.Adaptation;

/// <summary>Makes a <see cref="PosteriorApproximation"/> from a window of warm-up draws.</summary>
internal sealed class ApproximationEstimator
{
    private readonly WarmupSettings settings;
    private readonly DrawRecord record;
    private readonly int count;
    private readonly ParameterFit fit, nearBounds;
    private readonly double[] means, effectiveDraws;
    private readonly double[][] series;
    private readonly double[,] precision;

    private ApproximationEstimator(ModelStructure structure, DrawRecord record, WarmupSettings settings)
    {
        this.settings = settings;
        (this.record, count, means) = (record, structure.JointParameters.Length, new double[structure.JointParameters.Length]);
        series = [.. Enumerable.Range(0, count).Select(p => record.Centred(p, out means[p]))];
        effectiveDraws = Array.ConvertAll(series, draws => record.Count / DrawRecord.AutocorrelationTime(draws));
        double[][] free = [.. series.Select((draws, p) => Array.ConvertAll(draws, draw => draw + means[p]))];
        (fit, nearBounds) = (ParameterFit.Of(free), ParameterFit.NearBounds(structure.JointParameters, free));
        precision = SmallMatrix.Inverse(count, fit.CovarianceOf);
    }

    /// <param name="structure">The model.</param>
    /// <param name="record">The draws.</param>
    /// <param name="leastSds">
    /// By slot: each state's sd given its neighbours, which its whole sd cannot be below.
    /// </param>
    /// <param name="settings">The constants.</param>
    public static PosteriorApproximation Make(
        ModelStructure structure, DrawRecord record, double[] leastSds, WarmupSettings settings)
    {
        var estimator = new ApproximationEstimator(structure, record, settings);
        double[] New() => new double[leastSds.Length];
        var approximation = new PosteriorApproximation(
            New(), New(), leastSds, New(), New(), New(), estimator.fit, estimator.nearBounds,
            [.. record.Dispersions.SelectMany(estimator.ScaleSlopes)],
            Array.ConvertAll(estimator.means, _ => Array.Empty<double>()),
            estimator.ScaleSlopes(record.DispersionsOfEffects));
        var follows = new bool[leastSds.Length];
        foreach (var follower in structure.Followers)
        {
            follows[follower.Slot] = true;
        }

        var scratch = new double[estimator.count];
        for (int i = 0; i < structure.Graph.Unknowns.Count; i++)
        {
            var (slot, _, _, lower, upper) = structure.Graph.Unknowns[i];
            var (mean, variance, least, greatest) = record.MomentsOf(i);
            double sd = Math.Max(Math.Max(Math.Sqrt(variance), leastSds[slot]), (1e-12 * Math.Abs(mean)) + 1e-150);
            var (reach, margin) = (settings.CellReach * sd, settings.CellMargin * sd);
            (approximation.Means[slot], approximation.Sds[slot]) = (mean, sd);
            approximation.Lows[slot] = Math.Max(Math.Min(mean - reach, least - margin), lower - margin);
            approximation.Highs[slot] = Math.Min(Math.Max(mean + reach, greatest + margin), upper + margin);
            double explained = follows[slot] && variance > 0 ? estimator.Regress(i, slot, variance, approximation, scratch) : 0;
            double unexplained = Math.Sqrt(Math.Max(0.01, 1 - (explained / (sd * sd))));
            approximation.Unexplained[slot] = Math.Max(unexplained, leastSds[slot] / sd);
        }

        return approximation;
    }

    /// <summary>The regression of a dispersion on the parameters.</summary>
    private double[] ScaleSlopes(List<double> dispersions)
    {
        var slopes = new double[count];
        double[] draws = [.. dispersions];
        for (int q = 0; q < count && draws.Length > 0; q++)
        {
            double shared = Spans.Dot(draws, series[q]) / (draws.Length - 1);
            for (int p = 0; p < count; p++)
            {
                slopes[p] += precision[p, q] * shared;
            }
        }

        double Steepest(int p) => settings.SteepestLatticeScale / Math.Sqrt(fit.CovarianceOf(p, p));
        return [.. slopes.Select((slope, p) => double.IsFinite(slope) ? Math.Clamp(slope, -Steepest(p), Steepest(p)) : 0)];
    }

    /// <summary>
    /// Fills in a state's slopes and returns the variance that they explain. A slope is shrunk by its standard error, to
    /// zero if it could be chance: dragging every state along a noisy line would cost more than it gains.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Regress(int i, int slot, double variance, PosteriorApproximation approximation, double[] covariances)
    {
        for (int p = 0; p < count; p++)
        {
            covariances[p] = record.CovarianceOf(i, p, means[p]);
        }

        Span<double> slopes = stackalloc double[count];
        for (int p = 0; p < count; p++)
        {
            for (int q = 0; q < count; q++)
            {
                slopes[p] += precision[p, q] * covariances[q];
            }
        }

        double residual = Math.Max(0, variance - Spans.Dot(slopes, covariances)), explained = 0;
        for (int p = 0; p < count; p++)
        {
            double squaredError = residual * precision[p, p] / effectiveDraws[p];
            double slope = slopes[p] * Math.Max(
                0, 1 - (settings.LeastSlopeInErrors * settings.LeastSlopeInErrors * squaredError / (slopes[p] * slopes[p])));
            if (double.IsNormal(slope))
            {
                approximation.Slopes[p] =
                    approximation.Slopes[p].Length > 0 ? approximation.Slopes[p] : new double[approximation.Means.Length];
                approximation.Slopes[p][slot] = slope;
                explained += slope * covariances[p];
            }
        }

        return Math.Max(0, explained);
    }
}
