using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Fits a normal likelihood to each unknown that can be partly centred: what all but its own law say of it. The gradient of that
/// log likelihood is regressed on the unknown. Where the data say little the gradient is small, and so is the fit's error.
/// </summary>
internal static class LikelihoodFitter
{
    /// <param name="forms">The unknowns.</param>
    /// <param name="nonCentred">A target in which every unknown that can be is non-centred.</param>
    /// <param name="draws">Every unknown's value, with the gradient by the unknowns that the target changes.</param>
    /// <param name="load">Gives a draw's values by slot, with the stored operations up to date.</param>
    public static Parabola[] Fit(
        CoordinateForms forms, SmoothTarget nonCentred, EvaluatedPoint[] draws, Func<double[], double[]> load)
    {
        int[] positions = nonCentred.Coordinates.Positions;
        var parts =
            Array.ConvertAll(positions, position => (Free: forms.FreeSubjectOf(position), forms.StandardOf(position)?.Scale));
        var seen = Array.ConvertAll(positions, _ => new List<(double Free, double Gradient)>());
        foreach (var draw in draws)
        {
            if (nonCentred.InCoordinates([draw]) is not [var standardised])
            {
                continue;
            }

            double[] values = load(draw.Point);
            for (int i = 0; i < positions.Length; i++)
            {
                if (parts[i].Scale is { } scale)
                {
                    double ofLikelihood = standardised.Gradient[i] + standardised.Point[i];
                    seen[i].Add((parts[i].Free.Evaluate(values), ofLikelihood / scale.Evaluate(values)));
                }
            }
        }

        return Array.ConvertAll(seen, Regress);
    }

    private static Parabola Regress(List<(double Free, double Gradient)> draws)
    {
        double point = 0, gradient = 0, variance = 0, covariance = 0;
        foreach (var draw in draws)
        {
            (point, gradient) = (point + (draw.Free / draws.Count), gradient + (draw.Gradient / draws.Count));
        }

        foreach (var draw in draws)
        {
            variance += (draw.Free - point) * (draw.Free - point);
            covariance += (draw.Free - point) * (draw.Gradient - gradient);
        }

        double curvature = Math.Max(0, -covariance / variance);
        return double.IsFinite(point + gradient + curvature) ? new Parabola(point, gradient, curvature) : default;
    }
}
