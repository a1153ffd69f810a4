using PointMass.Symbolic;

namespace PointMass.Filtering;

/// <summary>Where the fit found a node, given all the data.</summary>
internal sealed record Smoothed(double Mean, double Sd);

/// <summary>
/// Steers half of the particles to where the fit found the states, ahead of an observation that few would otherwise explain. The
/// weights undo it, so the later data do not leak into the filter, and no weight more than doubles.
/// </summary>
internal static class Guide
{
    // The proposal is logistic, with this scale for each posterior sd. A count needs room for its neighbours.
    private const double ScaleInSds = 0.7, LeastScaleOfCount = 0.15;

    // The fit's spread is over all parameters, but it may still be too narrow to aim at.
    private const double Widening = 1.5, LeastShareOfVariance = 0.01;

    /// <summary>
    /// Replaces the draw of each particle whose new weight is not 0 by one from the proposal, and adds the log of the ratio of
    /// the two densities to the logs of all.
    /// </summary>
    public static RowFormula Proposal(Step draw, Smoothed target, RowFormulas formulas)
    {
        bool isWhole = draw.Law!.IsDiscrete;
        double scale = Math.Max(ScaleInSds * target.Sd, isWhole ? LeastScaleOfCount : 0);
        Expr uniform = Cloud.Variable(Cloud.Uniforms), proposed = target.Mean + (scale * Expr.Log(uniform / (1 - uniform)));
        var value = Expr.Select(
            Cloud.Variable(Cloud.NewWeights), isWhole ? Expr.Floor(proposed + 0.5) : proposed, Expr.Variable(draw.Node));
        Expr score = (value - target.Mean) / scale, half = isWhole ? 0.5 / scale : 0;
        var logProposal = Math.Log(isWhole ? 1 - Math.Exp(-1 / scale) : 1 / scale)
            - Expr.LogAddExp(0, -(score + half)) - Expr.LogAddExp(0, score - half);
        var logRatio = logProposal - Expr.Possible(draw.Law.LogDensity(value, draw.Arguments));
        return formulas.Of((formulas.RowOf(draw.Node), value), (Cloud.Logs, Cloud.Variable(Cloud.Logs) + logRatio));
    }

    /// <summary>Turns the sum of those logs into the log weight of the even mixture of the laws and the proposals.</summary>
    public static RowFormula Correction(RowFormulas formulas) =>
        formulas.Of((Cloud.Logs, Expr.Possible(Math.Log(2) - Expr.LogAddExp(0, Cloud.Variable(Cloud.Logs)))));

    /// <summary>Fills the new weights with chances by which half of a sample is like the fit's, in some rows.</summary>
    public static void LookAhead(Cloud cloud, IEnumerable<(int Row, Smoothed Target)> rows)
    {
        cloud[Cloud.Logs].Clear();
        foreach (var (row, target) in rows)
        {
            var (mean, variance) = cloud.MomentsOf(row);
            if (variance is > 0 and < double.PositiveInfinity)
            {
                double aimed = Math.Clamp(Widening * target.Sd * target.Sd, LeastShareOfVariance * variance, variance);
                Span<double> logs = cloud[Cloud.Logs], values = cloud[row];
                for (int i = 0; i < logs.Length; i++)
                {
                    double own = values[i] - mean, away = values[i] - target.Mean;
                    logs[i] = Arithmetic.Possible(logs[i] + (own * own / variance / 2) - (away * away / aimed / 2));
                }
            }
        }

        bool hasAim = double.IsFinite(cloud.Reweigh());
        Span<double> chances = cloud[Cloud.NewWeights], weights = cloud[Cloud.Weights];
        for (int i = 0; i < chances.Length; i++)
        {
            chances[i] = hasAim ? (chances[i] + weights[i]) / 2 : weights[i];
        }
    }
}
