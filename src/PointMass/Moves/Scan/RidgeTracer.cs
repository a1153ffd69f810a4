using PointMass.Graph;
using PointMass.Symbolic;

namespace PointMass.Moves;

/// <summary>
/// Takes a profile again with the parameter's partners at their best for each point, by following the ridge outwards from the
/// peak. Where one variance can take over from another, the profile with the other held misses most of that mass.
/// </summary>
internal sealed class RidgeTracer(Scanner scanner, double[] values)
{
    // The partners are fitted again once the parameter has gone this far, by a parabola through points this far apart.
    private const double RefitDistance = 0.15, Probe = 0.1, LongestStep = 1;

    // The ridge is not followed further below its peak than this.
    private const double Depth = 50;

    private readonly Unknown[] partners = scanner.Target.Partners;
    private readonly double[] scratch = [.. values];

    public Profile Trace(Profile held)
    {
        int peak = Array.IndexOf(held.Heights, held.Heights.Max());
        var (heights, ridge) = (new double[held.Points.Length], new double[held.Points.Length][]);
        double[] start = Array.ConvertAll(partners, partner => UnconstrainingTransform.Of(partner).ToFree(values[partner.Slot]));
        start = Refit(held.Points[peak], Refit(held.Points[peak], start));
        foreach (int direction in new[] { 1, -1 })
        {
            var (best, fittedAt) = (start, held.Points[peak]);
            for (int i = peak; i >= 0 && i < heights.Length; i += direction)
            {
                bool isWorthFitting = i != peak && heights[i - direction] > heights[peak] - Depth;
                if (isWorthFitting && Math.Abs(held.Points[i] - fittedAt) > RefitDistance)
                {
                    (best, fittedAt) = (Refit(held.Points[i], Refit(held.Points[i], best)), held.Points[i]);
                }

                (heights[i], ridge[i]) = (Height(held.Points[i], best), best);
            }
        }

        return double.IsFinite(heights[peak]) ? new Profile(held.Points, heights, held.IsDiscrete) { Ridge = ridge } : held;
    }

    /// <summary>One Newton step for each partner in turn, kept if it gains.</summary>
    private double[] Refit(double point, double[] from)
    {
        double height = Height(point, from);
        for (int k = 0; k < partners.Length && double.IsFinite(height); k++)
        {
            double[] Moved(double step) => [.. from.Select((free, i) => i == k ? free + step : free)];
            double above = Height(point, Moved(Probe)), below = Height(point, Moved(-Probe));
            double newton = Probe * (above - below) / 2 / Math.Max((2 * height) - above - below, 1e-9);
            double[] tried = Moved(double.IsFinite(newton) ? Math.Clamp(newton, -LongestStep, LongestStep) : 0);
            (from, height) = Height(point, tried) is var higher && higher > height ? (tried, higher) : (from, height);
        }

        return from;
    }

    private double Height(double point, double[] free)
    {
        double logJacobian = scanner.Put(point, scratch);
        foreach (var (k, partner) in partners.Index())
        {
            var transform = UnconstrainingTransform.Of(partner);
            logJacobian += transform.LogJacobian(scratch[partner.Slot] = transform.FromFree(free[k]));
        }

        return Arithmetic.Possible(double.IsFinite(logJacobian) ? logJacobian + scanner.LogMarginal(scratch) : logJacobian);
    }
}
