using PointMass.Compilation;
using PointMass.Inference;
using PointMass.Moves;

namespace PointMass.Sampling;

/// <summary>
/// A rough log of the posterior mass about a chain, by which chains in different regions are compared. Density will not do for
/// that: a narrow region can be far higher and yet hold next to nothing.
/// </summary>
/// <param name="Log">Up to a constant that all chains of a fit share.</param>
/// <param name="Error">How far off it may well be.</param>
internal sealed record ChainMass(double Log, double Error)
{
    // The entropy of a normal law is the log of this many of its sds.
    private static readonly double WidthInSds = Math.Sqrt(2 * Math.PI * Math.E);

    /// <summary>
    /// The real states are summed out by Laplace's approximation, and each other unknown counts with its width. Null if warm-up
    /// has not measured those.
    /// </summary>
    public static ChainMass? At(MoveFactory factory, double[] position, double logWeight)
    {
        var (structure, graph) = (factory.Structure, factory.Structure.Graph);
        if (factory.Context.Approximation is not { } learned)
        {
            return null;
        }

        double[] values = [.. position];
        double log = logWeight + graph.Rewriting.LogConstant
            + new LogFullConditional(structure.Model, [.. graph.Unknowns.Select(unknown => unknown.Slot)]).TotalIfSettled(values);
        HashSet<int> summed = [];
        if (structure.Field is { } field)
        {
            var filter = new GaussianFilter(structure.Model, field, isUnconstrained: true);
            filter.Read(values, filter.Start);
            double gain =
                -new LogFullConditional(structure.Model, field.Slots).TotalIfSettled(values) + filter.LogLikelihood(values);
            (log, summed) = double.IsFinite(gain) ? (log + gain, [.. field.Slots]) : (log, summed);
        }

        var parameters = structure.Parameters.Select(parameter => parameter.Slot).ToHashSet();
        foreach (var unknown in graph.Unknowns.Where(unknown => !summed.Contains(unknown.Slot)))
        {
            double width = WidthInSds * (parameters.Contains(unknown.Slot) ? learned.Sds : learned.ConditionalSds)[unknown.Slot];
            log += Math.Log(unknown.IsInteger ? Math.Max(1, width) : width);
        }

        int rest = graph.Unknowns.Count - summed.Count;
        return double.IsFinite(log) ? new(Math.Round(log, 1), Math.Round(1 + Math.Sqrt(rest) + (0.05 * rest), 1)) : null;
    }
}
