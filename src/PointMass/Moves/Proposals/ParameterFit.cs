using PointMass.Graph;
using PointMass.Numerics;

namespace PointMass.Moves;

/// <summary>A scale on which a parameter's law may be close to normal.</summary>
internal enum ParameterScale
{
    /// <summary>Its <see cref="UnconstrainingTransform"/>.</summary>
    Free,

    /// <summary>The log of its distance from its lower bound.</summary>
    Log,

    /// <summary>The value itself.</summary>
    Plain,
}

/// <summary>The moments of some parameters, each on a scale of its own.</summary>
/// <param name="Scales">Of each.</param>
/// <param name="Means">On those scales.</param>
/// <param name="Skewness">Shrunk towards zero.</param>
/// <param name="Covariance">Row after row; positive definite.</param>
internal sealed record ParameterFit(ParameterScale[] Scales, double[] Means, double[] Skewness, double[] Covariance)
{
    // A skewness from this many effective draws is halved, since it is mostly noise.
    private const double SkewnessPriorDraws = 40;

    // The plain scale is judged by a normal law that is not cut off at the bounds, which costs it up to about this much a draw.
    private const double AllowanceForBounds = 0.15;

    public int Count => Means.Length;

    public static UnconstrainingTransform TransformOf(Unknown parameter, ParameterScale scale) => scale switch
    {
        ParameterScale.Free => UnconstrainingTransform.Of(parameter),
        ParameterScale.Log => new(parameter.Lower, double.PositiveInfinity),
        _ => new(double.NegativeInfinity, double.PositiveInfinity),
    };

    /// <param name="draws">Each parameter's, on the scale given for it.</param>
    /// <param name="scales">Those scales; null if they are all free.</param>
    public static ParameterFit Of(double[][] draws, ParameterScale[]? scales = null)
    {
        int count = draws.Length, length = count == 0 ? 0 : draws[0].Length;
        var (means, centred) = (Array.ConvertAll(draws, MeanOf), Array.ConvertAll(draws, Centred));
        var (covariance, skewness) = (new double[count * count], new double[count]);
        for (int p = 0; p < count; p++)
        {
            double variance =
                Math.Max(Spans.Dot(centred[p], centred[p]) / (length - 1), 1e-24 * (1e-100 + (means[p] * means[p])));
            double effective = length / DrawRecord.AutocorrelationTime(centred[p]);
            covariance[p * (count + 1)] = variance;
            skewness[p] =
                Spans.Dot(Array.ConvertAll(centred[p], draw => draw * draw), centred[p]) / length / Math.Pow(variance, 1.5)
                * effective / (effective + SkewnessPriorDraws);

            // Correlations from few draws are pulled towards zero; strong ones, which matter most, hardly at all.
            for (int q = 0; q < p; q++)
            {
                covariance[(p * count) + q] = covariance[(q * count) + p] =
                    Spans.Dot(centred[p], centred[q]) / (length - 1) * (1 - (0.25 * (count - 1) / (length + count)));
            }
        }

        return new ParameterFit(scales ?? new ParameterScale[count], means, skewness, covariance);
    }

    /// <summary>
    /// The fit on which each parameter is plain, or on the log scale where that makes the draws clearly more normal. A parameter
    /// whose posterior reaches a bound has an exponential tail on the free scale, in which a chain sticks. Here it has none.
    /// </summary>
    /// <param name="parameters">The parameters.</param>
    /// <param name="free">Each one's draws, on its free scale.</param>
    public static ParameterFit NearBounds(Unknown[] parameters, double[][] free)
    {
        double[][] plain =
            [.. parameters.Select((own, p) => Array.ConvertAll(free[p], UnconstrainingTransform.Of(own).FromFree))];
        var scales = Array.ConvertAll(parameters, own => double.IsFinite(own.Lower) ? ParameterScale.Log : ParameterScale.Free);
        double[][] draws = [.. parameters.Select((own, p) => Array.ConvertAll(plain[p], TransformOf(own, scales[p]).ToFree))];
        double[][] centred = Array.ConvertAll(draws, Centred);
        double volume = LogVolume(centred);
        foreach (int p in Enumerable.Range(0, parameters.Length).Where(p => scales[p] == ParameterScale.Log))
        {
            // The mean of the logs is the log Jacobian between the two scales.
            double[][] tried = [.. centred[..p], Centred(plain[p]), .. centred[(p + 1)..]];
            if (LogVolume(tried) is var triedVolume && triedVolume - AllowanceForBounds < volume + draws[p].Average())
            {
                (centred, volume, draws[p], scales[p]) = (tried, triedVolume, plain[p], ParameterScale.Plain);
            }
        }

        return Of(draws, scales);
    }

    /// <summary>That of some of the parameters.</summary>
    public ParameterFit Among(int[] places) => new(
        Array.ConvertAll(places, p => Scales[p]),
        Array.ConvertAll(places, p => Means[p]),
        Array.ConvertAll(places, p => Skewness[p]),
        [.. places.SelectMany(_ => places, CovarianceOf)]);

    public double CovarianceOf(int p, int q) => Covariance[(p * Count) + q];

    private static double[] Centred(double[] series)
    {
        double mean = MeanOf(series);
        return Array.ConvertAll(series, draw => draw - mean);
    }

    /// <summary>Taken about the first draw, so that a level far from zero loses no digits.</summary>
    private static double MeanOf(double[] series) => series[0] + series.Average(draw => draw - series[0]);

    /// <summary>Half the log determinant of the covariance of centred draws, up to a constant and with a slight ridge.</summary>
    private static double LogVolume(double[][] centred)
    {
        var factor = SmallMatrix.Cholesky(centred.Length, (p, q) => Spans.Dot(centred[p], centred[q]) * (p == q ? 1.001 : 1));
        return Enumerable.Range(0, centred.Length).Sum(p => Math.Log(factor[p, p]));
    }
}
