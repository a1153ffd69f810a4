using PointMass.Graph;
using PointMass.Numerics;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Finds <see cref="Ridge"/>s from warm-up's gradients. If the data see only a product, the derivatives of their log likelihood
/// by the logs of its two rates are in proportion at every draw, however wide the ridge is. Not thread-safe.
/// </summary>
internal sealed class RidgeFinder
{
    private const int FewestDraws = 20;
    private const double LeastCorrelation = 0.97;

    private readonly Rate[] rates;

    // For each rate: its log, and the derivatives of that and of its unknown's prior by the unknown.
    private readonly Tape tape;

    public RidgeFinder(CoordinateForms forms)
    {
        rates = forms.Rates;
        tape = new Tape([.. rates.SelectMany(rate => PartsOf(forms.Graph, rate))]);
    }

    /// <summary>No unknown stands in two of them. The clearest come first.</summary>
    /// <param name="slots">The unknowns that are moved.</param>
    /// <param name="draws">Draws, with the gradient by those unknowns.</param>
    /// <param name="load">Gives a draw's values by slot, with the stored operations up to date.</param>
    public Ridge[] Find(int[] slots, EvaluatedPoint[] draws, Func<double[], double[]> load)
    {
        if (draws.Length < FewestDraws || rates.Length < 2)
        {
            return [];
        }

        var (seen, pairs) = (Observe(slots, draws, load), new List<Pair>());
        for (int i = 0; i < seen.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                // Of two with fixed priors, a probability follows only another, since it must be kept below 1.
                bool isLaterBetter = seen[i].Rate.HasFixedPrior && (!seen[j].Rate.HasFixedPrior || seen[j].Rate.IsProbability);
                var pair = isLaterBetter ? new Pair(seen[i], seen[j]) : new Pair(seen[j], seen[i]);
                if (pair.Follower.Rate.HasFixedPrior && pair.Strength > LeastCorrelation)
                {
                    pairs.Add(pair);
                }
            }
        }

        pairs.Sort((first, second) => second.Strength.CompareTo(first.Strength));
        var (ridges, taken) = (new List<Ridge>(), new List<Rate>());
        foreach (var pair in pairs)
        {
            var (follower, partner) = (pair.Follower.Rate, pair.Partner.Rate);
            if (AreApart(follower, partner) && taken.TrueForAll(other => AreApart(other, follower) && AreApart(other, partner)))
            {
                ridges.Add(pair.ToRidge());
                taken.AddRange(follower, partner);
            }
        }

        return [.. ridges];
    }

    private static bool AreApart(Rate first, Rate second) => !first.Value.Uses(second.Slot) && !second.Value.Uses(first.Slot);

    private static Expr[] PartsOf(FactorGraph graph, Rate rate)
    {
        var log = Expr.Log(rate.Value);
        var prior = graph.Nodes.Nodes[rate.Slot].Law!
            .LogDensity(Expr.Variable(rate.Slot), graph.Rewriting.Inliner.ArgumentsOf(rate.Slot));
        return [log, Slope(log), Slope(prior)];

        Expr Slope(Expr expr) => Derivative.Gradient(expr).GetValueOrDefault(rate.Slot) ?? 0;
    }

    private static void Centre(double[] series)
    {
        double mean = Spans.Sum(series) / series.Length;
        for (int i = 0; i < series.Length; i++)
        {
            series[i] -= mean;
        }
    }

    private List<Series> Observe(int[] slots, EvaluatedPoint[] draws, Func<double[], double[]> load)
    {
        var (registers, places) = (new double[tape.Length], Array.ConvertAll(rates, rate => Array.IndexOf(slots, rate.Slot)));
        var all = Array.ConvertAll(rates, rate => new Series(rate, new double[draws.Length], new double[draws.Length]));
        for (int draw = 0; draw < draws.Length; draw++)
        {
            tape.Run(load(draws[draw].Point), registers);
            for (int i = 0; i < rates.Length; i++)
            {
                double Part(int number) => registers[tape.Outputs[(3 * i) + number]];
                all[i].Logs[draw] = Part(0);
                all[i].Scores[draw] = places[i] < 0 ? double.NaN : (draws[draw].Gradient[places[i]] - Part(2)) / Part(1);
            }
        }

        foreach (var series in all)
        {
            Centre(series.Logs);
            Centre(series.Scores);
        }

        return [.. all.Where(series => double.IsNormal(Spans.Dot(series.Scores, series.Scores)))];
    }

    /// <summary>By draw, about their means: a rate's log, and the derivative of the log likelihood by that.</summary>
    private sealed record Series(Rate Rate, double[] Logs, double[] Scores);

    private sealed record Pair(Series Follower, Series Partner)
    {
        /// <summary>The size of the correlation of their scores.</summary>
        public double Strength { get; } = Math.Abs(Spans.Dot(Follower.Scores, Partner.Scores))
            / Math.Sqrt(Spans.Dot(Follower.Scores, Follower.Scores) * Spans.Dot(Partner.Scores, Partner.Scores));

        public Ridge ToRidge()
        {
            double exponent = Spans.Dot(Follower.Scores, Partner.Scores) / Spans.Dot(Follower.Scores, Follower.Scores);
            double[] product = [.. Follower.Logs];
            Spans.AddScaled(product, exponent, Partner.Logs);
            return new Ridge(Follower.Rate, Partner.Rate, exponent, Math.Sqrt(Spans.Dot(product, product) / product.Length));
        }
    }
}
