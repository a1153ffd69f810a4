using PointMass.Graph;
using PointMass.Moves;

namespace PointMass.Initialisation;

/// <summary>
/// First guesses at the regimes of a hidden Markov model whose states the chain holds. From parameters that are far from the
/// data, one regime takes every observation and the others never get any back. A split gives each an equal share of like ones.
/// </summary>
internal static class RegimeSplits
{
    /// <summary>
    /// Values by slot: by the rank of the observations, for regimes that differ in level; and by that of their distance from the
    /// median, for those that differ in spread. None if the model has other latent series, which the data would also reflect.
    /// </summary>
    public static IEnumerable<Dictionary<int, double>> Of(ModelStructure structure)
    {
        if (!Array.TrueForAll(structure.Layers, layer => layer.Categories > 0))
        {
            yield break;
        }

        List<Reading[]> arrays =
            [.. structure.Arrays.Where(array => array is { Role: Role.Series, Layers.Count: > 0 })
            .Select(array => ReadingsOf(array, structure.Graph)).Where(readings => readings.Length > 0)];
        if (arrays.Count > 0)
        {
            yield return arrays.SelectMany(EqualShares).ToDictionary();
            yield return arrays.Select(ByDistanceFromMedian).SelectMany(EqualShares).ToDictionary();
        }
    }

    /// <summary>The mean of each state's measurements, if it has any, in rising order.</summary>
    private static Reading[] ReadingsOf(UnknownArray array, FactorGraph graph) =>
    [
        .. from state in array.Unknowns
           let measured = graph.FactorsOf(state.Slot).ToArray().Select(factor => graph.Nodes.Nodes[graph.NodeOf(factor)])
               .Where(MixingWeights.IsMeasurement).Select(node => node.Value).ToArray()
           where measured.Length > 0
           let reading = new Reading(state, measured.Average())
           orderby reading.Value
           select reading,
    ];

    private static Reading[] ByDistanceFromMedian(Reading[] sorted) =>
        [.. sorted.OrderBy(reading => Math.Abs(reading.Value - sorted[sorted.Length / 2].Value))];

    private static IEnumerable<(int Slot, double Regime)> EqualShares(Reading[] sorted) =>
        sorted.Select(reading => reading.State).Select((state, rank) =>
            (state.Slot, state.Lower + Math.Floor((state.Upper - state.Lower + 1) * rank / sorted.Length)));

    private sealed record Reading(Unknown State, double Value);
}
